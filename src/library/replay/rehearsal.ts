/** Runs that can branch: each keeps its own state, and what the driver did in its last step. */
import type { Emitted, Message } from '../../../machines/core/protocol.js';
import type { Fault, Thread } from '../../engine/program.js';
import type { Stack } from '../../engine/stack.js';
import { hashText, keyOf, memo, range } from '../../engine/values.js';
import { BOOT, END, type Move, type World } from '../../engine/world.js';
import { Step, type Medium } from '../../runtime/interpreter.js';
import { isDeed, lineOf, type Deed } from './story.js';

const MAX_SKIPPED = 200;

type Threads = ReadonlyMap<string, { readonly thread: Thread; readonly stack: Stack | undefined }>;

/** A state of an actor. Equal states are one object, so each transition is worked out once. */
interface Cell {
  readonly id: number;
  readonly state: unknown;
  readonly reactions: Map<string, readonly [Cell, readonly Emitted[]] | null>;
}

/** A step, and the run that it ends. */
export interface Branch extends Move {
  readonly parent: Branch | undefined;
  readonly deeds: readonly Deed[];
  readonly fault: Fault | undefined;
  /** The step need never have happened: an interrupt, a signal. */
  readonly optional: boolean;
  readonly actors: ReadonlyMap<string, Cell>;
  /** In the order of their first spawning. */
  readonly threads: Threads;
  /** A hash of all the deeds so far. */
  readonly story: number;
  /** The same for two runs that have come to one state by the same deeds. */
  readonly key: string;
  /** The steps that may follow, for each thread that has been tried. */
  readonly next: Map<string, readonly Branch[]>;
}

/** The steps of a run, in order. The first is the boot. */
export function stepsTo(branch: Branch): Branch[] {
  const steps: Branch[] = [];
  for (let step: Branch | undefined = branch; step; step = step.parent) steps.push(step);
  return steps.reverse();
}

/** Whether the step leaves a C driver's user process between its calls into the driver. */
export const isInUserSpace = ({ thread, threads }: Branch): boolean =>
  /^user\d*$/.test(thread) && !threads.get(thread)!.stack?.handler;

/** Whether the step is a process's work on its own variables, which nothing else can notice. */
const isPrivate = (step: Branch): boolean =>
  isInUserSpace(step) &&
  !step.fault &&
  step.deeds.length + step.choices.length === 0 &&
  [...step.actors].every(
    ([actor, cell]) => step.parent!.actors.get(actor) === cell || actor.endsWith(`@${step.thread}`),
  );

export class Rehearsal {
  readonly root: Branch;
  /** How many steps have been tried. */
  steps = 0;
  private readonly cells = new Map<string, Cell>();
  private readonly initialCells = new Map<string, Cell>();
  private readonly stackIds = new Map<Stack | undefined, number>();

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

  /** Goes on through a process's private steps, for there is no use in stopping between them. */
  skipPrivate(step: Branch): Branch {
    let at = step;
    for (let left = MAX_SKIPPED; left > 0 && isInUserSpace(at); left--) {
      const next = this.after(at, at.thread);
      if (next.length !== 1 || !isPrivate(next[0])) break;
      [at] = next;
    }
    return at;
  }

  private isComplete(branch: Branch): boolean {
    return [...branch.threads].every(
      ([id, { thread, stack }]) =>
        !(thread.role === 'foreground' ? stack : thread.role !== 'resident' && stack?.handler) &&
        this.after(branch, id).every(({ optional }) => optional),
    );
  }

  private cellOf(actor: string, state: unknown): Cell {
    const key = `${actor} ${this.world.behaviourOf(actor).key(state)}`;
    return memo(this.cells, key, () => ({ id: this.cells.size, state, reactions: new Map() }));
  }

  private initialCell(actor: string): Cell {
    const { world, initialCells } = this;
    return memo(initialCells, actor, () => this.cellOf(actor, world.behaviourOf(actor).initial));
  }

  private react(
    actor: string,
    cell: Cell,
    event: Message,
  ): readonly [Cell, readonly Emitted[]] | null {
    return memo(cell.reactions, keyOf(event), () => {
      const reaction = this.world.behaviourOf(actor).react(cell.state, event);
      if (!reaction) return null;
      const [next, ...emitted] = reaction;
      return [next === cell.state ? cell : this.cellOf(actor, next), emitted];
    });
  }

  private keyOf(actors: ReadonlyMap<string, Cell>, threads: Threads): string {
    const { stackIds } = this;
    const stacks = [...threads.values()].map(({ stack }) =>
      memo(stackIds, stack, () => stackIds.size),
    );
    return `${Int32Array.from(actors.values(), ({ id }) => id).sort()} ${stacks}`;
  }

  private attempt(
    parent: Branch | undefined,
    thread: Thread,
    from: Stack,
    choices: readonly number[],
  ): Branch[] {
    const { world } = this;
    const { id } = thread;
    const changed = new Map<string, Cell>();
    const threads = new Map(parent?.threads);
    const deeds: Deed[] = [];
    const medium: Medium = {
      sender: () => thread.actor,
      deliver: (_, to, event) => {
        const cell = changed.get(to) ?? parent?.actors.get(to) ?? this.initialCell(to);
        const [next = cell, emitted = null] = this.react(to, cell, event) ?? [];
        if (next !== cell) changed.set(to, next);
        return emitted;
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
    const actors = new Map(parent?.actors);
    for (const [actor, cell] of changed)
      if (cell === this.initialCell(actor)) actors.delete(actor);
      else actors.set(actor, cell);
    const fault = stop.why === 'fault' ? stop.fault : undefined;
    const story = deeds.reduce(
      (hash, deed) => hashText(`${hash} ${id} ${lineOf(deed)}`),
      parent?.story ?? 0,
    );
    const key = `${story} ${fault?.message ?? id === END} ${this.keyOf(actors, threads)}`;
    const optional = step.pace?.optional ?? false;
    const next = new Map();
    return [
      { thread: id, choices, parent, deeds, fault, optional, actors, threads, story, key, next },
    ];
  }
}
