/** Turns threads' stacks into a graph of nodes, one edge at a time, as the search needs them. */
import type { Emitted, Message } from '../../machines/core/protocol.js';
import { observationAt, type Observation } from '../engine/events.js';
import type { Access, Fault, Op, Pause, Routine, Thread } from '../engine/program.js';
import type { Stack } from '../engine/stack.js';
import { memo, type Value } from '../engine/values.js';
import { BOOT, END, endlessStep, MAX_OPS_PER_STEP, tallyOf, type World } from '../engine/world.js';
import { Contention, type Resource, type Touch } from './contention.js';
import { Table, type Column } from './table.js';

const NODES_PER_CHECKPOINT = 32;

export const enum Kind {
  Send,
  Pause,
  Choose,
  Refuse,
  /** The gate is open: go on with the thread's own place. */
  Pass,
  End,
  Spawn,
  Spend,
  Pace,
  Fail,
  Share,
  Census,
  Leaks,
}

/** One operation at one stack. Every node has every field, so that the hot loop sees one shape. */
export class Node {
  /** By reply, choice, or 0. */
  readonly next: (Node | undefined)[] = [undefined];
  slot = 0;
  /** The actor that is sent to, or what is counted. */
  target = '';
  column: Column | undefined = undefined;
  /** The number of choices, or the index under which a pause is stored. */
  count = 0;
  merge: Pause['merge'] = 'never';
  touch: Touch | undefined = undefined;
  resource: Resource | undefined = undefined;
  spawned: Agent | undefined = undefined;

  constructor(
    readonly kind: Kind,
    readonly stack: Stack,
    /** Whether the node is part of a gate, which properties do not see. */
    readonly gating: boolean,
  ) {}

  /** The operation of a `Spend` node. */
  get spend(): Op & { op: 'spend' } {
    return this.stack.op as Op & { op: 'spend' };
  }
}

/** A thread, as the tables know it. */
export class Agent {
  /** Where it can be between steps. Its slot holds an index: 0 is idle, and 1 just spawned. */
  readonly places: (Node | undefined)[] = [undefined, undefined];
  readonly nodes = new Map<Stack, Node>();
  gate: Node | undefined = undefined;

  constructor(
    readonly thread: Thread,
    readonly index: number,
    readonly slot: number,
    readonly shadowSlot: number,
  ) {}
}

interface Route {
  readonly slot: number;
  readonly column: Column;
}

export class Linker {
  readonly agents: Agent[] = [];
  readonly contention = new Contention();
  /** By slot; undefined for threads and counters. */
  readonly tables: (Table | undefined)[] = [];
  /** How many nodes there are. */
  linked = 0;
  /** Called every millisecond or so, even in a long step. It may throw, to stop the search. */
  checkpoint = (): void => {};
  readonly slotNames: string[] = [];
  /** The calls that the driver has been seen to make, each with its thread. */
  readonly calls: [thread: string, Routine][] = [];
  private readonly slots = new Map<string, number>();
  private readonly routes = new Map<Emitted, Route>();
  private readonly agentsById = new Map<string, Agent>();

  constructor(
    readonly world: World,
    private readonly onSlot: (count: number) => void,
  ) {}

  slotOf(name: string, isActor = true): number {
    return memo(this.slots, name, () => {
      this.slotNames.push(name);
      const behaviour = isActor ? this.world.behaviourOf(name) : undefined;
      this.tables.push(behaviour && Table.of(behaviour));
      this.onSlot(this.tables.length);
      return this.tables.length - 1;
    });
  }

  /** Where an event goes that one machine passes to another. */
  routeOf(effect: Emitted & { type: 'send' }): Route {
    let route = this.routes.get(effect);
    if (!route) {
      const slot = this.slotOf(effect.to);
      this.routes.set(effect, (route = { slot, column: this.tables[slot]!.column(effect.event) }));
    }
    return route;
  }

  named(id: string): Agent | undefined {
    return this.agentsById.get(id);
  }

  agentOf(thread: Thread): Agent {
    return memo(this.agentsById, thread.id, () => {
      const [slot, shadow] = ['thread', 'shadow'].map((role) =>
        this.slotOf(`${role} ${thread.id}`, false),
      );
      const agent = new Agent(thread, this.agents.length, slot, shadow);
      if (thread.id !== BOOT && thread.id !== END) this.agents.push(agent);
      const stack = this.world.start(thread);
      const first = this.link(agent, stack, false);
      const start =
        first.kind === Kind.Pause && first.stack === stack ? first : this.before(first, Kind.Pause);
      agent.places[0] = thread.role === 'service' ? start : undefined;
      agent.places[1] = start;
      const gate = this.world.gateOf(thread);
      agent.gate = gate && this.link(agent, gate, true);
      return agent;
    });
  }

