/**
 * Tells a run of today's model as format 1 would have. Its fingerprint hashed the start of each
 * handler, and each call and access with its values, also those that a header function made.
 */
import { KTIME_AT_LOAD } from '../../../linux/time/ticks.js';
import { keyOf, type Value } from '../../../engine/values.js';
import type { Deed } from '../story.js';
import { RELEASED_CALLS } from './names.js';
import { withTimerFields } from './timer-fields.js';

export type Call = Deed & { type: 'call' | 'return' };

export const isCall = (deed: Deed): deed is Call => deed.type === 'call' || deed.type === 'return';

/** Calls that had another name, or fewer arguments. */
const OLD_FORMS: Readonly<Record<string, readonly [name: string, count: number]>> = {
  __get_free_pages: ['kmalloc', 3],
  add_device: ['add_device', 4],
  add_wait_queue: ['add_wait_queue', 1],
  add_wait_queue_exclusive: ['add_wait_queue_exclusive', 1],
  current: ['current', 0],
  down_killable: ['down_interruptible', 1],
  fatal_signal_pending: ['signal_pending', 0],
  finish_wait: ['finish_wait', 1],
  free_pages: ['kfree', 1],
  kmem_cache_alloc: ['kmalloc', 3],
  kmem_cache_free: ['kfree', 1],
  kvfree: ['kfree', 1],
  kvmalloc: ['kmalloc', 3],
  mutex_lock_killable: ['mutex_lock_interruptible', 1],
  prepare_to_wait: ['prepare_to_wait', 2],
  prepare_to_wait_exclusive: ['prepare_to_wait_exclusive', 2],
  raw_smp_processor_id: ['smp_processor_id', 0],
  rcu_read_lock: ['preempt_disable', 0],
  rcu_read_unlock: ['preempt_enable', 0],
  remove_wait_queue: ['remove_wait_queue', 1],
  schedule: ['schedule', 0],
  schedule_timeout_killable: ['schedule_timeout_interruptible', 1],
  vfree: ['kfree', 1],
  vmalloc: ['kmalloc', 3],
  wait_for_completion_killable: ['wait_for_completion_interruptible', 1],
  wait_for_completion_killable_timeout: ['wait_for_completion_interruptible_timeout', 2],
};

/** Pointers to what the kernel hands out, from before each had a block of its own. */
const OLD_POINTERS: readonly (readonly [RegExp, (part: string) => Value])[] = [
  [/^the mapping of [^+]*(.*)/, (offset) => 0x800000 + Number(offset)],
  [/^the \w+ region /, () => '__granted'],
  [/^the kobject (.*)/, (name) => `"/sys/kernel/${name}"`],
  [/^the class /, () => '__class'],
  [/^the device /, () => '__device'],
  [/^the entry (.*)/, (path) => `"${path}"`],
];

function oldValue(value: Value): Value {
  if (Array.isArray(value)) return value.map(oldValue);
  if (typeof value !== 'string') return value;
  const [pattern, old] = OLD_POINTERS.find(([each]) => each.test(value)) ?? [];
  return old ? old(pattern!.exec(value)![1]) : value;
}

/** Values that the C headers now give otherwise, which no call would show. */
const REMODELLED =
  /\b(ktime_get\w*|get\w*(timeofday|seconds)|data_race|pr_de(bug|vel)|CONFIG_\w+)\b/;
