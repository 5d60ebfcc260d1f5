/**
 * What the runtimes execute. A routine is a deterministic function from results to the next
 * operation; kernel procedures, generator handlers and C functions all implement it.
 */
import type { AnyMachineSnapshot, AnyStateMachine } from 'xstate';
import type { Emitted, Message, ViolationKind } from '../../machines/core/protocol.js';
import type { Address, AddressSpace } from './address-space.js';
import type { Caveats } from './caveats.js';
import type { BoundName, Config } from './config.js';
import type { Site } from './errors.js';
import type { Value } from './values.js';

export interface Routine {
  readonly name: string;
  /** Set on the driver's own code, and only there: where it is defined. */
  readonly site?: Site;
  /** The pause that comes first when a driver calls this routine. */
  readonly entry?: Pause;
  /** Set on a busy wait. It comes first in a loop that is known not to count its turns. */
  readonly turn?: Routine;
  /** How a driver's call reads in a report; `result` is absent until it returns. Null hides it. */
  readonly show?: (args: readonly Value[], result: Value, space: AddressSpace) => string | null;
  /**
   * It tells neither CPUs nor threads apart: it takes and gives no CPU's number and no task. While a
   * driver makes only such calls, the search may rename CPUs.
   */
  readonly symmetric?: boolean;
  /** It takes an expiry, so a reading of the clock just before it is only for that. */
  readonly armsTimer?: boolean;
  /** On a reading of the clock: a cheaper one for before `armsTimer`, and a result to try it with. */
  readonly beforeArming?: readonly [Routine, Value];
  /** Changes how its caller goes on, as a call does that opens a section with rules of its own. */
  readonly continuation?: (next: Place) => Place;
  /** How the driver's own code would name a pointer that it is given, by that parameter's type. */
  readonly nameArgument?: (index: number, address: Address) => string | undefined;
  start(args: readonly Value[], k: Context): Place;
}

/** A point in a routine. Equal states must be the same object, or loops will not close. */
export interface Place {
  readonly op: Op;
  next(result: Value): Place;
}

export type Op =
  | Call
  | { readonly op: 'return'; readonly value: Value }
  /** A tail call forgets the way here, so that a loop can close; `unwind` forgets every caller. */
  | ({ readonly op: 'jump'; readonly unwind?: boolean } & Invocation)
  | { readonly op: 'send'; readonly to: string; readonly event: Message }
  | { readonly op: 'choose'; readonly count: number }
  | Pause
  /** This step cannot happen now. `on` is the actor that is in the way. */
  | { readonly op: 'refuse'; readonly on?: string }
  | { readonly op: 'spawn'; readonly thread: Thread }
  /** Counts towards a bound. Without `what`, each call site of each thread has its own count. */
  | {
      readonly op: 'spend';
      readonly bound: BoundName;
      readonly what?: string;
      readonly exceeds?: boolean;
    }
  | { readonly op: 'pace'; readonly pace: Pace }
  | { readonly op: 'fail'; readonly fault: Fault; readonly fatal: boolean }
  | { readonly op: 'note'; readonly note: Note }
  /** Records a use of a resource; it is shared once it has two users, or one anonymous user. */
  | { readonly op: 'share'; readonly resource: string; readonly by?: string }
  /** Gives the ids of the other threads that are inside the driver's code. */
  | { readonly op: 'census' }
  /** Gives the leaks that are owed, in order. */
  | { readonly op: 'leaks' };

/** Drivers only ever call and return. Their calls carry a site. */
export interface Call {
  readonly op: 'call';
  readonly routine: Routine;
  readonly args: readonly Value[];
  readonly site?: Site;
  /** Every loop around it counts its turns, so its waits are held to `turns`, not `repeats`. */
  readonly counted?: boolean;
}

/** Ends an atomic step. `merge` says when the reduced search may run straight through it. */
export interface Pause {
  readonly op: 'pause';
  /**
   * - `never`
   * - `entry`: after a `lead` step.
   * - `lead`: like `entry`; and the step that follows can always be put off until the next one.
   * - `soft`: nothing can tell whether another thread ran here.
   * - `eager`: taking the next step sooner takes nothing from others, so it comes before theirs.
   * - `private`: as long as no other thread is seen to contend for `access`, if it has one.
   * - `always`: not a pause at all; it only declares `access`.
   */
  readonly merge: 'never' | 'entry' | 'lead' | 'soft' | 'eager' | 'private' | 'always';
  /** Once this resource is shared, `merge` becomes `never`. */
  readonly unless?: string;
  readonly access?: Access;
}

