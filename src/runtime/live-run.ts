import type { Observable } from 'rxjs';
import type { AnyMachineSnapshot } from 'xstate';
import type { Emitted } from '../../machines/core/protocol.js';
import { InputError } from '../engine/errors.js';
import type { Violation } from '../engine/events.js';
import type { Fault, Pace, Thread } from '../engine/program.js';
import type { Stack } from '../engine/stack.js';
import { memo, range } from '../engine/values.js';
import { END, type Move, type World } from '../engine/world.js';
import { rx } from '../host/index.js';
import { Actors, type Inspect } from './actors.js';
import { explainFault } from './diagnosis.js';
import type { KernelEvent } from './events.js';
import { Step, type Medium, type Stop } from './interpreter.js';

/** Something that may happen next. */
export interface Option extends Move {
  /** What the thread is about to do. */
  readonly label: string;
  /** It goes past one of the bounds of a search. */
  readonly beyond: boolean;
  readonly pace?: Pace;
}

export interface LogLine {
  readonly seconds: number;
  readonly text: string;
}

function spend(tallies: Map<string, number>, key: string, limit: number): boolean {
  const spent = tallies.get(key) ?? 0;
  tallies.set(key, Math.min(limit, spent + 1));
  return spent < limit;
}

/** A scenario on real actors, stepped by hand. */
export class LiveRun {
  /** Starts with all that has happened so far, and completes when the run is over. */
  readonly events$: Observable<KernelEvent>;
  readonly events: KernelEvent[] = [];
  readonly schedule: Move[] = [];
  violation: Violation | undefined;
  /** Whether the run has completed or met a violation. */
  over = false;
  /** @internal In the order of their first spawning. */
  readonly threads = new Map<string, { readonly thread: Thread; stack: Stack | undefined }>();
  /** @internal */
  readonly actors: Actors;
  private readonly subject = new (rx().ReplaySubject)<KernelEvent>();
  private readonly tallies = new Map<string, number>();
  /** By thread: the tasklets, timers, DPCs or interrupts whose handlers it is in. */
  private readonly handling = new Map<string, (string | null)[]>();
  private options: readonly Option[] | undefined;

  /** @internal */
  constructor(
    /** @internal */
    readonly world: World,
    inspect?: Inspect,
  ) {
    this.events$ = this.subject.asObservable();
    this.actors = new Actors(world, inspect);
    this.perform(world.boot, []);
  }

  get log(): LogLine[] {
    const { ticksPerSecond } = this.world.platform;
    const lines = this.events.filter((event) => event.type === 'log');
    return lines.map(({ text, time }) => ({ seconds: time / ticksPerSecond, text }));
  }

  /** The ids of the actors that have started, such as `cpu:0` and `timer:poll`. */
  get actorIds(): string[] {
    return this.actors.ids;
  }

  snapshot(actor: string): AnyMachineSnapshot {
    if (!this.actors.ids.includes(actor)) throw new InputError(`no actor is called ${actor}`);
    return this.actors.stateOf(actor) as AnyMachineSnapshot;
  }

  /** Everything that may happen next. The thread `end` completes the run. */
  moves(): readonly Option[] {
    if (this.over) return [];
    if (this.options) return this.options;
    const options = [...this.threads.values()].flatMap(
      ({ thread }) => this.rehearse(thread).options,
    );
    if (this.unfinished().length === 0 && options.every(({ pace }) => pace?.optional))
      options.push(...this.rehearse(this.world.end).options);
    return (this.options = options);
  }

  /** Takes one of `moves()`, given as itself or by its index. */
  step(move: Move | number): void {
    const same = (option: Move): boolean =>
      typeof move !== 'number' &&
      option.thread === move?.thread &&
      option.choices.join() === move.choices.join();
    const option = typeof move === 'number' ? this.moves()[move] : this.moves().find(same);
    if (!option) throw new InputError('that move cannot happen now; pick one of moves()');
    this.force(option);
  }

  /** @internal Takes a move unrehearsed. If it gives false, the run is of no further use. */
  force({ thread, choices }: Move): boolean {
    const mover = thread === END ? this.world.end : this.threads.get(thread)?.thread;
    if (!mover || this.over) return false;
    this.schedule.push({ thread, choices });
    return this.perform(mover, choices);
  }

  /** @internal The threads that a complete run would have to wait for. */
  unfinished(): string[] {
    const waitedFor = [...this.threads.values()].filter(({ thread: { role }, stack }) =>
      role === 'foreground' ? stack : role !== 'resident' && stack?.handler,
    );
    return waitedFor.map(({ thread }) => thread.id);
  }

