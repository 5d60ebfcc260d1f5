import {
  initialTransition,
  transition,
  type AnyMachineSnapshot,
  type AnyStateMachine,
} from 'xstate';
import { violation, type Emitted, type Message } from '../../machines/core/protocol.js';
import type { AddressSpace } from './address-space.js';
import { oneOf, type Config } from './config.js';
import { InputError } from './errors.js';
import { Broken, type Observation, type Property } from './events.js';
import { runHandler, type Occasion } from './module.js';
import { procedure } from './procedure.js';
import type { Context, Fault, Op, Platform, Program, Scenario, Store, Thread } from './program.js';
import { Stack } from './stack.js';
import { call, kindOf, nameOf } from './steps.js';
import { coreStores } from './stores.js';
import { keyOf, memo } from './values.js';

export interface WorldOptions {
  /** Variants of the kernel's machines, by kind: `{ tasklet: taskletMachine.provide(...) }`. */
  readonly machines?: Readonly<Record<string, AnyStateMachine>>;
  /** Guarantees to hold the run to. A broken one is an `assertion` violation. */
  readonly properties?: readonly Property[];
}

/** One thread's atomic step, with the choices that it makes. */
export interface Move {
  readonly thread: string;
  readonly choices: readonly number[];
}

/** An actor's next state and what it emits; null if it refuses the event. */
export type Reaction = readonly [state: unknown, ...emitted: Emitted[]] | null;

/** A machine or a store, as a pure function. */
export interface Behaviour {
  readonly machine?: AnyStateMachine;
  readonly initial: unknown;
  react(state: unknown, event: Message): Reaction;
  key(state: unknown): string;
}

/** A step that has made this many operations without a pause is taken never to end. */
export const MAX_OPS_PER_STEP = 200_000;
export const endlessStep = (stack: Stack): InputError =>
  new InputError('this loop never does anything that another thread could see', stack.site);

export const BOOT = 'boot';
export const END = 'end';

type EmitAction = { type: string; params: { event: Emitted } };

function machineBehaviour(machine: AnyStateMachine, { kernel }: Config): Behaviour {
  const [initial] = initialTransition(machine, { kernel });
  // `transition()` makes a throwaway actor, and would work out the initial snapshot every time.
  const logic = Object.create(machine, {
    getInitialSnapshot: { value: () => initial },
  }) as AnyStateMachine;
  return {
    machine,
    initial,
    react(state, event) {
      const snapshot = state as AnyMachineSnapshot;
      const [next, actions] = transition(logic, snapshot, event);
      if (next === snapshot && actions.length === 0 && !snapshot.can(event)) return null;
      const emits = (actions as unknown as EmitAction[]).filter(
        ({ type }) => type === 'xstate.emit',
      );
      return [next, ...emits.map(({ params }) => params.event)];
    },
    key: (state) =>
      keyOf([(state as AnyMachineSnapshot).value, (state as AnyMachineSnapshot).context]),
  };
}

const watcher = (property: Property): Store => ({
  initial: () => property.initial,
  reduce(state, event) {
    const next = property.observe(state, event as Observation);
    return next instanceof Broken ? [state, violation('assertion', next.reason)] : [next];
  },
});

/** A scenario on one kernel: all that either runtime needs, and no state of any run. */
export class World {
  readonly platform: Platform;
  readonly program: Program;
  readonly space: AddressSpace;
  /** The actors that hold the properties' states. */
  readonly watchers: readonly string[];
  /** The `owed` actors that any run has used. */
  readonly ledger: string[] = [];
  readonly boot: Thread;
  readonly end: Thread;
  private readonly machines: Readonly<Record<string, AnyStateMachine>>;
  readonly properties: readonly Property[];
  private readonly stores: Record<string, Store>;
  private readonly behaviours = new Map<string, Behaviour>();
  private readonly contexts = new Map<string, Context>();

