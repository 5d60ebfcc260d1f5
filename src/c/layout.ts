/** Where the members of a struct or union go. */
import { alignmentOf, sizeOf, type CType, type Field, type Shape } from './types.js';

/** What attributes ask for, on a member or on the whole. */
export interface Placement {
  readonly packed?: boolean;
  readonly aligned?: number;
}

export interface Member extends Placement {
  readonly name: string;
  readonly type: CType;
  readonly width?: number;
}

export interface Rules extends Placement {
  readonly union: boolean;
  /** The most that a member is aligned to, under `#pragma pack`. */
  readonly pack?: number;
  /** Microsoft's compiler shares a unit only between bit-fields whose types have one size. */
  readonly microsoft: boolean;
}

/** Adjacent bit-fields, which C counts as one place in memory. In bits. */
type Run = { readonly from: number; to: number };
type Placed = Member & { readonly start: number; readonly run?: Run };

const roundUp = (value: number, unit: number): number => Math.ceil(value / unit) * unit;

/** An access to a bit-field covers the others in its type's unit, but no ordinary member. */
function fieldOf({ name, type, width, start, run }: Placed): Field {
  if (!run || width === undefined) return { name, type, offset: start / 8 };
  const unit = start - (start % (8 * sizeOf(type)));
  const offset = Math.floor(Math.max(unit, run.from) / 8);
  const end = Math.max(Math.min(unit + 8 * sizeOf(type), run.to), start + width);
  const bits = { start: start - 8 * offset, width, bytes: Math.ceil(end / 8) - offset };
  return { name, type, offset, bits };
}

export function layOut(members: readonly Member[], rules: Rules): Shape {
  const placed: Placed[] = [];
  let [next, end, alignment] = [0, 0, rules.aligned ?? 1];
  let run: Run | undefined;
  /** Microsoft's open unit. */
  let shared: { readonly bits: number; readonly end: number } | undefined;
  for (const member of members) {
    const { name, type, width } = member;
    const unit = 8 * sizeOf(type);
    const packed = member.packed || rules.packed;
    const natural = Math.max(packed ? 1 : alignmentOf(type), member.aligned ?? 1);
    const needs = Math.min(natural, rules.pack ?? natural);
    let start = rules.union ? 0 : next;
    if (rules.microsoft && !(width && shared?.bits === unit && start + width <= shared.end)) {
      start = rules.union ? 0 : roundUp(end, 8 * needs);
      shared = width ? { bits: unit, end: start + unit } : undefined;
    } else if (width === undefined) start = roundUp(start, 8 * needs);
    else if (width === 0 || (!packed && !rules.pack && (start % unit) + width > unit))
      start = roundUp(start, unit);
    next = start + (width ?? unit);
    end = Math.max(end, next, shared?.end ?? 0);
    run = width ? ((rules.union ? undefined : run) ?? { from: start, to: next }) : undefined;
    if (run) run.to = next;
    if (!name && width !== undefined) continue;
    alignment = Math.max(alignment, needs);
    placed.push({ ...member, start, run });
  }
  return { fields: placed.map(fieldOf), alignment, size: roundUp(end, 8 * alignment) / 8 };
}
