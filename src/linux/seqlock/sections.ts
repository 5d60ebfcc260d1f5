/**
 * A reader of a sequence count races with the writer by design. So the reads in a read section and
 * the writes in a write section count as marked, and do not race with each other. Each still races
 * with a plain access outside any section, and a reader still sees every torn value.
 */
import type { Op, Place, Routine } from '../../engine/program.js';
import { keyOf, memo, type Value } from '../../engine/values.js';

type Sections = { readonly reading: boolean; readonly writing: number };

const OUTSIDE: Sections = { reading: false, writing: 0 };

const variants = new WeakMap<Place | Routine, Map<string, unknown>>();

/** Equal places must be the same object. */
function variantOf<Made>(of: Place | Routine, sections: Sections, make: () => Made): Made {
  if (!variants.has(of)) variants.set(of, new Map());
  return memo(variants.get(of)!, keyOf(sections), make) as Made;
}

class PlaceInside implements Place {
  readonly op: Op;

  constructor(
    readonly place: Place,
    readonly sections: Sections,
  ) {
    this.op = opInside(place.op, sections);
  }

  next(result: Value): Place {
    return placeInside(this.place.next(result), this.sections);
  }
}

const placeInside = (place: Place, sections: Sections): Place =>
  sections.reading || sections.writing > 0
    ? variantOf(place, sections, () => new PlaceInside(place, sections))
    : place;

function routineInside(routine: Routine, sections: Sections): Routine {
  const start: Routine['start'] = (args, k) => placeInside(routine.start(args, k), sections);
  return variantOf(routine, sections, () => Object.create(routine, { start: { value: start } }));
}

function opInside(op: Op, sections: Sections): Op {
  if (op.op === 'call' || op.op === 'jump')
    return { ...op, routine: routineInside(op.routine, sections) };
  if (op.op !== 'pause' || op.access?.mode !== 'plain') return op;
  const isCovered = op.access.write ? sections.writing > 0 : sections.reading;
  return isCovered ? { ...op, access: { ...op.access, mode: 'marked' } } : op;
}

const crossing =
  (change: (from: Sections) => Partial<Sections>) =>
  (next: Place): Place => {
    const { place, sections } =
      next instanceof PlaceInside ? next : { place: next, sections: OUTSIDE };
    return placeInside(place, { ...sections, ...change(sections) });
  };

/** The continuations of the calls that begin and end sections. */
export const beginsRead = crossing(() => ({ reading: true }));
export const endsRead = crossing(() => ({ reading: false }));
export const beginsWrite = crossing(({ writing }) => ({ writing: writing + 1 }));
export const endsWrite = crossing(({ writing }) => ({ writing: Math.max(0, writing - 1) }));