export interface Access {
  readonly address: Address;
  readonly size: number;
  readonly write: boolean;
  /** A data race needs one `plain` side; the kernel's own accesses are never part of one. */
  readonly mode: 'plain' | 'marked' | 'kernel';
}

/** What a step is waiting for, beyond a CPU. */
export interface Pace {
  /** A natural run takes the step when nothing else can move, the earliest first. */
  readonly at: number;
  /** The step need never happen: an interrupt, a signal. */
  readonly optional?: boolean;
  /** The step ends a sleep, so a loop through it is not spinning. */
  readonly rests?: boolean;
  /** Of the steps past the bounds, this one is taken only when the others lead nowhere. */
  readonly last?: boolean;
}

/** A violation as its cause sees it. `message` continues a sentence about the running handler. */
export type Fault = {
  readonly kind: ViolationKind;
  readonly message: string;
  /** The block whose earlier release is the other side of the race. */
  readonly freed?: string;
  /** The thread that is the other side of the race. */
  readonly thread?: string;
  /** The name of the object whose machine reported it. */
  readonly object?: string;
  /** `message` is a whole sentence. */
  readonly whole?: boolean;
  readonly property?: string;
};

/** Something for observers to see. It changes no state. */
export type Note =
  | {
      readonly type: 'enter' | 'exit';
      readonly handler: string;
      readonly site?: Site;
      /** `task`, `tasklet`, `timer`, `work`, `dpc`... */
      readonly kind: string;
      /** The actor on whose behalf the handler runs, such as `timer:poll`. */
      readonly object: string | null;
      readonly cpu: number | null;
      readonly args: readonly Value[];
      readonly time: number;
    }
  | { readonly type: 'placed'; readonly cpu: number }
  | { readonly type: 'free'; readonly block: string }
  | { readonly type: 'unload' }
  | { readonly type: 'log'; readonly text: string; readonly time: number };

export interface Thread {
  /** Readable and unique; it determines every other field. */
  readonly id: string;
  /** What the thread's events come from in an inspector. */
  readonly actor: string;
  readonly level: 'task' | 'softirq' | 'hardirq';
  /**
   * - `foreground` must end for a run to be complete.
   * - `background` may loop for ever if it sleeps, but may not be stuck.
   * - `resident` may also stay asleep for ever.
   * - `service` is like `background`, but starts over when it returns. Spawning one only makes it
   *   known, so an idle one is no part of the state; its first step must refuse if it has no work.
   */
  readonly role: 'foreground' | 'background' | 'resident' | 'service';
  /** A thread that has always ended before this one begins. */
  readonly follows?: string;
  /** It deals with the whole driver, as the loader does, and belongs to no one part of it. */
  readonly central?: boolean;
  /** It may end without returning, so its local variables are listed for `popAllLocals`. */
  readonly unwinds?: boolean;
  /** An unload waits for its handlers, so nothing can catch one just before it returns. */
  readonly awaited?: boolean;
  /** The CPU that the thread never leaves. */
  readonly cpu?: number;
  /** If the kernel has one such thread for each CPU: that CPU's. */
  readonly onCpu?: (cpu: number) => Thread;
  /** Runs before each step: refuses if the thread has no CPU; gives the CPU, or null for any. */
  readonly gate?: Routine;
  readonly body: Routine;
  readonly args: readonly Value[];
}

/** What a kernel procedure knows without asking a machine. It never changes during a run. */
export interface Context {
  readonly self: Thread;
  readonly config: Config;
  readonly space: AddressSpace;
  readonly program: Program;
}

/** Plain state that needs no chart, such as memory. A null result refuses the event. */
export interface Store<State = unknown> {
  initial(name: string, space: AddressSpace): State;
  reduce(state: State, event: Message): readonly [State, ...Emitted[]] | null;
  /** Text that is equal exactly for equal states. By default it spells the whole state. */
  key?(state: State): string;
}

