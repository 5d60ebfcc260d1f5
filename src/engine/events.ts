import type { Message, ViolationKind } from '../../machines/core/protocol.js';
import type { AddressSpace } from './address-space.js';
import type { Site } from './errors.js';
import type { Note } from './program.js';
import type { Stack } from './stack.js';
import type { Value } from './values.js';

/** A driver's call into the kernel, or its access to memory. */
export type CallEvent = {
  readonly type: 'call' | 'return';
  readonly name: string;
  /** Objects are given by name, such as `dev.timer`; their actors are `timer:dev.timer`. */
  readonly args: readonly Value[];
  readonly result: Value;
  /** How it reads in a report, or null if it is not worth a row. */
  readonly text: string | null;
  readonly site: Site;
};

/** What a property sees. The search and a live run give the same ones, in the same order. */
export type Observation = { readonly thread: string } & (
  | CallEvent
  | Note
  | {
      readonly type: 'message';
      readonly to: string;
      readonly event: Message;
      readonly reply: Value;
    }
  /** The run is complete: nothing is left that must happen. */
  | { readonly type: 'end' }
);

/** A guarantee, as a pure observer of the event stream. `State` must be plain data. */
export interface Property<State = unknown> {
  readonly name: string;
  readonly initial: State;
  /** Gives the next state, or what was broken. Return `state` itself for an event of no interest. */
  observe(state: State, event: Observation): State | Broken;
  /** Whether this event puts the property to the test. One that never is holds emptily. */
  premise?(state: State, event: Observation): boolean;
  /** What must still happen, each as the reason to give if it never can. See `leadsTo`. */
  awaits?(state: State): readonly string[];
  /** @internal Whether the event is of no interest in any state, so that a search need not show it. */
  ignores?(event: Observation): boolean;
}

export class Broken {
  constructor(readonly reason: string) {}
}

export interface Violation {
  readonly kind: ViolationKind;
  readonly message: string;
  readonly site?: Site;
  readonly hint?: string;
  /** The name of the property that was broken. */
  readonly property?: string;
}

/** The observation that a stack's next operation makes by itself, if any. */
export function observationAt(stack: Stack, space: AddressSpace): CallEvent | Note | undefined {
  const { op } = stack;
  if (op.op === 'note') return op.note;
  const call = op.op === 'return' ? stack.caller?.op : op;
  if (call?.op !== 'call' || !call.site) return undefined;
  const result = op.op === 'return' ? op.value : undefined;
  const named = (value: Value): Value =>
    Array.isArray(value) ? value.map(named) : space.blockAt(value) ? space.show(value) : value;
  const { name, show } = call.routine;
  // What comes after a name, a handler's or a device's, is the driver's own data.
  const data = call.args.findIndex((arg) => typeof arg === 'string');
  const listed = call.args
    .filter((arg) => arg !== undefined)
    .map((arg, at) => (data >= 0 && at > data ? space.showData(arg) : space.show(arg)));
  const plain = `${name}(${listed.join(', ')})${result === undefined ? '' : ` = ${space.showData(result)}`}`;
  return {
    type: op.op === 'return' ? 'return' : 'call',
    name,
    args: call.args.map(named),
    result: named(result),
    text: show ? show(call.args, result, space) : plain,
    site: call.site,
  };
}