  /** @internal */
  finish(thread: string, violation?: Violation, fault?: Fault): void {
    if (violation) this.publish({ type: 'violation', thread, violation, fault });
    this.violation = violation;
    this.over = true;
    this.subject.complete();
  }

  /** @internal A thread's possible steps, and the actors that refuse its others. */
  rehearse(thread: Thread): { options: Option[]; obstacles: string[]; hasCpu: boolean } {
    const found = { options: [] as Option[], obstacles: [] as string[], hasCpu: false };
    const from = this.stackOf(thread);
    const attempt = (choices: readonly number[]): void => {
      const step = new Step(this.world, this.rehearsal(thread), thread, choices);
      const stop = step.run(from!);
      found.hasCpu ||= !step.gating;
      if (stop.why === 'choice')
        for (const choice of range(stop.count)) attempt([...choices, choice]);
      else if (stop.why === 'refused') found.obstacles.push(...(stop.on ? [stop.on] : []));
      else {
        const doing = from!.call?.routine.name ?? (from!.handler ? 'return' : thread.body.name);
        const { beyond, pace } = step;
        found.options.push({
          thread: thread.id,
          choices,
          label: `${thread.id}: ${doing}`,
          beyond,
          pace,
        });
      }
    };
    if (from) attempt([]);
    return found;
  }

  private stackOf(thread: Thread): Stack | undefined {
    const known = this.threads.get(thread.id);
    return (
      known?.stack ?? (!known || thread.role === 'service' ? this.world.start(thread) : undefined)
    );
  }

  private census(asker: Thread): string[] {
    const inside = [...this.threads].filter(([id, { stack }]) => id !== asker.id && stack?.handler);
    return inside.map(([id]) => id).sort();
  }

  private rehearsal(thread: Thread): Medium {
    const changed = new Map<string, unknown>();
    const tallies = new Map(this.tallies);
    return {
      sender: () => thread.actor,
      deliver: (_, to, event) => {
        const state = changed.has(to) ? changed.get(to) : this.actors.stateOf(to);
        const reaction = this.actors.foresee(to, state, event);
        if (reaction) changed.set(to, reaction[0]);
        return reaction && (reaction.slice(1) as Emitted[]);
      },
      publish() {},
      begin() {},
      spawn() {},
      spend: (key, limit) => spend(tallies, key, limit),
      census: () => this.census(thread),
    };
  }

  private reality(thread: Thread): Medium {
    const available = range(this.world.config.cpus).filter((cpu) =>
      (this.actors.stateOf(`cpu:${cpu}`) as AnyMachineSnapshot).hasTag('available'),
    );
    const { id, level } = thread;
    const index = this.schedule.length;
    return {
      sender: () => (level !== 'task' && this.handling.get(id)?.at(-1)) || thread.actor,
      deliver: (from, to, event) => this.actors.deliver(from, to, event),
      publish: (event) => this.publish(event),
      begin: (cpu) => this.publish({ type: 'step', thread: id, index, level, cpu, available }),
      spawn: (spawned) => {
        const idle = spawned.role === 'service';
        if (idle && this.threads.has(spawned.id)) return;
        this.actors.start(spawned.actor);
        this.threads.set(spawned.id, {
          thread: spawned,
          stack: idle ? undefined : this.world.start(spawned),
        });
      },
      spend: (key, limit) => spend(this.tallies, key, limit),
      census: () => this.census(thread),
    };
  }

  private perform(thread: Thread, choices: readonly number[]): boolean {
    const from = this.stackOf(thread);
    if (!from) return false;
    this.options = undefined;
    const step = new Step(this.world, this.reality(thread), thread, choices);
    const stop: Stop = step.run(from);
    if (stop.why === 'refused' || stop.why === 'choice' || step.chosen !== choices.length)
      return false;
    const known = this.threads.get(thread.id);
    if (known) known.stack = stop.stack;
    if (stop.why === 'fault')
      this.finish(thread.id, explainFault(this, thread.id, stop.stack, stop.fault), stop.fault);
    else if (thread.id === END) this.finish(END);
    return true;
  }

  private publish(event: KernelEvent): void {
    if (event.type === 'enter') memo(this.handling, event.thread, () => []).push(event.object);
    if (event.type === 'exit') this.handling.get(event.thread)!.pop();
    this.events.push(event);
    this.subject.next(event);
  }
}
