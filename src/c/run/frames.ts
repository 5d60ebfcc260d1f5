/** The calls that are under way in a thread of compiled code. */
import type { Site } from '../../engine/errors.js';
import { keyOf, memo, type Value } from '../../engine/values.js';
import { inEndlessLoop, type CFunction } from '../ir.js';

/** A call that is running, or that has run since the last pause. */
export interface Frame {
  readonly within: CFunction;
  /** In all but the running frame, the call that it is waiting for. */
  at: number;
  readonly registers: Value[];
  readonly caller: Frame | Frozen | undefined;
  readonly depth: number;
  /** It is the driver's code, or the driver's code has called it. */
  readonly forDriver: boolean;
}

/** A waiting call with only the registers that still matter. Equal callers are one object. */
export interface Frozen extends Omit<Frame, 'registers' | 'caller'> {
  readonly id: number;
  /** In the order of `survivors`. */
  readonly kept: readonly Value[];
  readonly caller: Frozen | undefined;
}

export const newFrame = (within: CFunction, registers: Value[], caller?: Frame): Frame => ({
  within,
  at: 0,
  registers,
  caller,
  depth: (caller?.depth ?? 0) + 1,
  forDriver: caller ? caller.forDriver : within.site !== undefined,
});

export function thawed(frame: Frame | Frozen): Frame {
  if ('registers' in frame) return frame;
  const { within, at, kept, caller, depth, forDriver } = frame;
  const registers: Value[] = [];
  within.survivors[at].forEach((register, index) => (registers[register] = kept[index]));
  return { within, at, registers, caller, depth, forDriver };
}

export class Freezer {
  private readonly frames = new Map<string, Frozen>();

  freeze(frame: Frame | Frozen): Frozen {
    if ('kept' in frame) return frame;
    const { within, at, registers, depth, forDriver } = frame;
    const caller = frame.caller && this.freeze(frame.caller);
    const kept = within.survivors[at].map((register) => registers[register]);
    const key = [caller?.id, within.name, at, keyOf(kept)].join();
    const id = this.frames.size;
    return memo(this.frames, key, () => ({ id, within, at, kept, caller, depth, forDriver }));
  }
}

function* outwards(innermost: Frame | Frozen): Generator<Frame | Frozen> {
  for (let frame: Frame | Frozen | undefined = innermost; frame; frame = frame.caller) yield frame;
}

/** The line of the driver that is running. A user process has none between its calls. */
export function siteOf(innermost: Frame | Frozen): Site | undefined {
  for (const { within, at } of outwards(innermost)) {
    const instruction = within.code[at];
    const site = ('site' in instruction ? instruction.site : undefined) ?? within.site;
    if (site) return site;
  }
  return undefined;
}

const endless = new WeakMap<CFunction, boolean[]>();

/** Whether every loop that is under way counts its turns. */
export function isCounted(innermost: Frozen): boolean {
  for (const { within, at } of outwards(innermost)) {
    const known = endless.get(within) ?? [];
    endless.set(within, known);
    if ((known[at] ??= inEndlessLoop(within.code, at))) return false;
  }
  return true;
}

export const isExcused = ({ within, at, caller }: Frozen): boolean =>
  within.code[at].excused === true || (caller !== undefined && isExcused(caller));
