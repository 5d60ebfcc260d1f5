/**
 * How today's runs read to format 1. Its fingerprint hashed the start of each handler, and each call
 * and access with its values, also those that a header function made.
 */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import { hashText, keyOf } from '../../engine/values.js';
import { BOOT } from '../../engine/world.js';
import { MISS, type Cast, type Prices } from './align.js';
import { KINDS } from './format-1.js';
import type { Branch } from './rehearsal.js';
import { RELEASED_CALLS } from './released-calls.js';
import type { Deed } from './story.js';

type Call = Deed & { type: 'call' | 'return' };

const isCall = (deed: Deed): deed is Call => deed.type === 'call' || deed.type === 'return';
const isNew = (deed: Deed): boolean => isCall(deed) && !RELEASED_CALLS.has(deed.name);
const isAccess = ({ name }: Call): boolean => name === 'read' || name === 'write';

function lineOf(deed: Deed): string[] {
  if (deed.type === 'enter') return [`${deed.thread} ${deed.handler}`];
  return isCall(deed) && !isNew(deed) ? [`${deed.name} ${keyOf([deed.args, deed.result])}`] : [];
}

/** If the fingerprint is that of these deeds, gives the violation that they led to, or `none`. */
export function recordedKind(
  deeds: readonly Deed[],
  cast: Cast,
  fingerprint: number,
): ViolationKind | 'none' | undefined {
  const known = new Set([BOOT, ...cast.values()]);
  const story = deeds
    .filter(({ thread }) => known.has(thread))
    .flatMap(lineOf)
    .join('\n');
  if (hashText(`${story} undefined`) === fingerprint) return 'none';
  return KINDS.find((kind) => hashText(`${story} ${kind}`) === fingerprint);
}

/** Whether these deeds go through a part of the model that format 1 may have seen otherwise. */
export const mayReadOtherwise = (deeds: readonly Deed[]): boolean => deeds.some(isNew);

function lastCall(at: Branch | undefined, thread: string, type: Call['type']): Call | undefined {
  for (let step = at; step; step = step.parent) {
    const call = step.thread === thread && step.deeds.findLast((deed) => deed.type === type);
    if (call) return call as Call;
  }
  return undefined;
}

/** Whether the step begins something that the driver itself wrote. Format 1 had each such step. */
function isDriversOwn({ deeds: [first], parent, thread }: Branch): boolean {
  if (!first || !isCall(first)) return first?.type === 'enter';
  if (isNew(first) || (first.type === 'return' && !isAccess(first))) return false;
  return keyOf(lastCall(parent, thread, 'return')?.site) !== keyOf(first.site);
}

const isInNewCall = ({ deeds: [first], parent, thread }: Branch): boolean => {
  const deed = first ?? lastCall(parent, thread, 'call');
  return deed !== undefined && isNew(deed);
};

const added = (step: Branch): number => (isDriversOwn(step) ? MISS : isInNewCall(step) ? 0 : 2);

export const RELEASED_PRICES: Prices = {
  maxMisses: 1,
  /** Threads are still spawned in their old order, but new ones may come between them. */
  cast(number, id, at, cast) {
    const ids = [cast.get(0), ...at.threads.keys()];
    const shiftOf = (one: number, other: string): number => ids.indexOf(other) - one;
    const shift = shiftOf(number, id);
    const below = Math.max(...[...cast.keys()].filter((other) => other < number));
    const crosses = [...cast].some(
      ([other, its]) => (other - number) * (shiftOf(other, its) - shift) < 0,
    );
    return crosses ? MISS : Number(shift !== shiftOf(below, cast.get(below)!));
  },
  kept: (step) => (isInNewCall(step) ? 2 : 0),
  added,
  aside: (step) => 1 + added(step),
  lost: (at) => (at.deeds.some(isNew) ? 4 : MISS),
};
