/** Format 1 has only its counts of steps to go by, so this tells which of today's steps it had too. */
import { keyOf } from '../../../engine/values.js';
import { MISS, type Cast, type Prices } from '../align.js';
import type { Branch } from '../rehearsal.js';
import type { Deed } from '../story.js';
import { isCall, type Call, type Reteller } from './retell.js';
import { touchesTimer } from './timer-fields.js';

function lastDeed(at: Branch | undefined, thread: string, type: Deed['type']): Deed | undefined {
  for (let step = at; step; step = step.parent) {
    const deed = step.thread === thread && step.deeds.findLast((each) => each.type === type);
    if (deed) return deed;
  }
  return undefined;
}

const isAccess = ({ name }: Call): boolean => name === 'read' || name === 'write';

/** Whether the thread is a user process, between its calls into the driver. */
const isInUserSpace = ({ thread, threads }: Branch): boolean =>
  threads.get(thread)?.stack?.handler?.name === 'process';

function bindsFields(at: Branch | undefined): boolean {
  for (let step = at; step; step = step.parent)
    if (step.deeds.some((deed) => isCall(deed) && deed.name === 'bind_fields')) return true;
  return false;
}

/** Threads are still spawned in their old order, but new ones may come between them. */
function castPrice(number: number, id: string, at: Branch, cast: Cast): number {
  const ids = [cast.get(0), ...at.threads.keys()];
  const shiftOf = (one: number, other: string): number => ids.indexOf(other) - one;
  const shift = shiftOf(number, id);
  const below = Math.max(...[...cast.keys()].filter((other) => other < number));
  const crosses = [...cast].some(
    ([other, its]) => (other - number) * (shiftOf(other, its) - shift) < 0,
  );
  return crosses ? MISS : Number(shift !== shiftOf(below, cast.get(below)!));
}

export function pricesFor(reteller: Reteller): Prices {
  const isNew = (deed: Deed): boolean => reteller.isNew(deed) || reteller.readsParameter(deed);

  /** Whether the step begins at a pause that a new call has brought. */
  function isInNewCall({ deeds: [first], parent, thread }: Branch): boolean {
    const deed = first ?? parent?.deeds.at(-1);
    return deed?.thread === thread && (first !== undefined || deed.type === 'call') && isNew(deed);
  }

  /** Whether the step begins a handler, or the first call or access on a line of the driver. */
  function isDriversOwn({ deeds: [first], parent, thread }: Branch): boolean {
    if (!first || !isCall(first)) return first?.type === 'enter';
    if (first.type === 'return' && !isAccess(first)) return false;
    return keyOf(lastDeed(parent, thread, 'return')?.site) !== keyOf(first.site);
  }

  function added(step: Branch): number {
    if (isInNewCall(step)) return 0;
    if (step.deeds.length === 0) return isInUserSpace(step) ? 0 : 1;
    return isDriversOwn(step) ? MISS : 3;
  }

  return {
    maxMisses: 1,
    cast: castPrice,
    kept: (step) => (isInNewCall(step) ? 3 : 0),
    added,
    aside: (step) => 1 + added(step),
    lost(at) {
      if (isInUserSpace(at) || (at.deeds.some(touchesTimer) && bindsFields(at))) return 1;
      return at.deeds.some(isNew) ? 4 : MISS;
    },
  };
}
