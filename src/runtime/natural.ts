/** The schedule of a quiet machine: threads run until they stop, and time passes when all have. */
import type { LiveRun, Option } from './live-run.js';

/** A thread that has had this many steps in a row is spinning, and lets something else happen. */
const QUANTUM = 100;

const earliest = (options: readonly Option[]): Option | undefined =>
  options.reduce<Option | undefined>(
    (best, option) => (best && best.pace!.at <= option.pace!.at ? best : option),
    undefined,
  );

/** Gives a function that picks the next move; undefined means that the run can go no further. */
export function naturalScheduler(run: LiveRun): () => Option | undefined {
  const lastTurn = new Map<string, number>();
  let overrun = run.world.config.bounds.overrun;
  let streak = 0;
  let sinceTimePassed = 0;

  function ready(options: readonly Option[]): Option | undefined {
    const current = run.schedule.at(-1)?.thread;
    const same = options.find(({ thread }) => thread === current);
    if (same && streak < QUANTUM) return same;
    const waited = ({ thread }: Option): number => lastTurn.get(thread) ?? -1;
    return options.toSorted((a, b) => waited(a) - waited(b))[0];
  }

  function pick(options: readonly Option[]): Option | undefined {
    const paced = earliest(options.filter(({ pace }) => pace));
    if (paced && sinceTimePassed > 10 * QUANTUM) return paced;
    const ending = options.find(({ thread }) => thread === 'end');
    return ready(options.filter((option) => !option.pace && option !== ending)) ?? paced ?? ending;
  }

  return () => {
    const options = run.moves();
    let next = pick(options.filter(({ beyond }) => !beyond));
    if (!next && overrun-- > 0) next = pick(options);
    if (!next) return undefined;
    streak = next.thread === run.schedule.at(-1)?.thread ? streak + 1 : 0;
    sinceTimePassed = next.pace ? 0 : sinceTimePassed + 1;
    lastTurn.set(next.thread, run.schedule.length);
    return next;
  };
}