const PARAMETER = /\bmodule_param(?:_named\s*\(\s*\w+\s*,|\s*\()\s*(\w+)/g;
const WAIT_ENTRY =
  /\b(?:DEFINE_WAIT\s*\(|DECLARE_WAITQUEUE\s*\(|wait_queue(?:_entry)?_t\s)\s*(\w+)/g;

const ALLOCATES = /alloc$|^memset$/;
/** These have grown, and so has any struct of the driver's that holds one. */
const GROWN = /\bstruct\s+(cdev|miscdevice|kobject|device)\s+\w+\s*[;,[]/;
const MAX_GROWTH = 128;

type Rewrite = (call: Call) => Call | undefined;

const withValues = (call: Call, change: (value: Value) => Value): Call => ({
  ...call,
  args: call.args.map(change),
  result: change(call.result),
});

/** The clocks began at zero. */
const sinceLoad: Rewrite = (call) =>
  withValues(call, (value) =>
    typeof value === 'number' && value >= KTIME_AT_LOAD ? value - KTIME_AT_LOAD : value,
  );

const shrunk =
  (size: number, by: number): Rewrite =>
  (call) =>
    ALLOCATES.test(call.name)
      ? { ...call, args: call.args.map((value) => (value === size ? size - by : value)) }
      : call;

function textOf(deeds: readonly Deed[], rewrite: Rewrite = (call) => call): string {
  const lines = deeds.flatMap((deed) => {
    if (deed.type === 'enter') return `${deed.thread} ${deed.handler}`;
    const call = isCall(deed) ? rewrite(deed) : undefined;
    return call ? `${call.name} ${keyOf([call.args, call.result])}` : [];
  });
  return lines.join('\n');
}

export class Reteller {
  private readonly isRemodelled: boolean;
  private readonly embedsGrown: boolean;
  private readonly parameters: ReadonlySet<Value>;
  private readonly waitEntries: ReadonlySet<string>;

  /** `source` is a C driver's text. */
  constructor(source = '') {
    const namesIn = (pattern: RegExp): Set<string> =>
      new Set([...source.matchAll(pattern)].map(([, name]) => name));
    this.isRemodelled = REMODELLED.test(source);
    this.embedsGrown = GROWN.test(source);
    this.parameters = namesIn(PARAMETER);
    this.waitEntries = namesIn(WAIT_ENTRY);
  }

  /** Whether format 1 knew nothing of this call. */
  isNew(deed: Deed): boolean {
    if (!isCall(deed)) return false;
    const { name, args } = deed;
    if (name === 'local') return this.waitEntries.has(/\w*/.exec(String(args[0]))![0]);
    if (name === 'remove_device') return /^(class|device)_/.test(String(args[0]));
    if (name === 'might_sleep') return args[0] === 'kmem_cache_destroy';
    return !RELEASED_CALLS.has(name) && !Object.hasOwn(OLD_FORMS, name);
  }

  /** A parameter that the driver never changed was a constant. */
  readsParameter(deed: Deed): boolean {
    return isCall(deed) && deed.name === 'read' && this.parameters.has(deed.args[0]);
  }

  /** Whether these deeds go through a part of the model that `stories` may not do justice to. */
  mayDiffer(deeds: readonly Deed[]): boolean {
    const isChanged = (deed: Deed): boolean =>
      this.isNew(deed) ||
      this.readsParameter(deed) ||
      (isCall(deed) && Object.hasOwn(OLD_FORMS, deed.name));
    return this.isRemodelled || deeds.some(isChanged);
  }

  /** The ways in which format 1 may have told these deeds, the likeliest first. */
  *stories(deeds: readonly Deed[]): Generator<string> {
    const told = withTimerFields(deeds).flatMap((deed): Deed | [] => {
      if (!isCall(deed)) return deed;
      if (this.isNew(deed)) return [];
      const [name, count] = Object.hasOwn(OLD_FORMS, deed.name)
        ? OLD_FORMS[deed.name]
        : [deed.name];
      const result = name === 'remove_device' ? undefined : deed.result;
      return withValues({ ...deed, name, args: deed.args.slice(0, count), result }, oldValue);
    });
    const folded = told.filter((deed) => !this.readsParameter(deed));
    for (const story of folded.length < told.length ? [folded, told] : [told]) {
      yield textOf(story);
      if (this.isRemodelled) yield textOf(story, sinceLoad);
      if (!this.embedsGrown) continue;
      const sizes = story.flatMap((deed) =>
        isCall(deed) && ALLOCATES.test(deed.name) ? deed.args.slice(1, 2) : [],
      );
      for (const size of new Set(sizes.filter((value) => typeof value === 'number')))
        for (let by = 8; by <= MAX_GROWTH && by < size; by += 8)
          yield textOf(story, shrunk(size, by));
    }
  }
}
