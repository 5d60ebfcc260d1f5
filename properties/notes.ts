/** What a property remembers between events, and how it gives its judgement. */
import { Broken, type Observation, type Property } from '../src/engine/events.js';
import type { Value } from '../src/engine/values.js';

type State = Readonly<Record<string, Value>>;

const isBlank = (value: Value): boolean => !value || (Array.isArray(value) && value.length === 0);

/** Plain data by key. A blank value (0, false, '', []) is forgotten, so that equal notes meet. */
export class Notes {
  /** @internal */
  tested = false;
  /** @internal */
  broken: string | undefined;
  /** @internal */
  consulted = false;
  private changed: Record<string, Value> | undefined;

  /** @internal */
  constructor(private readonly before: State) {}

  /** @internal */
  get after(): State {
    if (!this.changed) return this.before;
    return Object.fromEntries(Object.entries(this.changed).sort(([a], [b]) => (a < b ? -1 : 1)));
  }

  get<T extends Value = Value>(key: string): T | undefined {
    const state = this.current();
    return Object.hasOwn(state, key) ? (state[key] as T) : undefined;
  }

  set(key: string, value: Value): void {
    if (isBlank(value) && this.get(key) === undefined) return;
    this.changed ??= { ...this.current() };
    if (isBlank(value)) delete this.changed[key];
    else this.changed[key] = value;
  }

  /** Forgets a value, and gives it. */
  take<T extends Value = Value>(key: string): T | undefined {
    const value = this.get<T>(key);
    this.set(key, undefined);
    return value;
  }

  /** Adds to a number, and gives the sum. */
  count(key: string, change = 0): number {
    const sum = (this.get<number>(key) ?? 0) + change;
    if (change !== 0) this.set(key, sum);
    return sum;
  }

  list(key: string): readonly string[] {
    return this.get<string[]>(key) ?? [];
  }

  /** Adds to a list whose order does not matter. */
  add(key: string, item: string): void {
    this.set(key, [...this.list(key), item].sort());
  }

  /** Takes one occurrence out of a list, and gives whether there was one. */
  remove(key: string, item: string): boolean {
    const at = this.list(key).indexOf(item);
    if (at >= 0) this.set(key, this.list(key).toSpliced(at, 1));
    return at >= 0;
  }

  /** What follows `prefix` in each key that begins with it. */
  keys(prefix: string): string[] {
    const keys = Object.keys(this.current());
    return keys.filter((key) => key.startsWith(prefix)).map((key) => key.slice(prefix.length));
  }

  /** The situation that the property is about has come up. */
  premise(): void {
    this.tested = true;
  }

  /** The premise is met, and the property is broken unless this holds. */
  expect(holds: unknown, otherwise: string): void {
    this.premise();
    if (!holds) this.broken ??= otherwise;
  }

  private current(): State {
    this.consulted = true;
    return this.changed ?? this.before;
  }
}

/** Sees each event of a run. It must depend on nothing but its arguments. */
export type Judge = (event: Observation, notes: Notes) => void;

/** Makes a property from a function that takes notes on events. */
export function property(name: string, judge: Judge): Property {
  const judged = (state: unknown, event: Observation): Notes => {
    const notes = new Notes(state as State);
    judge(event, notes);
    return notes;
  };
  return {
    name,
    initial: {},
    observe(state, event) {
      const notes = judged(state, event);
      return notes.broken === undefined ? notes.after : new Broken(notes.broken);
    },
    premise: (state, event) => judged(state, event).tested,
    ignores(event) {
      const { consulted, tested } = judged({}, event);
      return !consulted && !tested;
    },
  };
}