export interface Invocation {
  readonly routine: Routine;
  readonly args: readonly Value[];
}

export interface TaskDeclaration extends Invocation {
  readonly name: string;
  readonly cpu?: number;
}

/** A driver, from TypeScript or from C. */
export interface Program {
  readonly space: AddressSpace;
  /** Finds a handler by the name that the driver passed to the kernel. */
  routine(name: string): Routine;
  /** Static initialisers. They run before anything else, as one step, and may not choose. */
  readonly statics: readonly Invocation[];
  /** Loading fails if `init` returns a negative number. */
  readonly init?: Invocation;
  readonly exit?: Invocation;
  /** Kernel tasks. They start once `init` has succeeded, and `exit` may run beside them. */
  readonly tasks: readonly TaskDeclaration[];
  /** User processes. They start with the load, and hold the module with `open_device`. */
  readonly users: readonly TaskDeclaration[];
  /** Checks on the end of each completed run. */
  readonly finals: readonly Invocation[];
  /** The driver's functions that have not been started. */
  unreached(): readonly string[];
  readonly caveats: Caveats;
  /** Called before a verdict is given; throws if the program turned out to be unfit. */
  audit?(): void;
}

/** Where a kernel's state mentions CPUs, so that the search can renumber them. */
export interface CpuNaming {
  /** The context fields that hold a CPU's number. None may do so in an initial state. */
  readonly fields: readonly string[];
  /** The actors and resources that belong to a CPU, in the same order for every CPU. */
  readonly namedAfterCpu: (cpu: number) => readonly string[];
  /** Those that belong to a thread. Where there are none, the driver's threads are never renamed. */
  readonly namedAfterThread: (id: string) => readonly string[];
  /** The thread that runs the init routine, which may make any call. */
  readonly loader: string;
}

/** What the modular search must know of a kernel that can run on dedicated CPUs. */
export interface Dedication {
  /** The machines whose primitives allow for that. */
  readonly kinds: readonly string[];
  /** Whether a task can get the CPU between two runs of a handler that requeues itself. */
  readonly handlersYield: boolean;
  /**
   * 0 if anything can take the thread's CPU from it. The higher, the less can; and whatever does
   * interrupt a thread has a higher level than that thread.
   */
  maskLevel(thread: Thread, snapshotOf: (actor: string) => AnyMachineSnapshot): number;
}

/** A violation, and how the run came to it. */
export interface Story {
  readonly kind: ViolationKind;
  readonly message: string;
  /** The names of the driver's calls, in order. */
  readonly calls: readonly string[];
  /** The names of the calls that the threads at fault are in. */
  readonly standsIn: readonly string[];
  /** What the handlers that the message names were run as: `timer`, `work`... */
  readonly handlers: readonly string[];
}

/** A kernel. Actor ids are `kind:name`, and `machines` and `stores` are keyed by kind. */
export interface Platform {
  readonly machines: Readonly<Record<string, AnyStateMachine>>;
  readonly stores?: Readonly<Record<string, Store>>;
  /** Runs the static initialisers and spawns the first threads. */
  readonly boot: Routine;
  /** Looks for leaks at the end of a completed run, after the program's own checks. */
  readonly conclude: Routine;
  readonly ticksPerSecond: number;
  /** Absent where the kernel itself treats CPUs differently. */
  cpuNaming?(config: Config): CpuNaming | undefined;
  dedication?(config: Config): Dedication | undefined;
  /** One line of advice. */
  hint(story: Story): string | undefined;
}

/** What users hand to `run`, `check` and `replay`. */
export interface Scenario {
  readonly name: string;
  /** The kernels that it can run on; the first is the default. */
  readonly kernels: readonly Config['kernel'][];
  /** The scenario's own defaults, which options override. */
  readonly defaults?: Partial<Pick<Config, 'cpus' | 'preempt'>> & {
    readonly bounds?: Partial<Config['bounds']>;
  };
  /** @internal The texts and options that a C driver was compiled from. */
  readonly sources?: readonly string[];
  /** @internal */
  instantiate(config: Config): { readonly platform: Platform; readonly program: Program };
}
