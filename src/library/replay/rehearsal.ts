/** Runs that can branch: each keeps its own state, and what the driver did in its last step. */
import type { Emitted, Message } from '../../../machines/core/protocol.js';
import type { Fault, Thread } from '../../engine/program.js';
import type { Stack } from '../../engine/stack.js';
import { keyOf, memo, range } from '../../engine/values.js';
import { BOOT, END, type Move, type Reaction, type World } from '../../engine/world.js';
import { Step, type Medium } from '../../runtime/interpreter.js';
import { isDeed, type Deed } from './story.js';

type Threads = ReadonlyMap<string, { readonly thread: Thread; readonly stack: Stack | undefined }>;

/** A step, and the run that it ends. */
export interface Branch extends Move {
  readonly parent: Branch | undefined;
  readonly deeds: readonly Deed[];
  readonly fault: Fault | undefined;
  /** The step need never have happened: an interrupt, a signal. */
  readonly optional: boolean;
  readonly actors: ReadonlyMap<string, unknown>;
  /** In the order of their first spawning. */
  readonly threads: Threads;
  /** The steps that may follow, for each thread that has been tried. */
  readonly next: Map<string, readonly Branch[]>;
}

/** The steps of a run, in order. The first is the boot. */
export function stepsTo(branch: Branch): Branch[] {
  const steps: Branch[] = [];
  for (let step: Branch | undefined = branch; step; step = step.parent) steps.push(step);
  return steps.reverse();
}

export class Rehearsal {
  readonly root: Branch;
  /** How many steps have been tried. */
  steps = 0;
  /** Equal states of a machine are one object, so that each transition is worked out once. */
  private readonly states = new Map<string, unknown>();
  private readonly reactions = new Map<unknown, Map<string, Reaction>>();

  constructor(readonly world: World) {
    [this.root] = this.attempt(undefined, world.boot, world.start(world.boot), []);
  }

  /** The steps that a thread can take next. */
  after(branch: Branch, id: string): readonly Branch[] {
    if (branch.fault || branch.thread === END) return [];
    return memo(branch.next, id, () => {
      const { world } = this;
      if (id === END)
        return this.isComplete(branch)
          ? this.attempt(branch, world.end, world.start(world.end), [])
          : [];
      const { thread, stack } = branch.threads.get(id) ?? {};
      const from = stack ?? (thread?.role === 'service' ? world.start(thread) : undefined);
      return from ? this.attempt(branch, thread!, from, []) : [];
    });
  }

  private isComplete(branch: Branch): boolean {
    return [...branch.threads].every(
      ([id, { thread, stack }]) =>
        !(thread.role === 'foreground' ? stack : thread.role !== 'resident' && stack?.handler) &&
        this.after(branch, id).every(({ optional }) => optional),
    );
  }

  private react(to: string, state: unknown, event: Message): Reaction {
    const behaviour = this.world.behaviourOf(to);
    if (!behaviour.machine) return behaviour.react(state, event);
    const known = memo(this.reactions, state, () => new Map());
    return memo(known, keyOf(event), () => {
      const reaction = behaviour.react(state, event);
      if (!reaction) return null;
      const [next, ...emitted] = reaction;
      return [memo(this.states, `${to} ${behaviour.key(next)}`, () => next), ...emitted];
    });
  }

  private attempt(
    parent: Branch | undefined,
    thread: Thread,
    from: Stack,
    choices: readonly number[],
  ): Branch[] {
    const { world } = this;
    const { id } = thread;
    const changed = new Map<string, unknown>();
    const threads = new Map(parent?.threads);
    const deeds: Deed[] = [];
    const medium: Medium = {
      sender: () => thread.actor,
      deliver: (_, to, event) => {
        const holder = changed.has(to) ? changed : parent?.actors;
        const state = holder?.has(to) ? holder.get(to) : world.behaviourOf(to).initial;
        const reaction = this.react(to, state, event);
        if (reaction && reaction[0] !== state) changed.set(to, reaction[0]);
        return reaction && (reaction.slice(1) as Emitted[]);
      },
      publish: (event) => void (isDeed(event) && deeds.push(event)),
      begin() {},
      spawn(spawned) {
        const idle = spawned.role === 'service';
        if (idle && threads.has(spawned.id)) return;
        threads.set(spawned.id, {
          thread: spawned,
          stack: idle ? undefined : world.start(spawned),
        });
      },
      // The recorded schedule bounds a replay.
      spend: () => true,
      census: () =>
        [...threads]
          .flatMap(([other, { stack }]) => (other !== id && stack?.handler ? other : []))
          .sort(),
    };
    this.steps++;
    const step = new Step(world, medium, thread, choices);
    const stop = step.run(from);
    if (stop.why === 'refused') return [];
    if (stop.why === 'choice')
      return range(stop.count).flatMap((choice) =>
        this.attempt(parent, thread, from, [...choices, choice]),
      );
    if (id !== BOOT && id !== END) threads.set(id, { thread, stack: stop.stack });
    return [
      {
        thread: id,
        choices,
        parent,
        deeds,
        fault: stop.why === 'fault' ? stop.fault : undefined,
        optional: step.pace?.optional ?? false,
        actors: new Map([...(parent?.actors ?? []), ...changed]),
        threads,
        next: new Map(),
      },
    ];
  }
}
