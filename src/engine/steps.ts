/** The operations of `program.ts`, as kernel procedures write them. */
import type { AnyStateMachine, EventFromLogic } from 'xstate';
import type { Message, ViolationKind } from '../../machines/core/protocol.js';
import type { BoundName } from './config.js';
import type { Procedure, Steps } from './procedure.js';
import type { Fault, Note, Pace, Pause, Routine, Thread } from './program.js';
import type { Value } from './values.js';

/** Sends an event and gives the reply. If the actor refuses it, this step cannot happen yet. */
export function* send<Reply = void>(to: string, event: Message): Steps<Reply> {
  return (yield { op: 'send', to, event }) as Reply;
}

/** `send`, checked against a machine's events. */
export const sender = <Machine extends AnyStateMachine>(): (<Reply = void>(
  to: string,
  event: EventFromLogic<Machine> & Message,
) => Steps<Reply>) => send;

export function* pause(merge: Pause['merge'] = 'never', unless?: string): Steps {
  yield { op: 'pause', merge, unless };
}

/** Explores each option; a natural run takes the first. With none, the step is refused. */
export function* choose<T>(options: readonly T[]): Steps<T> {
  if (options.length === 0) return yield* refuse();
  if (options.length === 1) return options[0];
  return options[(yield { op: 'choose', count: options.length }) as number];
}

export function* refuse(on?: string): Steps<never> {
  return (yield { op: 'refuse', on }) as never;
}

export function* call<Result = Value>(routine: Routine, args: readonly Value[]): Steps<Result> {
  return (yield { op: 'call', routine, args }) as Result;
}

export function* jump<Args extends readonly Value[], Result>(
  routine: Procedure<Args, Result>,
  ...args: Args
): Steps<Result> {
  return (yield { op: 'jump', routine, args }) as never;
}

/** For calls that never return: the thread leaves the driver's code and goes on in `routine`. */
export function* unwind<Args extends readonly Value[]>(
  routine: Procedure<Args, void>,
  ...args: Args
): Steps<never> {
  return (yield { op: 'jump', routine, args, unwind: true }) as never;
}

export function* spawn(thread: Thread): Steps {
  yield { op: 'spawn', thread };
}

export function* spend(bound: BoundName, what?: string): Steps {
  yield { op: 'spend', bound, what };
}

/** Makes this a step past a bound, whatever the bound is: one taken only when nothing else helps. */
export function* exceed(bound: BoundName, what: string): Steps {
  yield { op: 'spend', bound, what, exceeds: true };
}

export function* pace(how: Pace): Steps {
  yield { op: 'pace', pace: how };
}

/** A violation after which nothing sensible can follow. */
export function* fail(kind: ViolationKind, message: string, more?: Partial<Fault>): Steps<never> {
  return (yield { op: 'fail', fault: { kind, message, ...more }, fatal: true }) as never;
}

/** A violation that the run survives if its kind is allowed. */
export function* warn(kind: ViolationKind, message: string, more?: Partial<Fault>): Steps {
  yield { op: 'fail', fault: { kind, message, ...more }, fatal: false };
}

export function* note(what: Note): Steps {
  yield { op: 'note', note: what };
}

export function* share(resource: string, by?: string): Steps {
  yield { op: 'share', resource, by };
}

export function* census(): Steps<readonly string[]> {
  return (yield { op: 'census' }) as string[];
}

export const kindOf = (actor: string): string => actor.slice(0, actor.indexOf(':'));

export const nameOf = (actor: string): string => actor.slice(actor.indexOf(':') + 1);

/** The name inside a kernel block's: `task(name)#2` gives `name#2`. */
export const unwrapped = (block: string): string => block.replace(/^\w+\((.*)\)(#\d+)?$/s, '$1$2');
