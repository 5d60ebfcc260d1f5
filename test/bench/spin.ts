/** Whole processes, side by side: ours on a driver, and SPIN on its twin, compile included. */
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { count, measure, median, ours, printTable, ROOT } from './measure.js';

const WORKLOADS = ['tasklets', 'timers', 'works', 'dpcs'];
const ROUNDS = 3;

function spin(workload, n) {
  const folder = mkdtempSync(join(tmpdir(), 'spin-'));
  const twin = join(import.meta.dirname, `${workload}.pml`);
  const run = measure(
    `spin -DN=${n} -a '${twin}' && gcc -O2 -DSAFETY -o pan pan.c && ./pan -m100000`,
    folder,
  );
  rmSync(folder, { recursive: true });
  const [, errors] = /errors: (\d+)/.exec(run.stdout) ?? [];
  if (!errors)
    throw new Error(`the benchmarks need spin and gcc (Debian: spin gcc)\n${run.stderr}`);
  const complete = !/too small|not completed/.test(run.stdout);
  const states = Number(/(\S+) states, stored/.exec(run.stdout)[1]);
  return {
    ...run,
    states,
    verdict: errors !== '0' ? 'violation' : complete ? 'verified' : 'inconclusive',
  };
}

const bySeconds = ({ seconds }) => seconds;

function compare(workload, n) {
  // The twins have no bounds, so none of ours may be reached.
  const flags = `-D N=${n} --cpus ${n} --bound repeats=${2 * n}`;
  const rounds = Array.from({ length: ROUNDS }, () => [
    ours(`test/bench/${workload}.c`, flags),
    spin(workload, n),
  ]);
  const [us, them] = [0, 1].map((side) =>
    median(
      rounds.map((round) => round[side]),
      bySeconds,
    ),
  );
  if (us.verdict !== them.verdict || us.boundsReached.length > 0)
    throw new Error(`${workload}, N = ${n}: ours is ${us.verdict}, and SPIN's ${them.verdict}`);
  const both = (pick, show) => `${show(pick(us))} / ${show(pick(them))}`;
  const states = (run) => run.states ?? run.stats.states;
  const megabytes = (run) => run.megabytes;
  const ratio = (pick) => (pick(us) / pick(them)).toPrecision(2);
  return {
    workload,
    N: n,
    seconds: both(bySeconds, (seconds) => seconds.toFixed(2)),
    'time ratio': ratio(bySeconds),
    states: both(states, count),
    'state ratio': ratio(states),
    'peak MB': both(megabytes, count),
    'memory ratio': ratio(megabytes),
  };
}

export function againstSpin() {
  const rows = WORKLOADS.flatMap((workload) => [2, 3, 4].map((n) => compare(workload, n)));
  printTable(`Ours / SPIN's, the median of ${ROUNDS} runs in turn. The verdicts agree.`, rows);
}

export function startUp() {
  const cases = join(ROOT, 'test/cases');
  const runs = ['linux', 'litmus', 'windows'].flatMap((folder) =>
    JSON.parse(readFileSync(join(cases, folder, 'cases.json'), 'utf8')).flatMap(
      ({ file, bug, fixed, kernel }) =>
        [file, bug, fixed]
          .filter(Boolean)
          .map((name) => ours(`test/cases/${folder}/${name}`, `--kernel ${kernel}`).seconds),
    ),
  );
  const theirs = median(Array.from({ length: 5 }, () => spin('tasklets', 2).seconds));
  printTable(`The ${runs.length} cases, in seconds of a whole process.`, [
    {
      median: median(runs).toFixed(2),
      slowest: Math.max(...runs).toFixed(2),
      'SPIN, tasklets, N = 2': theirs.toFixed(2),
      ratio: (median(runs) / theirs).toFixed(2),
    },
  ]);
}
