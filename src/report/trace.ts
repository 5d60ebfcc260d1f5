/** A live run's events as rows: one thing that happened, on one CPU. */
import type { Standing } from '../runtime/diagnosis.js';
import type { KernelEvent } from '../runtime/events.js';
import type { Config } from '../engine/config.js';
import type { CallEvent, Violation } from '../engine/events.js';
import type { Site } from '../engine/errors.js';
import type { Fault } from '../engine/program.js';
import { nameOf } from '../engine/steps.js';
import { range } from '../engine/values.js';

export interface Row {
  /** The number of the step, from 1. */
  readonly step: number;
  readonly cpu: number;
  readonly thread: string;
  /** How many handlers this one has interrupted on its CPU. */
  readonly depth: number;
  readonly text: string;
  readonly site?: Site;
  /** `inner` rows are the kernel's own steps. */
  readonly type: 'call' | 'enter' | 'exit' | 'inner' | 'state';
  /** `here` is the violation, and `other` the other side of it. */
  readonly mark?: 'here' | 'other';
  /** @internal Which of the run's events began it. */
  readonly eventIndex: number;
}

export interface Trace {
  readonly cpus: number;
  readonly rows: readonly Row[];
}

const UNLOAD = '#code';
const ACTIVATING = /^(MOD|ADD|SCHEDULE|QUEUE|DELAY|LOCK|TRYLOCK|INSERT|SET)/;

type StepEvent = KernelEvent & { type: 'step' };
type Draft = { -readonly [Field in keyof Row]: Row[Field] };

/**
 * A pre-emptible task is on no CPU in the model. It is drawn on the one where it can stay longest
 * without moving, and if possible has to itself.
 */
function cpusOfSteps(events: readonly KernelEvent[], cpus: number): Map<StepEvent, number> {
  const options = new Map<StepEvent, readonly number[]>();
  let step!: StepEvent;
  for (const event of events) {
    if (event.type === 'step')
      options.set((step = event), event.cpu === null ? event.available : [event.cpu]);
    if (event.type === 'placed') options.set(step, [event.cpu]);
  }
  const steps = [...options.keys()];
  const placed = new Map<StepEvent, number>();
  const last = new Map<string, number>();
  const users = range(cpus).map(
    (cpu) =>
      new Set(
        steps
          .filter((other) => options.get(other)!.join() === `${cpu}`)
          .map(({ thread }) => thread),
      ),
  );
  for (const [at, current] of steps.entries()) {
    const { thread } = current;
    const possible = options.get(current)!;
    const stay = (cpu: number): number => {
      const move = steps.findIndex(
        (other, i) => i > at && other.thread === thread && !options.get(other)!.includes(cpu),
      );
      return move < 0 ? steps.length : move;
    };
    const crowd = (cpu: number): number =>
      [...users[cpu]].filter((other) => other !== thread && other !== 'insmod').length;
    let cpu = last.get(thread);
    if (cpu === undefined || !possible.includes(cpu))
      [cpu = 0] = possible.toSorted((a, b) => stay(b) - stay(a) || crowd(a) - crowd(b));
    if (current.index > 0) users[cpu].add(thread);
    last.set(thread, cpu);
    placed.set(current, cpu);
  }
  return placed;
}

/** A call gets its row when it first does something. */
type OpenCall = { readonly event: CallEvent; row?: Draft };

class Tracer {
  readonly rows: Draft[] = [];
  private step!: StepEvent;
  private cpu = 0;
  private eventIndex = -1;
  /** By CPU: the handlers in progress, innermost last. */
  private readonly nests = new Map<number, StepEvent[]>();
  private readonly calls = new Map<string, OpenCall[]>();
  private readonly activations = new Map<string, Draft | undefined>();
  private readonly frees = new Map<string, Draft>();

  constructor(private readonly placed: Map<StepEvent, number>) {}

  see(event: KernelEvent): void {
    this.eventIndex++;
    if (event.type === 'step') return this.begin(event);
    if (this.step.index === 0 && event.type !== 'violation') return;
    const calls = this.calls.get(event.thread) ?? [];
    this.calls.set(event.thread, calls);
    switch (event.type) {
      case 'call':
        return void calls.push({ event });
      case 'return':
        return this.finishCall(calls.pop()!, event);
      case 'enter': {
        this.rowOf(calls.at(-1));
        const { handler, kind, site } = event;
        return void this.add(
          'enter',
          `${handler}() starts${/^(task|init|exit|user)$/.test(kind) ? '' : ` as ${kind}`}`,
          site,
        );
      }
      case 'exit':
        return void this.add('exit', `${event.handler}() returns`);
      case 'free':
        return void this.frees.set(
          event.block,
          this.rowOf(calls.at(-1)) ?? this.addFree(event.block),
        );
      case 'unload':
        return void this.frees.set(UNLOAD, this.add('state', 'the code is unmapped'));
      case 'message':
      case 'forward': {
        const row = this.rowOf(calls.at(-1));
        if (ACTIVATING.test(event.event.type)) this.activations.set(nameOf(event.to), row);
        return void this.add('inner', `${event.event.type} to ${event.to}`);
      }
      case 'violation':
        return (
          event.fault && this.markFault(event.violation, event.fault, this.rowOf(calls.at(-1)))
        );
    }
  }

