/**
 * A driver may assign to a timer's `function` and `data`. The headers of format 1 noticed that by
 * keeping copies, and comparing them at each arming. This puts those accesses back into a run.
 */
import type { Value } from '../../../engine/values.js';
import type { Deed } from '../story.js';

type Call = Deed & { type: 'call' | 'return' };
type Told = readonly [name: string, args: readonly Value[], result?: Value];

const READY = 0x7157;
export const ARMS = /^(mod|add)_timer/;

class Timer {
  /** The copies. */
  private noted: readonly Value[] = [];

  /** `path` names its fields, and `memory` has what was last written to each. */
  constructor(
    private readonly name: Value,
    private readonly path: string,
    private readonly hasData: boolean,
    private readonly memory: Map<Value, Value>,
  ) {}

  private access(field: string): [name: Value, size: number] {
    const isShort = !this.hasData && (field === 'flags' || field === '__ready');
    return [field === '__function' ? this.name : `${this.path}.${field}`, isShort ? 4 : 8];
  }

  private valueOf(field: string): Value {
    return this.memory.get(this.access(field)[0]) ?? 0;
  }

  private read(field: string, mode = 'marked', value = this.valueOf(field)): Told {
    return ['read', [...this.access(field), mode], value];
  }

  write(field: string, value: Value): Told {
    return ['write', [...this.access(field), value, 'marked']];
  }

  note(handler: Value, data: Value): Told[] {
    this.noted = [handler, this.hasData ? data : 0];
    return ['__function', '__data', '__ready'].map((field, at) =>
      this.write(field, this.noted[at] ?? READY),
    );
  }

  arm(): Told[] {
    const second = this.hasData ? 'data' : 'flags';
    const [handler, value] = ['function', second].map((field) => this.valueOf(field));
    const told = [
      this.read('__ready', 'marked', READY),
      this.read('function'),
      this.read('__function', 'marked', this.noted[0]),
    ];
    if (handler === this.noted[0]) {
      if (this.hasData) told.push(this.read('data'));
      told.push(this.read('__data', 'marked', this.noted[1]));
      if (!this.hasData || value === this.noted[1]) return told;
    }
    return [
      ...told,
      this.read('function', 'plain'),
      this.read(second, 'plain'),
      [this.hasData ? 'setup_timer' : 'timer_setup', [this.name, handler, value]],
      this.write(second, value),
      this.write('function', handler),
      ...this.note(handler, value),
    ];
  }
}

/** Whether the deed is one beside which format 1 may have had such accesses. */
export const touchesTimer = (deed: Deed): boolean =>
  'name' in deed &&
  (deed.name === 'bind_fields' || ARMS.test(deed.name) || /\.expires$/.test(String(deed.args[0])));

export function withTimerFields(deeds: readonly Deed[]): readonly Deed[] {
  const memory = new Map<Value, Value>();
  const setUp = new Map<Value, readonly Value[]>();
  /** By their names, and by those of their `expires`. */
  const timers = new Map<Value, Timer>();
  const story: Deed[] = [];
  const tell = (like: Call, told: readonly Told[]): Deed[] =>
    told.flatMap(([name, args, result]) => [
      { ...like, type: 'call', name, args, result: undefined },
      { ...like, type: 'return', name, args, result },
    ]);

  for (const [at, deed] of deeds.entries()) {
    const last = story.findLastIndex(({ thread }) => thread === deed.thread);
    if (deed.type !== 'call') {
      story.push(deed);
      continue;
    }
    const { name, args } = deed as Call;
    if (name === 'write') memory.set(args[0], args[2]);
    if (name === 'timer_setup' || name === 'setup_timer') setUp.set(args[0], args.slice(1));
    if (name === 'bind_fields' && args[0] === 'timer') {
      const path = String(args[2]).replace(/\.function$/, '');
      const timer = new Timer(args[1], path, Boolean(args[3]), memory);
      const [handler, second] = setUp.get(args[1]) ?? [];
      timers.set(args[1], timer).set(`${path}.expires`, timer);
      if (!args[3] && !memory.has(`${path}.flags`)) {
        memory.set(`${path}.flags`, second);
        story.splice(last - 1, 0, ...tell(deed, [timer.write('flags', second)]));
      }
      story.push(...tell(deed, timer.note(handler ?? 0, second)));
    }
    const before = story[last] as Call | undefined;
    const isExpiry = /\.expires$/.test(String(args[0])) && args.at(-1) === 'marked';
    const followsExpiry = before?.args.at(-1) === 'marked' && touchesTimer(before);
    const timer = isExpiry || (ARMS.test(name) && !followsExpiry) ? timers.get(args[0]) : undefined;
    const returns = timer && deeds.slice(at + 1).some(({ thread }) => thread === deed.thread);
    if (!timer) story.push(deed);
    else {
      // The thread came to the first access, and was seen to, before any other thread could run.
      const [first, ...rest] = tell(deed, timer.arm());
      story.splice(last + 1, 0, first);
      if (returns) story.push(...rest, deed);
    }
  }
  return story;
}
