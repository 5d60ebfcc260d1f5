/** What the guarantees of every kernel are written with. */
import type { Kernel } from '../machines/core/protocol.js';
import type { CallEvent, Observation } from '../src/engine/events.js';
import { kindOf, nameOf } from '../src/engine/steps.js';
import type { Judge, Notes } from './notes.js';

export interface Rule {
  readonly statement: string;
  /** The one kernel that promises it, if its table covers two. */
  readonly only?: Kernel;
  readonly judge: Judge;
}

export type Called = CallEvent & { readonly thread: string };
export type Sent = Extract<Observation, { type: 'message' }>;
export type Handled = Extract<Observation, { handler: string }> & { readonly object: string };

/** A driver's call, or its return. A call is seen some time before it takes effect. */
export const callOf = (event: Observation, names: RegExp): Called | undefined =>
  (event.type === 'call' || event.type === 'return') && names.test(event.name) ? event : undefined;

export const called = (event: Observation, names: RegExp): Called | undefined =>
  event.type === 'call' ? callOf(event, names) : undefined;

/** A return is seen in the call's last step, so a call of one step takes effect there. */
export const returned = (event: Observation, names: RegExp): Called | undefined =>
  event.type === 'return' ? callOf(event, names) : undefined;

/** A request to a machine: the only sign of an instant inside a call. */
export const sent = (event: Observation, kind: string, ...types: string[]): Sent | undefined =>
  event.type === 'message' && types.includes(event.event.type) && kindOf(event.to) === kind
    ? event
    : undefined;

export const entered = (event: Observation, ...kinds: string[]): Handled | undefined =>
  event.type === 'enter' && kinds.includes(event.kind) ? (event as Handled) : undefined;

export const exited = (event: Observation, ...kinds: string[]): Handled | undefined =>
  event.type === 'exit' && kinds.includes(event.kind) ? (event as Handled) : undefined;

/** Keeps track of the threads that are in the handler of each object of a kind. */
export function trackRuns(event: Observation, notes: Notes, kind: string): void {
  const [start, end] = [entered(event, kind), exited(event, kind)];
  if (start) notes.add(`running ${nameOf(start.object)}`, start.thread);
  if (end) notes.remove(`running ${nameOf(end.object)}`, end.thread);
}

export const isRunning = (notes: Notes, name: string): boolean =>
  notes.list(`running ${name}`).length > 0;

/** Keeps track of the threads that are inside a call on an object. */
export function trackCalls(call: Called, notes: Notes, key: string): void {
  if (call.type === 'call') notes.add(key, call.thread);
  else notes.remove(key, call.thread);
}

/** The judge of a handler that never overlaps itself, unless its object is `excused`. */
export const serial =
  (kind: string): Judge =>
  (event, notes) => {
    const start = entered(event, kind);
    const name = start && nameOf(start.object);
    if (name && !notes.get(`excused ${name}`))
      notes.expect(!isRunning(notes, name), `${start.handler}() starts while it is running`);
    trackRuns(event, notes, kind);
  };