  /** Builds the edge that a result takes out of a node. */
  follow(agent: Agent, node: Node, edge: number, result: Value): Node {
    const { stack, gating } = node;
    let next = this.link(agent, stack.after(result)!, gating);
    if (stack.op.op === 'send' && !gating) {
      const { to, event } = stack.op;
      if (this.world.behaviourOf(to).machine && !event.type.endsWith('?'))
        next = this.watched(
          { type: 'message', thread: agent.thread.id, to, event, reply: result },
          next,
          stack,
        );
    }
    while (node.next.length < edge) node.next.push(undefined);
    return (node.next[edge] = next);
  }

  /** Skips calls, returns and notes, which change no state unless a property is watching. */
  link(agent: Agent, from: Stack, gating: boolean): Node {
    const watching = this.world.watchers.length > 0 && !gating;
    const seen: [Observation, Stack][] = [];
    const thread = agent.thread.id;
    let stack = from;
    for (let ops = 0; this.isSilent(agent, stack); ops++) {
      if (ops > MAX_OPS_PER_STEP) throw endlessStep(stack);
      if (stack.op.op === 'call' && stack.op.site && thread !== BOOT)
        this.calls.push([thread, stack.op.routine]);
      const observation = watching && observationAt(stack, this.world.space);
      if (observation) seen.push([{ ...observation, thread }, stack]);
      stack = stack.after(undefined)!;
    }
    if (watching && thread === END && stack.op.op === 'return')
      seen.push([{ type: 'end', thread }, stack]);
    const node = memo(agent.nodes, stack, () => this.create(agent, stack, gating));
    return seen.reduceRight((next, [observation, at]) => this.watched(observation, next, at), node);
  }

  private isSilent({ thread }: Agent, { op, caller }: Stack): boolean {
    if (op.op === 'pause') return thread.id === BOOT || thread.id === END;
    if (op.op === 'fail') return !op.fatal && this.world.allows(op.fault);
    if (op.op === 'return') return caller !== undefined;
    return op.op === 'call' || op.op === 'jump' || op.op === 'note';
  }

  private touchOf(thread: Thread, access: Access, { site }: Stack): Touch {
    const isLocal = this.world.space.blockAt(access.address)?.storage === 'stack';
    const { id, follows = id, role } = thread;
    return this.contention.touch(
      access,
      site,
      follows,
      isLocal || role === 'foreground' || access.mode === 'kernel',
    );
  }

  private before(next: Node, kind: Kind, stack = next.stack): Node {
    const node = new Node(kind, stack, false);
    node.next[0] = next;
    return node;
  }

  private watched(observation: Observation, next: Node, at: Stack): Node {
    return this.world
      .watchersOf(observation)
      .reduceRight(
        (rest, watcher) =>
          this.address(this.before(rest, Kind.Send, at), watcher, observation as Message),
        next,
      );
  }

  private address(node: Node, to: string, event: Message): Node {
    node.target = to;
    node.slot = this.slotOf(to);
    node.column = this.tables[node.slot]!.column(event);
    return node;
  }

  private create(agent: Agent, stack: Stack, gating: boolean): Node {
    const { op } = stack;
    if (++this.linked % NODES_PER_CHECKPOINT === 0) this.checkpoint();
    const node = new Node(op.op === 'return' && gating ? Kind.Pass : KINDS[op.op]!, stack, gating);
    if (op.op === 'send') this.address(node, op.to, op.event);
    if (op.op === 'choose') node.count = op.count;
    if (op.op === 'share') node.resource = this.contention.resource(op.resource);
    if (op.op === 'spend') {
      const [what, key] = tallyOf(op, agent.thread, stack);
      node.target = what;
      node.slot = this.slotOf(key, false);
    }
    if (op.op === 'pause') {
      node.count = agent.places.push(node) - 1;
      node.merge = op.merge;
      node.touch = op.access && this.touchOf(agent.thread, op.access, stack);
      node.resource = op.unless === undefined ? undefined : this.contention.resource(op.unless);
      if (node.resource) node.resource.reliedOn = true;
    }
    return node;
  }
}

const KINDS: Partial<Record<Op['op'], Kind>> = {
  send: Kind.Send,
  pause: Kind.Pause,
  choose: Kind.Choose,
  refuse: Kind.Refuse,
  return: Kind.End,
  spawn: Kind.Spawn,
  spend: Kind.Spend,
  pace: Kind.Pace,
  fail: Kind.Fail,
  share: Kind.Share,
  census: Kind.Census,
  leaks: Kind.Leaks,
};

/** Faults with the same key are the same violation. */
export const faultKey = (fault: Fault, { site }: Stack): string =>
  `${fault.kind} ${fault.whole ? '' : `${site?.file}:${site?.line}`} ${fault.message.replace(/#\d+/g, '')}`;
