/** How the time of a whole process grows with the size of a driver. */
import { count, median, ours, printTable } from './measure.js';

const ROUNDS = 3;

function growth(workload, small, large, nodeFlags) {
  const rounds = Array.from({ length: ROUNDS }, () =>
    [small, large].map((n) => ours(`test/bench/${workload}.c`, `-D N=${n}`, nodeFlags)),
  );
  const failed = rounds.flat().find(({ verdict }) => verdict !== 'verified');
  if (failed) throw new Error(`${workload} is ${failed.verdict}: ${failed.reason}`);
  const runs = [0, 1].map((side) =>
    median(
      rounds.map((round) => round[side]),
      ({ seconds }) => seconds,
    ),
  );
  const both = (show) => runs.map(show).join(' / ');
  return {
    workload,
    N: `${count(small)} / ${count(large)}`,
    seconds: both(({ seconds }) => seconds.toFixed(2)),
    'time ratio': (runs[1].seconds / runs[0].seconds).toPrecision(2),
    states: both(({ stats }) => count(stats.states)),
    'peak MB': both(({ megabytes }) => count(megabytes)),
  };
}

export function independentParts() {
  const sizes = { ports: 8, 'one-shots': 20, irqs: 8, pollers: 8, channels: 6 };
  const rows = Object.entries(sizes).map(([workload, n]) => growth(workload, 1, n));
  printTable(`One part / many, the median of ${ROUNDS} runs in turn. All are verified.`, rows);
}

export function memory() {
  const sizes = { fill: 10_000, list: 3000 };
  const rows = Object.entries(sizes).map(([workload, n]) =>
    growth(workload, n / 10, n, '--max-old-space-size=1024'),
  );
  printTable(
    `A tenth / the whole, under a 1 GiB heap, the median of ${ROUNDS} runs in turn.`,
    rows,
  );
}