  constructor(
    readonly scenario: Scenario,
    readonly config: Config,
    { machines = {}, properties = [] }: WorldOptions = {},
  ) {
    const { platform, program } = scenario.instantiate(config);
    for (const kind of Object.keys(machines))
      oneOf('a machine', kind, Object.keys(platform.machines));
    this.platform = platform;
    this.program = program;
    this.space = program.space;
    this.space.segmented = config.dedicated === true;
    this.machines = { ...platform.machines, ...machines };
    this.stores = { ...coreStores(), ...platform.stores };
    this.properties = [...new Set(properties)];
    this.watchers = this.properties.map((property, index) => {
      this.stores[`property${index}`] = watcher(property);
      return `property${index}:${property.name}`;
    });
    const conclude = procedure(END, function* () {
      for (const { routine, args } of program.finals) yield* call(routine, args);
      yield* call(platform.conclude, []);
    });
    const common = { level: 'task', role: 'background', args: [] } as const;
    this.boot = { ...common, id: BOOT, actor: 'module:driver', body: platform.boot };
    this.end = { ...common, id: END, actor: 'module:driver', body: conclude };
  }

  /** Actors of one machine share a behaviour; each store has its own. */
  behaviourOf(actor: string): Behaviour {
    const kind = kindOf(actor);
    const machine = this.machines[kind];
    if (machine) return memo(this.behaviours, kind, () => machineBehaviour(machine, this.config));
    return memo(this.behaviours, actor, () => {
      const store = this.stores[kind];
      if (!store)
        throw new InputError(
          `an event is sent to ${actor}, but no primitive has a machine of the kind ${kind}; an actor's id is kind:name`,
        );
      if (kind === 'owed') this.ledger.push(actor);
      const { reduce: react, key = keyOf } = store;
      return { initial: store.initial(nameOf(actor), this.space), react, key };
    });
  }

  watchersOf(event: Observation): string[] {
    return this.watchers.filter((_, index) => !this.properties[index].ignores?.(event));
  }

  start(thread: Thread): Stack {
    return Stack.start(this.contextOf(thread), thread.body, thread.args);
  }

  gateOf(thread: Thread): Stack | undefined {
    return thread.gate && Stack.start(this.contextOf(thread), thread.gate, []);
  }

  /** No place depends on the bounds, so what is known of the program stays good. */
  setBounds(bounds: Config['bounds']): void {
    Object.assign(this.config, { bounds });
  }

  /** The count from which a `spend` goes past its bound. */
  limitOf({ bound, exceeds }: Op & { op: 'spend' }): number {
    return exceeds ? 0 : this.config.bounds[bound];
  }

  allows(fault: Pick<Fault, 'kind'>): boolean {
    return this.config.allow.includes(fault.kind);
  }

  private contextOf(self: Thread): Context {
    const { config, space, program } = this;
    return memo(this.contexts, self.id, () => ({ self, config, space, program }));
  }
}

export function faultOf(actor: string, { kind, message }: Emitted & { type: 'violation' }): Fault {
  const name = nameOf(actor);
  if (!kindOf(actor).startsWith('property'))
    return { kind, message: message.replaceAll('$name', () => name), object: name };
  return { kind, message: `${name}: ${message}`, whole: true, property: name };
}

/** The object whose handler a thread of the kernel's is running. Which such thread it is, is chance. */
function jobOf({ role }: Thread, stack: Stack): string | undefined {
  for (let at = stack.caller; at && role === 'service'; at = at.caller)
    if (at.op.op === 'call' && at.op.routine === runHandler)
      return (at.op.args[2] as Occasion).object ?? undefined;
  return undefined;
}

/** What a `spend` counts, in the words of a verdict, and the key of its counter. */
export function tallyOf(op: Op & { op: 'spend' }, thread: Thread, stack: Stack): [string, string] {
  if (op.what) return [op.what, `${op.bound} ${op.what}`];
  const what = `${stack.call?.routine.name ?? thread.id}() at line ${stack.site?.line}`;
  return [what, `${op.bound} ${what} ${stack.site?.file} ${jobOf(thread, stack) ?? thread.id}`];
}
