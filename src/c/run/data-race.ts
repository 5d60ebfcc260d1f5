/** `data_race()`: the same accesses, which count as neither side of a data race. */
import type { Op, Place, Routine } from '../../engine/program.js';

const routines = new WeakMap<Routine, Routine>();
const places = new WeakMap<Place, Place>();

function excusedOp(op: Op): Op {
  if (op.op === 'call') return { ...op, routine: excused(op.routine) };
  if (op.op !== 'pause' || op.merge !== 'private' || !op.access) return op;
  // The kernel's accesses race with none. The search never splits a step at one, so it gets its own.
  return { ...op, merge: 'never', access: { ...op.access, mode: 'kernel' } };
}

function excusedPlace(place: Place): Place {
  let found = places.get(place);
  if (!found) {
    found = { op: excusedOp(place.op), next: (result) => excusedPlace(place.next(result)) };
    places.set(place, found);
  }
  return found;
}

export function excused(routine: Routine): Routine {
  let found = routines.get(routine);
  if (!found) {
    const start: Routine['start'] = (args, k) => excusedPlace(routine.start(args, k));
    routines.set(routine, (found = { ...routine, name: routine.name, start }));
  }
  return found;
}
