/** The search by itself, with every reduction off, so that a step is the same on both sides. */
import { join } from 'node:path';
import { load, start } from '../../dist/index.js';
import { count, ours, printTable, ROOT } from './measure.js';

const FILE = 'test/bench/tasklets.c';
const LIVE_SECONDS = 3;
const SCHEDULES = 20;

const unreduced = (n, states) =>
  ours(FILE, `-D N=${n} --cpus ${n} --no-reduction --max-states ${states}`);

/** Starts actors afresh for each schedule. The moves are found beforehand, and not timed. */
async function liveStepsPerSecond(n, restart) {
  const scenario = await load(join(ROOT, FILE), { define: [`N=${n}`] });
  let seed = 1;
  const schedules = Array.from({ length: SCHEDULES }, () => {
    const live = start(scenario, { cpus: n });
    while (!live.over) live.step((seed = (seed * 48271) % 2147483647) % live.moves().length);
    return live;
  });
  let steps = 0;
  const started = performance.now();
  for (let round = 0; performance.now() - started < LIVE_SECONDS * 1000; round++) {
    const earlier = schedules[round % SCHEDULES];
    const live = restart(scenario, earlier);
    for (const move of earlier.schedule) steps += Number(live.force(move));
  }
  return steps / ((performance.now() - started) / 1000);
}

const RESTARTS = {
  'from `start()`': (scenario) => start(scenario, { cpus: 3 }),
  "keeping the program's memoised places": (_, { constructor, world }) => new constructor(world),
};

export async function againstLiveActors() {
  const { stats } = unreduced(3, 2_000_000);
  const tabled = stats.transitions / stats.seconds;
  const rows = [];
  for (const [name, restart] of Object.entries(RESTARTS)) {
    const live = await liveStepsPerSecond(3, restart);
    rows.push({
      'live actors restart': name,
      live: count(live),
      tabled: count(tabled),
      ratio: count(tabled / live),
    });
  }
  const size = `${count(stats.states)} states of ${count(stats.bytes / stats.states)} bytes`;
  printTable(`Steps a second, on ${size}.`, rows);
}

export function scaling() {
  const rows = [1e6, 1e7].map((limit) => {
    const { stats, megabytes } = unreduced(4, limit);
    return {
      states: count(stats.states),
      seconds: stats.seconds.toFixed(1),
      'microseconds a state': ((1e6 * stats.seconds) / stats.states).toFixed(2),
      'stored bytes a state': count(stats.bytes / stats.states),
      'peak process bytes a state': count((megabytes * 2 ** 20) / stats.states),
    };
  });
  printTable('One search, stopped at two sizes.', rows);
}
