/** A process that sleeps in poll() is in none of the driver's functions, but a report should name one. */
import { procedure } from '../../engine/procedure.js';
import type { Routine } from '../../engine/program.js';
import { review_kill } from '../../linux/sched/calls.js';
import type { Action, CFunction } from '../ir.js';

const asleep = procedure('do_poll', (_, readable: boolean) => review_kill(readable), {
  entry: 'local',
  show: () => null,
});

const standIns = new WeakMap<CFunction, Routine>();

function standInFor({ site }: CFunction): Routine {
  const { start } = procedure('poll', function* (_, readable: boolean) {
    yield { op: 'call', routine: asleep, args: [readable], site };
  });
  return { name: 'poll', site, start };
}

/** `review_kill`, as if called from the driver's `poll` handler. */
export const review_poll: Action = ([address, readable], host) => {
  const handler = host.functionAt(address)!;
  if (!standIns.has(handler)) standIns.set(handler, standInFor(handler));
  return { routine: standIns.get(handler)!, args: [readable] };
};
