import { checking, type CheckOptions, type Progress } from '../library/check.js';
import { load } from '../library/load.js';
import type { CheckResult } from '../report/results.js';
import { grouped } from '../report/text.js';
import { libraryOptions, type SharedFlags } from './options.js';

export type CheckFlags = SharedFlags & Omit<CheckOptions, 'machines' | 'properties'>;

const BREATH_SECONDS = 0.1;
const QUIET_SECONDS = 1;

function showStatus(text = ''): void {
  if (process.stderr.isTTY) process.stderr.write(`\r\x1b[K${text}`);
}

const describe = ({ states, seconds }: Progress): string =>
  `${grouped(states)} states, ${seconds.toFixed(0)} s (Ctrl-C stops)`;

/** Checks one file, pausing now and then so that a signal can be seen. */
export async function checkFile(
  file: string,
  flags: CheckFlags,
  signal: Pick<AbortSignal, 'aborted'>,
): Promise<CheckResult> {
  const search = checking(await load(file, libraryOptions(flags)), libraryOptions(flags));
  let breathed = 0;
  try {
    for (;;) {
      const step = search.next(signal.aborted ? 'the search was interrupted' : undefined);
      if (step.done) return step.value;
      if (step.value.seconds - breathed < BREATH_SECONDS) continue;
      breathed = step.value.seconds;
      if (breathed > QUIET_SECONDS) showStatus(describe(step.value));
      await new Promise(setImmediate);
    }
  } finally {
    if (breathed > QUIET_SECONDS) showStatus();
  }
}
