/** `bottomhalf/kernel`: the means that the built-in primitives are made with. */
import type { Value } from '../../machines/core/protocol.js';
import * as allocation from '../engine/allocation.js';
import * as procedures from '../engine/procedure.js';
import * as steps from '../engine/steps.js';
import * as calls from '../primitive/call.js';
import { checkedDeclaration, step } from './checked.js';

export { forward, misuse, reply, violation } from '../../machines/core/protocol.js';
export type { Emitted, Value } from '../../machines/core/protocol.js';
export type { Address } from '../engine/address-space.js';
export type { Procedure, Steps } from '../engine/procedure.js';
export type { Context, Story } from '../engine/program.js';
export type { DirectCall, InScenario, KernelCall } from '../primitive/call.js';
export { objectWithHandler, plainObject } from '../primitive/objects.js';
export type { ObjectDeclaration, ObjectHandler } from '../primitive/objects.js';
export { primitive, type Header, type Primitive } from '../primitive/primitive.js';
export type { Placed } from '../scenario/builder.js';
export { perform } from '../scenario/calls.js';
export { headerFile } from './header-file.js';
export { onLinux } from './linux.js';
export type { Scheduler, Wait } from './scheduler.js';
export { onWindows } from './windows.js';

type Body = () => procedures.Steps<Value>;

/**
 * Declares a call that drivers can make. `takes` gives its arguments in a scenario, and a C header
 * reaches it with a prototype of that name. Its steps get objects as addresses and handlers by name.
 */
export const kernelCall = function kernelCall(name: string, options: object, body: Body) {
  const checked = checkedDeclaration(kernelCall, name, options, body) as Body;
  return step(calls.kernelCall(name, options, checked));
} as typeof calls.kernelCall;

/** Declares steps that drivers cannot call, such as the body of a thread. */
export const procedure = function procedure(name: string, body: Body, options = {}) {
  const checked = checkedDeclaration(procedure, name, options, body) as Body;
  return step(procedures.procedure(name, checked, options));
} as typeof procedures.procedure;

const send = step(steps.send, 'send');

/** `sender<typeof machine>()` gives a step that sends an event to an actor, and gives the reply. */
export const sender: typeof steps.sender = () => send;

/** Sets up an object at an address, and gives its actor. That gets `FREE` when the memory is freed. */
export const createAt = step(allocation.createAt, 'createAt');

/** Gives the actor of the object at an address. It is a violation if there is none, or if it is freed. */
export const initialisedAt = step(allocation.initialisedAt, 'initialisedAt');

/** The kernel uses an actor's object on its own account. It is a violation if that is freed or unloaded. */
export const touch = step(allocation.touch, 'touch');

/** Lets other threads run here. Everything between two pauses is one atomic step. */
export const pause = step(steps.pause, 'pause');

/** Explores each option. */
export const choose = step(steps.choose, 'choose');

/** Undoes the step so far: it cannot happen yet. */
export const refuse = step(steps.refuse, 'refuse');

/** Counts towards a bound. Whatever can repeat for ever must. */
export const spend = step(steps.spend, 'spend');

/** Reports a violation that ends the run. The message continues a sentence about the caller. */
export const fail = step(steps.fail, 'fail');

/** Like `fail`, but the run goes on if that kind is allowed. */
export const warn = step(steps.warn, 'warn');
