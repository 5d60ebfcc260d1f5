/** Shows on stderr that a long search is alive. */
import { grouped, printable } from '../report/text.js';

export interface ProgressDisplay {
  show(states: number, seconds: number): void;
  end(): void;
}

const QUIET_SECONDS = 1;
const [FIRST_LINE_SECONDS, LONGEST_GAP_SECONDS] = [5, 60];
/** On a busy machine, a small file may take this long to load. */
const LOADING_SECONDS = 20;

const describe = (states: number, seconds: number): string =>
  `${grouped(states)} states, ${Math.floor(seconds)} s`;

/** For a terminal: one line, which is rewritten and then wiped. */
function statusLine(): ProgressDisplay {
  let shown = false;
  const write = (text: string): void => void process.stderr.write(`\r\x1b[K${text}`);
  return {
    show(states, seconds) {
      shown ||= seconds > QUIET_SECONDS;
      if (shown) write(`${describe(states, seconds)} (Ctrl-C stops)`);
    },
    end: () => void (shown && write('')),
  };
}

/** For a log: lines that come less and less often. */
export function logLines(file: string, print = console.error): ProgressDisplay {
  let due = FIRST_LINE_SECONDS;
  return {
    show(states, seconds) {
      if (seconds < due) return;
      due += Math.min(due, LONGEST_GAP_SECONDS);
      if (states === 0 && seconds < LOADING_SECONDS) return;
      print(`bottomhalf: checking ${printable(file)}: ${describe(states, seconds)}`);
    },
    end: () => undefined,
  };
}

/** Searches that run side by side cannot share a status line. */
export const progressOf = (file: string, alone: boolean): ProgressDisplay =>
  alone && process.stderr.isTTY ? statusLine() : logLines(file);
