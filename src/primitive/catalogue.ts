/** A kernel's primitives, gathered into what each front end and the search need. */
import type { AnyStateMachine } from 'xstate';
import { InputError } from '../engine/errors.js';
import type { CpuNaming, Routine, Story } from '../engine/program.js';
import { coreStores } from '../engine/stores.js';
import type { ProgramBuilder } from '../scenario/builder.js';
import { common, COMMON_NAMES, declarations } from '../scenario/common.js';
import { isKernelCall, type InScenario } from './call.js';
import { checkFreeable, checkMachine } from './checks.js';
import { primitive, type Header, type Primitive } from './primitive.js';

export class Catalogue {
  readonly machines: Readonly<Record<string, AnyStateMachine>>;
  /** By the name that a C header declares. */
  readonly routines: Readonly<Record<string, Routine>>;
  readonly constants: Readonly<Record<string, unknown>>;
  readonly headers: readonly Header[];
  private readonly calls: Readonly<Record<string, unknown>>;
  private readonly objects: NonNullable<Primitive['objects']>;
  private readonly variables: NonNullable<Primitive['variables']>;

  constructor(
    readonly system: Primitive['system'],
    readonly primitives: readonly Primitive[],
    /** Those of `primitives` that a user brought. */
    readonly added: readonly Primitive[] = [],
  ) {
    const stranger = primitives.find((each) => primitive(each).system !== system);
    if (stranger)
      throw new InputError(
        `the primitive ${stranger.name} is for ${stranger.system}, not ${system}`,
      );
    this.machines = this.gather('machine', ({ machines }) => machines);
    this.calls = this.gather('call', ({ calls }) => only(calls, isDeclaredCall));
    this.routines = only(this.calls, isKernelCall) as Record<string, Routine>;
    this.constants = this.gather(
      'constant',
      ({ constants }) => constants as Record<string, unknown>,
    );
    this.objects = this.gather('object', ({ objects }) => objects);
    this.variables = this.gather('variable', ({ variables }) => variables);
    this.headers = primitives.flatMap(({ headers = [] }) => headers);
  }

  with(more: readonly Primitive[]): Catalogue {
    return more.reduce<Catalogue>((before, one) => {
      if (before.primitives.includes(one)) return before;
      const { system, primitives, added } = before;
      const after = new Catalogue(system, [...primitives, one], [...added, one]);
      before.admit(one);
      return after;
    }, this);
  }

  /** Refuses a user's primitive that would hide something, or that a search would get wrong. */
  private admit(one: Primitive): void {
    const refuse = (fault: string): never => {
      throw new InputError(`the primitive ${one.name} ${fault}`);
    };
    if (this.primitives.some(({ name }) => name === one.name)) refuse('exists already');
    const taken = new Set([...COMMON_NAMES, ...this.primitives.flatMap(namesOf)]);
    for (const name of namesOf(one)) {
      if (taken.has(name)) refuse(`declares ${name}, which exists already`);
      taken.add(name);
    }
    const calls = Object.entries(one.calls ?? {});
    if (calls.length > 0 && !calls.some(([, call]) => isDeclaredCall(call)))
      refuse(`has ${calls[0][0]} among its calls, which kernelCall() did not make`);
    for (const [kind, machine] of Object.entries(one.machines ?? {})) {
      if (!/^\w+$/.test(kind) || kind in coreStores() || kind.startsWith('property'))
        refuse(`has a machine of the kind ${kind}, which is reserved or is not one word`);
      checkMachine(kind, machine);
      if (Object.hasOwn(one.objects ?? {}, kind)) checkFreeable(kind, machine);
    }
  }

  /** The numbers among the constants, as a C header. */
  get macros(): string {
    const numbers = Object.entries(this.constants).filter(([, value]) => typeof value === 'number');
    return numbers.map(([name, value]) => `#define ${name} (${value})`).join('\n');
  }

  /** The `k` of a scenario. */
  scenarioApi(builder: ProgramBuilder): object {
    const objects = Object.entries(this.objects).map(([name, declare]) => [name, declare(builder)]);
    const calls = Object.entries(this.calls).flatMap(([name, call]) =>
      isInScenarios(call) ? [[name, call.inScenario]] : [],
    );
    const k = {
      ...common(builder),
      ...declarations(builder, Object.fromEntries(objects)),
      ...Object.fromEntries(calls),
      ...this.constants,
    };
    for (const [name, get] of Object.entries(this.variables))
      Object.defineProperty(k, name, { get: () => get(builder) });
    return k;
  }

  /** Asks the calls that the threads at fault stand in, and then the primitives, in their order. */
  hint(story: Story): string | undefined {
    const standing = Object.values(this.routines).filter(({ name }) =>
      story.standsIn.includes(name),
    );
    for (const { hint } of [...standing.filter(isKernelCall), ...this.primitives]) {
      const advice = hint?.(story);
      if (advice) return advice;
    }
    return undefined;
  }

  get dedicableKinds(): string[] {
    return this.primitives.flatMap(({ dedicable, machines = {} }) =>
      dedicable ? Object.keys(machines) : [],
    );
  }

  cpuNaming(loader: string): CpuNaming {
    const { primitives } = this;
    return {
      fields: primitives.flatMap(({ cpuFields = [] }) => cpuFields),
      namedAfterCpu: (cpu) => primitives.flatMap((each) => each.namedAfterCpu?.(cpu) ?? []),
      namedAfterThread: (id) => primitives.flatMap((each) => each.namedAfterThread?.(id) ?? []),
      loader,
    };
  }

  private gather<T>(
    noun: string,
    pick: (from: Primitive) => Readonly<Record<string, T>> | undefined,
  ): Record<string, T> {
    const all: Record<string, T> = {};
    for (const each of this.primitives)
      for (const [name, value] of Object.entries(pick(each) ?? {})) {
        if (Object.hasOwn(all, name) && all[name] !== value)
          throw new InputError(
            `the primitive ${each.name} declares the ${noun} ${name}, which exists already`,
          );
        all[name] = value;
      }
    return all;
  }
}

const namesOf = ({ calls, objects, variables, constants }: Primitive): string[] =>
  [only(calls, isDeclaredCall), objects, variables, constants].flatMap((all) =>
    Object.keys(all ?? {}),
  );

const isInScenarios = (value: unknown): value is InScenario<unknown> =>
  Object.hasOwn(Object(value) as object, 'inScenario');

const isDeclaredCall = (value: unknown): boolean => isKernelCall(value) || isInScenarios(value);

const only = (
  all: object | undefined,
  test: (value: unknown) => boolean,
): Record<string, unknown> =>
  Object.fromEntries(Object.entries(all ?? {}).filter(([, value]) => test(value)));
