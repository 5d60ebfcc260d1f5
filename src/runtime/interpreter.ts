/** Runs one step of a thread, an operation at a time, for real or as a rehearsal. */
import type { Emitted, Message } from '../../machines/core/protocol.js';
import { observationAt, type Observation } from '../engine/events.js';
import type { Fault, Pace, Thread } from '../engine/program.js';
import type { Stack } from '../engine/stack.js';
import { nameOf } from '../engine/steps.js';
import type { Value } from '../engine/values.js';
import {
  BOOT,
  END,
  endlessStep,
  faultOf,
  MAX_OPS_PER_STEP,
  tallyOf,
  type World,
} from '../engine/world.js';
import type { KernelEvent } from './events.js';

/** What a step acts on. */
export interface Medium {
  /** The actor that the thread's own events come from just now. */
  sender(): string;
  deliver(from: string, to: string, event: Message): readonly Emitted[] | null;
  publish(event: KernelEvent): void;
  /** The gate has opened on that CPU. */
  begin(cpu: number | null): void;
  spawn(thread: Thread): void;
  /** Counts one more, unless the count has reached the limit. */
  spend(key: string, limit: number): boolean;
  census(): string[];
}

export type Stop =
  | { readonly why: 'paused'; readonly stack: Stack | undefined }
  | { readonly why: 'fault'; readonly stack: Stack; readonly fault: Fault }
  | { readonly why: 'refused'; readonly on: string | undefined }
  | { readonly why: 'choice'; readonly count: number };

export class Step {
  beyond = false;
  pace: Pace | undefined;
  /** How many of the given choices were used. */
  chosen = 0;
  private fault: Fault | undefined;
  /** The thread has not got past its gate. */
  gating = false;

  constructor(
    private readonly world: World,
    private readonly medium: Medium,
    private readonly thread: Thread,
    private readonly choices: readonly number[],
  ) {}

  run(from: Stack): Stop {
    const gate = this.world.gateOf(this.thread);
    if (gate) {
      this.gating = true;
      const stop = this.until(gate);
      if (stop.why !== 'paused') return stop;
      this.gating = false;
    } else this.medium.begin(this.thread.cpu ?? null);
    return this.until(from.op.op === 'pause' ? from.after(undefined)! : from);
  }

  private until(from: Stack): Stop {
    const { medium, thread, world } = this;
    const atomic = thread.id === BOOT || thread.id === END;
    let stack = from;
    for (let ops = 0; ops < MAX_OPS_PER_STEP; ops++) {
      const { op } = stack;
      const seen = observationAt(stack, world.space);
      let result: Value;
      if (seen) this.observe({ ...seen, thread: thread.id });
      switch (op.op) {
        case 'pause':
          if (!atomic && op.merge !== 'always') return { why: 'paused', stack };
          break;
        case 'refuse':
          return { why: 'refused', on: op.on };
        case 'choose':
          result = this.choices[this.chosen++];
          if (!(result < op.count)) return { why: 'choice', count: op.count };
          break;
        case 'send': {
          const emitted = medium.deliver(medium.sender(), op.to, op.event);
          if (!emitted) return { why: 'refused', on: op.to };
          result = emitted.findLast((item) => item.type === 'reply')?.value;
          const { to, event } = op;
          const message = { type: 'message', thread: thread.id, to, event, reply: result } as const;
          const visible =
            world.behaviourOf(to).machine && !event.type.endsWith('?') && !this.gating;
          if (visible) medium.publish(message);
          this.apply(to, emitted);
          if (visible) this.watch(message);
          break;
        }
        case 'spawn':
          medium.spawn(op.thread);
          break;
        case 'spend':
          if (!medium.spend(tallyOf(op, thread, stack)[1], world.limitOf(op))) this.beyond = true;
          break;
        case 'pace':
          this.pace = op.pace;
          break;
        case 'census':
          result = medium.census();
          break;
        case 'leaks':
          result = this.leaks();
          break;
        case 'fail':
          if (op.fatal || !world.allows(op.fault)) this.fault = op.fault;
          break;
        case 'return':
          if (stack.caller) break;
          if (this.gating) medium.begin(op.value as number | null);
          if (thread.id === END) this.observe({ type: 'end', thread: END });
          if (!this.fault) return { why: 'paused', stack: undefined };
      }
      if (this.fault) return { why: 'fault', stack, fault: this.fault };
      stack = stack.after(result)!;
    }
    throw endlessStep(stack);
  }

  private leaks(): string[] {
    const isOwed = (actor: string): boolean =>
      this.medium
        .deliver('', actor, { type: 'GET' })!
        .some((item) => item.type === 'reply' && item.value);
    return this.world.ledger.filter(isOwed).map(nameOf).sort();
  }

  private observe(observation: Observation): void {
    if (this.gating) return;
    this.medium.publish(observation);
    this.watch(observation);
  }

  private watch(observation: Observation): void {
    for (const watcher of this.world.watchers)
      if (!this.fault)
        this.apply(watcher, this.medium.deliver('', watcher, observation as Message)!);
  }

  private apply(from: string, emitted: readonly Emitted[]): void {
    for (const item of emitted) {
      if (this.fault) return;
      if (item.type === 'violation' && !this.world.allows(item)) this.fault = faultOf(from, item);
      if (item.type !== 'send') continue;
      const answer = this.medium.deliver(from, item.to, item.event);
      if (!answer) continue;
      this.medium.publish({
        type: 'forward',
        thread: this.thread.id,
        from,
        to: item.to,
        event: item.event,
      });
      this.apply(item.to, answer);
    }
  }
}
