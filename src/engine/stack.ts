import { InputError, type Site } from './errors.js';
import type { Call, Context, Op, Place, Routine } from './program.js';
import { SmallMap } from './small-map.js';
import type { Value } from './values.js';

const roots = new WeakMap<Context, SmallMap<Place, Stack>>();
const placeIds = new WeakMap<Place, number>();
let placeCount = 0;

/** Where a thread is: a place, under its callers. Equal stacks are the same object. */
export class Stack {
  readonly op: Op;
  /** The innermost of the driver's routines, if the thread is inside one. */
  readonly handler: Routine | undefined;
  /** The call that this routine of the driver's is making. */
  readonly call: Call | undefined;
  private callees: SmallMap<Place, Stack> | undefined;
  private entered: Stack | undefined;

  private constructor(
    private readonly k: Context,
    readonly caller: Stack | undefined,
    private readonly routine: Routine,
    private readonly place: Place,
    pastEntry: boolean,
  ) {
    const { op } = place;
    const made = op.op === 'call' && op.site ? op : undefined;
    this.handler = routine.site ? routine : caller?.handler;
    this.call = routine.site ? made : caller?.call;
    this.op =
      op.op === 'spend' && op.what === undefined && this.call?.counted
        ? { ...op, bound: 'turns' }
        : ((pastEntry ? undefined : made?.routine.entry) ?? op);
  }

  static start(k: Context, routine: Routine, args: readonly Value[]): Stack {
    return Stack.at(k, undefined, routine, routine.start(args, k));
  }

  private static at(k: Context, caller: Stack | undefined, routine: Routine, place: Place): Stack {
    let known = caller ? (caller.callees ??= new SmallMap()) : roots.get(k);
    if (!known) roots.set(k, (known = new SmallMap()));
    let stack = known.get(place);
    if (!stack) known.set(place, (stack = new Stack(k, caller, routine, place, false)));
    return stack;
  }

  /** The same for two threads that are at the same point of the same code. */
  get outline(): string {
    const { routine, place } = this;
    const isDrivers = place.op.op === 'call' && place.op.site !== undefined;
    if (isDrivers && !placeIds.has(place)) placeIds.set(place, placeCount++);
    return `${this.caller?.outline} ${routine.name} ${this.op.op} ${placeIds.get(place)}`;
  }

  get site(): Site | undefined {
    return this.call?.site ?? this.handler?.site;
  }

  /** The stack once `op` has given its result; undefined when the thread has ended. */
  after(result: Value): Stack | undefined {
    const { k, op, caller } = this;
    try {
      if (op.op !== this.place.op.op)
        return (this.entered ??= new Stack(k, caller, this.routine, this.place, true));
      if (op.op === 'return') return caller?.resume(op.value);
      if (op.op !== 'call' && op.op !== 'jump') return this.resume(result);
      const parent = op.op === 'call' ? this : op.unwind ? undefined : caller;
      return Stack.at(k, parent, op.routine, op.routine.start(op.args, k));
    } catch (error) {
      if (error instanceof InputError && !error.site) throw new InputError(error.reason, this.site);
      throw error;
    }
  }

  private resume(result: Value): Stack {
    const { op } = this.place;
    const next = this.place.next(result);
    const continuation = op.op === 'call' ? op.routine.continuation : undefined;
    return Stack.at(this.k, this.caller, this.routine, continuation?.(next) ?? next);
  }
}
