/** How a scenario declares a primitive's objects, as in `k.mutex('lock')`. */
import type { Kernel, Value } from '../../machines/core/protocol.js';
import type { Address } from '../engine/address-space.js';
import type { Routine } from '../engine/program.js';
import type { Placed, ProgramBuilder } from '../scenario/builder.js';
import type { Deferred } from '../scenario/common.js';
import { StructType, type KernelObject, type Pointer, type Struct } from '../scenario/handles.js';
import { unwatched } from '../scenario/spelling.js';

/** Gives the function that a scenario calls. */
export type ObjectDeclaration<Declare = unknown> = (builder: ProgramBuilder) => Declare;

/** A handler gets the struct that its object lives in. */
export type ObjectHandler<T> = Deferred<[container: Struct<T>]>;

/** An object that `init` sets up before the run, given its address and then `args`. */
export const plainObject =
  <Kind extends string>(
    kind: Kind,
    init: Routine,
    ...args: Value[]
  ): ObjectDeclaration<(name: string, options?: Placed) => KernelObject<Kind>> =>
  (builder) =>
  (name, options = {}) =>
    builder.object(kind, name, options, {}, (at) => [init, at, ...args]);

/** The call that sets an object up, and its arguments. The handler must get the object's address. */
type Initialiser<Options> = (
  address: Address,
  handler: string,
  options: Options,
  kernel: Kernel,
) => readonly [Routine, ...Value[]];

/** An object with a handler of its own name. Its `setup` keeps that name and the options. */
export const objectWithHandler =
  <Kind extends string, Options extends object = object>(
    kind: Kind,
    init: Initialiser<Options>,
  ): ObjectDeclaration<
    <T>(
      name: string,
      handler: ObjectHandler<T>,
      options?: Placed<T> & Options,
    ) => KernelObject<Kind>
  > =>
  (builder) =>
  (name, handler, given) => {
    const options = (given ?? {}) as Placed & Options;
    builder.handler(name, handler, (run, object: Pointer) =>
      run(builder.containerOf(object) as never),
    );
    const initialiser: Parameters<ProgramBuilder['object']>[4] = (at) =>
      init(at, name, options, builder.config.kernel);
    // An option counts as known once it is read, and an object in a type is set up only later.
    if (options.in instanceof StructType) initialiser(0);
    return builder.object(
      kind,
      name,
      options,
      { ...unwatched<object>(options), handler: name },
      initialiser,
    );
  };
