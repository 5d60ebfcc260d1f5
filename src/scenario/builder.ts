/** Collects what a TypeScript scenario declares into a program, for any kernel. */
import {
  AddressSpace,
  type Address,
  type Block,
  type Cell,
  type Layout,
} from '../engine/address-space.js';
import { owe } from '../engine/allocation.js';
import { Caveats } from '../engine/caveats.js';
import { MAX_CPUS, wholeNumber, type Config } from '../engine/config.js';
import { InputError, type Site } from '../engine/errors.js';
import { procedure } from '../engine/procedure.js';
import type { Invocation, Program, Routine, TaskDeclaration } from '../engine/program.js';
import { memo, type Value } from '../engine/values.js';
import { type Call } from './calls.js';
import { Handler, type Body, type Codec } from './handler.js';
import {
  KernelObject,
  Pointer,
  STRUCT_SIZE,
  Struct,
  StructType,
  WORD,
  type Data,
  type Setup,
} from './handles.js';

export interface Placed<T = unknown> {
  /** The struct, or the type of struct, that the object lives in and dies with. */
  readonly in?: Struct<T> | StructType<T> | (unknown extends T ? Pointer : never);
  /** False leaves the object for the scenario to initialise. One in a type always is. */
  readonly init?: boolean;
}

const OBJECT_SIZE = 2 * WORD;
const RESERVED =
  /^(boot|end|insmod|rmmod|other|(softirq|swapper|ksoftirqd|kworker|events|irq\d*|dpc|worker|System)\/.*)$/;

const oweHeap = procedure('heap', function* ({ program }, block: string) {
  if (program.exit) yield* owe(`${block} is never freed`);
});

export class ProgramBuilder implements Program, Codec {
  readonly space = new AddressSpace();
  readonly caveats = new Caveats();
  readonly statics: Invocation[] = [];
  readonly tasks: TaskDeclaration[] = [];
  readonly users: TaskDeclaration[] = [];
  readonly finals: Invocation[] = [];
  init?: Invocation;
  exit?: Invocation;
  built = false;
  /** The line of the declaration in progress. */
  site!: Site;
  /** Builds the scenario again, with JavaScript variables of its own. */
  rebuild!: () => ProgramBuilder;
  private readonly handlers = new Map<string, Handler>();
  private readonly names = new Set<string>();
  private readonly types = new Map<string, StructType<unknown>>();
  private readonly pointers = new Map<Address, Pointer>();

  constructor(readonly config: Config) {}

  routine(name: string): Routine {
    const handler = this.handlers.get(name);
    if (!handler) throw new InputError(`there is no handler called ${name}`);
    return handler;
  }

  unreached(): string[] {
    return [...this.handlers.values()].filter(({ started }) => !started).map(({ name }) => name);
  }

  audit(): void {
    for (const [name, handler] of this.handlers) {
      if (!handler.started) continue;
      const twin = this.rebuild();
      // The twin is handed pointers to blocks that only a run has allocated.
      for (const block of this.space.blocks) twin.space.declare(block);
      handler.audit(twin.handlers.get(name)!);
    }
  }

  encode(value: unknown): Value {
    if (value instanceof Pointer) {
      if (!this.space.blockAt(value.address))
        throw new InputError('this was declared in a type: say which, with .of(struct)');
      return value.address;
    }
    if (Array.isArray(value)) return value.map((item) => this.encode(item));
    if (value === null || !['object', 'function', 'symbol'].includes(typeof value))
      return value as Value;
    throw new InputError(
      'only numbers, strings, booleans, null and what the scenario declared can be passed on',
    );
  }

