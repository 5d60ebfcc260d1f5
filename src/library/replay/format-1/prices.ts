/** Format 1 has only its counts of steps to go by, so this tells which of today's steps it had too. */
import { keyOf } from '../../../engine/values.js';
import { MISS, type Cast, type Prices } from '../align.js';
import { isInUserSpace, stepsTo, type Branch } from '../rehearsal.js';
import type { Deed } from '../story.js';
import { isCall, type Call, type Reteller } from './retell.js';
import { ARMS, touchesTimer, withTimerFields } from './timer-fields.js';

const NEVER = 2 * MISS;

function lastDeed(at: Branch | undefined, thread: string, type: Deed['type']): Deed | undefined {
  for (let step = at; step; step = step.parent) {
    const deed = step.thread === thread && step.deeds.findLast((each) => each.type === type);
    if (deed) return deed;
  }
  return undefined;
}

const isAccess = ({ name }: Call): boolean => name === 'read' || name === 'write';

function isAboutToArm({ thread, threads, deeds }: Branch): boolean {
  const last = deeds.at(-1);
  if (last?.type === 'call') return touchesTimer(last);
  return ARMS.test(threads.get(thread)?.stack?.call?.routine.name ?? '');
}

function bindsFields(at: Branch | undefined): boolean {
  for (let step = at; step; step = step.parent)
    if (step.deeds.some((deed) => isCall(deed) && deed.name === 'bind_fields')) return true;
  return false;
}

/** The accesses that a Windows header makes have no mode. Each had a pause before it. */
const hadAPause = (deed: Deed): boolean =>
  deed.type === 'call' && isAccess(deed) && deed.args.length === (deed.name === 'read' ? 2 : 3);

/** How many calls and accesses format 1 had in this step for the sake of a timer's fields. */
function timerAccessesIn(step: Branch): number {
  if (!step.deeds.some(touchesTimer) || !bindsFields(step)) return 0;
  const [before, after] = [step.parent!, step].map((at) => {
    const deeds = stepsTo(at).flatMap((each) => each.deeds);
    return withTimerFields(deeds).length - deeds.length;
  });
  return Math.round((after - before) / 2);
}

/** No process of format 1 started another. */
const forks = (step: Branch): boolean =>
  isInUserSpace(step) && step.threads.has('user2') && !step.parent!.threads.has('user2');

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
    if (forks(step)) return NEVER;
    if (isInNewCall(step)) return 0;
    if (step.deeds.length === 0) return isInUserSpace(step) ? 0 : 1;
    return isDriversOwn(step) ? MISS : 3;
  }

  return {
    maxMisses: 1,
    cast: castPrice,
    kept: (step) => (forks(step) ? NEVER : isInNewCall(step) ? 3 : 0),
    added,
    aside: (step) => 3 + added(step),
    spare: (step) => timerAccessesIn(step) + step.deeds.slice(0, -1).filter(hadAPause).length,
    lost(at) {
      if (isInUserSpace(at)) return 0;
      if (isAboutToArm(at) && bindsFields(at)) return 1;
      return at.deeds.some(isNew) ? 4 : MISS;
    },
  };
}
