/** What `--jobs` runs on each worker thread. */
import type { CheckResult } from '../report/results.js';
import { checkFile, type CheckFlags } from './check-file.js';
import { messageOf } from './output.js';

export interface Job {
  readonly file: string;
  readonly flags: CheckFlags;
  /** One number, shared with the main thread, which sets it on Ctrl-C. */
  readonly interrupted: Int32Array;
}

/** A result, or why there is none. */
export type Answer = CheckResult | string;

export default function work({ file, flags, interrupted }: Job): Promise<Answer> {
  const signal = {
    get aborted() {
      return Atomics.load(interrupted, 0) !== 0;
    },
  };
  return checkFile(file, flags, signal).catch((error) => messageOf(error, file));
}