  /** Following a pointer tells nothing of a race unless another thread writes it meanwhile or later. */
  hideQuietReads(): void {
    const starts = new Map<string, number>();
    for (const [at, row] of this.rows.entries()) {
      if (row.type === 'enter') starts.set(row.thread, at);
      const [, pointer] = /^read (.+?): (?!-?\d+$|true$|false$|NULL$)/.exec(row.text) ?? [];
      const writes = ({ thread, text }: Row): boolean =>
        thread !== row.thread && text.startsWith(`${pointer} = `);
      if (pointer && !row.mark && !this.rows.slice(starts.get(row.thread)).some(writes))
        row.type = 'inner';
    }
  }

  stand(standing: Standing, mark: Row['mark']): void {
    const last = this.rows.findLast(({ thread }) => thread === standing.thread);
    const { step = 0 } = this.rows.at(-1) ?? {};
    const { cpu = 0, depth = 0 } = last ?? {};
    const waiting = this.calls.get(standing.thread)?.at(-1)?.row;
    if (
      waiting &&
      waiting ===
        this.rows.findLast(({ thread, type }) => thread === standing.thread && type !== 'inner')
    )
      waiting.type = 'inner';
    this.rows.push({
      step,
      cpu,
      depth,
      type: 'state',
      ...standing,
      mark,
      eventIndex: this.eventIndex,
    });
  }

  private begin(step: StepEvent): void {
    this.step = step;
    this.cpu = this.placed.get(step)!;
    for (const [cpu, nest] of this.nests) {
      const at = nest.findIndex(({ thread }) => thread === step.thread);
      if (at >= 0) nest.splice(at, cpu === this.cpu ? Infinity : 1);
    }
    const below = step.level === 'task' ? [] : (this.nests.get(this.cpu) ?? []);
    this.nests.set(this.cpu, [...below.filter(({ thread }) => this.isInside(thread)), step]);
  }

  private isInside(thread: string): boolean {
    const count = (type: Row['type']): number =>
      this.rows.filter((row) => row.thread === thread && row.type === type).length;
    return count('enter') > count('exit');
  }

  private add(type: Row['type'], text: string, site?: Site): Draft {
    const { cpu, step } = this;
    const row = {
      step: step.index,
      cpu,
      thread: step.thread,
      depth: this.nests.get(cpu)!.length - 1,
      text,
      site,
      type,
      eventIndex: this.eventIndex,
    };
    this.rows.push(row);
    return row;
  }

  /** The end of a thread's own variables is of interest only if something uses them afterwards. */
  private addFree(block: string): Draft {
    return this.add(
      block.includes(`@${this.step.thread}`) ? 'inner' : 'state',
      `${block} is freed`,
    );
  }

  private rowOf(call: OpenCall | undefined): Draft | undefined {
    if (!call) return undefined;
    const { text, name, site } = call.event;
    return (call.row ??= this.add(text === null ? 'inner' : 'call', text ?? `${name}()`, site));
  }

  private lastShown(thread?: string): Draft | undefined {
    return this.rows.findLast(
      (row) => row.type !== 'inner' && (thread ?? row.thread) === row.thread,
    );
  }

  /** A call is one row, unless another thread was seen to do something in the middle of it. */
  private finishCall(call: OpenCall, { text, site }: CallEvent): void {
    if (text === null) return;
    const row = this.rowOf(call)!;
    if (row === this.lastShown()) return void Object.assign(row, { text, step: this.step.index });
    row.text += ' ...';
    this.add('call', `... ${text}`, site);
  }

  private markFault({ kind, message }: Violation, fault: Fault, call: Draft | undefined): void {
    const last = this.lastShown();
    const isLast = fault.thread !== undefined || (call !== undefined && call === last);
    const here = isLast
      ? last!
      : this.add('state', call?.type === 'call' ? call.text : message, call?.site);
    here.mark = 'here';
    const { thread, freed, object } = fault;
    let other = this.frees.get(freed ?? (kind === 'run-after-unload' ? UNLOAD : ''));
    if (thread !== undefined) other = this.lastShown(thread);
    // The other side of a fault in an object is the last call that made it busy.
    if (object !== undefined) other = this.activations.get(object);
    if (!other || other === here) return;
    other.mark = 'other';
    if (other.type === 'inner' && other.text.endsWith(' is freed')) other.type = 'state';
  }
}

export function traceOf(
  events: readonly KernelEvent[],
  { cpus }: Config,
  standings: readonly Standing[],
): Trace {
  const tracer = new Tracer(cpusOfSteps(events, cpus));
  for (const event of events) tracer.see(event);
  standings.forEach((standing, at) =>
    tracer.stand(standing, at === standings.length - 1 ? 'here' : 'other'),
  );
  tracer.hideQuietReads();
  return { cpus, rows: tracer.rows };
}
