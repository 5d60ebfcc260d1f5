/** Memoised transitions: states, events and replies are interned, so a step is a look-up. */
import type { Emitted, Message } from '../../machines/core/protocol.js';
import { SmallMap } from '../engine/small-map.js';
import type { Behaviour } from '../engine/world.js';
import { keyOf, memo, type Value } from '../engine/values.js';

/** What one event does to one state. `next` is -1 if the event is refused. */
export interface Row {
  readonly next: number;
  readonly reply: number;
  /** Forwarded events and violations, if there are any. */
  readonly effects: readonly Emitted[] | undefined;
}

const REFUSED: Row = { next: -1, reply: 0, effects: undefined };

const tables = new WeakMap<Behaviour, Table>();

/** The states of one behaviour. State 0 is the initial one. */
export class Table {
  readonly states: unknown[] = [];
  private readonly ids = new Map<string, number>();
  private readonly columns = new Map<string, Column>();

  private constructor(readonly behaviour: Behaviour) {
    this.intern(behaviour.initial);
  }

  /** Searches of one world share their tables. */
  static of(behaviour: Behaviour): Table {
    if (!tables.has(behaviour)) tables.set(behaviour, new Table(behaviour));
    return tables.get(behaviour)!;
  }

  intern(state: unknown): number {
    return memo(this.ids, this.behaviour.key(state), () => this.states.push(state) - 1);
  }

  /** Interns a store's state, or a machine's `value` and `context`. */
  internPlain(state: unknown): number {
    const { machine } = this.behaviour;
    if (!machine) return this.intern(state);
    return (
      this.ids.get(this.behaviour.key(state)) ??
      this.intern(machine.resolveState(state as { value: string; context: object }))
    );
  }

  column(event: Message): Column {
    return memo(this.columns, keyOf(event), () => new Column(this, event));
  }
}

export class Column {
  readonly rows: (Row | undefined)[] = [];
  readonly replies: Value[] = [];
  private readonly replyIds = new SmallMap<string, number>();

  constructor(
    private readonly table: Table,
    readonly event: Message,
  ) {}

  fill(state: number): Row {
    return (this.rows[state] = this.compute(state));
  }

  private compute(state: number): Row {
    const { table } = this;
    const reaction = table.behaviour.react(table.states[state], this.event);
    if (!reaction) return REFUSED;
    const [next, ...emitted] = reaction;
    const value = emitted.findLast((item) => item.type === 'reply')?.value;
    const effects = emitted.filter((item) => item.type !== 'reply');
    return {
      next: next === table.states[state] ? state : table.intern(next),
      reply: memo(this.replyIds, keyOf(value), () => this.replies.push(value) - 1),
      effects: effects.length > 0 ? effects : undefined,
    };
  }
}