  decode(value: Value): unknown {
    const block = this.space.blockAt(value);
    if (!block) return value;
    return memo(this.pointers, value as Address, () => {
      const type = this.types.get(block.name.replace(/[@#].*$/, ''));
      return type && block.base === value
        ? new Struct(block.base, type)
        : new Pointer(value as Address);
    });
  }

  checkName(name: string, space = ''): string {
    if (typeof name !== 'string' || !/^[^#@\p{Cc}]{1,100}$/u.test(name) || RESERVED.test(name))
      throw new InputError(
        `${JSON.stringify(name)} cannot be a name: it is reserved, empty, too long, or has # or @`,
      );
    if (this.names.has(space + name)) throw new InputError(`two things are called ${name}`);
    this.names.add(space + name);
    return name;
  }

  /** Declares a handler. `adapt` turns the kernel's arguments into the ones that it is given. */
  handler(
    name: string,
    code: (...args: never[]) => unknown,
    adapt?: (run: Body, ...args: never[]) => Call<unknown>,
  ): Handler {
    if (Object.prototype.toString.call(code) !== '[object GeneratorFunction]')
      throw new InputError(`the handler of ${name} must be a generator: function* () { ... }`);
    const body = code as Body;
    const run: Body = adapt ? (...args) => adapt(body, ...args) : body;
    const handler = new Handler(this.checkName(name, '#'), this.site, run, this);
    this.handlers.set(name, handler);
    return handler;
  }

  thread(
    name: string,
    body: Body,
    cpu: number | undefined,
    adapt?: Parameters<ProgramBuilder['handler']>[2],
  ): TaskDeclaration {
    if (cpu !== undefined) wholeNumber('cpu', cpu, 0, Math.min(MAX_CPUS, this.config.cpus) - 1);
    return { name, routine: this.handler(name, body, adapt), args: [], cpu };
  }

  remember<P extends Pointer>(pointer: P): P {
    this.pointers.set(pointer.address, pointer);
    return pointer;
  }

  /** A static block that holds these values from the start. */
  variable(name: string, values: readonly Data[], path?: Layout['path']): Block {
    const cells = values.map((value, index): Cell => [WORD * index, WORD, this.encode(value)]);
    return this.space.declare({
      name: this.checkName(name),
      storage: 'static',
      size: WORD * values.length,
      cells,
      path,
    });
  }

  /** A type of struct. With `exists`, its first block is there from the start. */
  type<T>(
    name: string,
    fields: Record<string, Data>,
    storage: 'static' | 'heap',
    exists: boolean,
  ): StructType<T> {
    const type = new StructType<T>(this.checkName(name));
    const cells = Object.entries(fields).map(([field, value]): Cell => [
      type.add(field, WORD),
      WORD,
      this.encode(value),
    ]);
    type.block = this.space.declare({
      name,
      storage,
      path: type.path,
      cells,
      size: exists ? STRUCT_SIZE : undefined,
    });
    this.types.set(name, type);
    if (exists && storage === 'heap') this.statics.push({ routine: oweHeap, args: [name] });
    return type;
  }

  /** Declares a kernel object. `initialise` gives the call that sets it up before the run. */
  object<Kind extends string>(
    kind: Kind,
    name: string,
    options: Placed,
    setup: Setup,
    initialise: (address: Address) => readonly [Routine, ...Value[]],
  ): KernelObject<Kind> {
    const home = options.in;
    if (home && !(home instanceof Struct || home instanceof StructType))
      throw new InputError(`${name} can only be in a struct, or a type of struct`);
    const offset = home && (home instanceof Struct ? home.type : home).add(name, OBJECT_SIZE);
    if (home instanceof StructType) return new KernelObject(0, kind, { ...setup, offset });
    const address = home ? home.address + offset! : this.variable(name, [0, 0]).base;
    const [routine, ...args] = initialise(address);
    if (options.init !== false) this.atBoot(routine, ...args);
    return this.remember(new KernelObject(address, kind, { ...setup, offset }));
  }

  /** The struct that an object lives in, for its handler. */
  containerOf(object: Pointer): unknown {
    const container = this.decode(this.space.blockAt(object.address)!.base);
    return container instanceof Struct ? container : undefined;
  }

  /** Makes a call before the run begins. */
  atBoot(routine: Routine, ...args: Value[]): void {
    this.statics.push({ routine: this.declaredHere(routine, args), args: [] });
  }

  /** A static initialiser whose errors name the line of its declaration. */
  declaredHere(routine: Routine, args: readonly Value[]): Routine {
    const { start } = procedure('declaration', function* () {
      yield { op: 'call', routine, args };
    });
    return { name: routine.name, site: this.site, start };
  }
}
