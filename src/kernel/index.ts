/** `bottomhalf/kernel`: the means that the built-in primitives are made with. */
export { forward, misuse, reply, violation, type Emitted } from '../../machines/core/protocol.js';
export type { Address } from '../engine/address-space.js';
export { createAt, initialisedAt, touch } from '../engine/allocation.js';
export { procedure, type Steps } from '../engine/procedure.js';
export type { Context } from '../engine/program.js';
export { choose, fail, pause, refuse, sender, spawn, spend, warn } from '../engine/steps.js';
export { kernelCall } from '../primitive/call.js';
export { objectWithHandler, plainObject } from '../primitive/objects.js';
export { primitive, type Primitive } from '../primitive/primitive.js';
