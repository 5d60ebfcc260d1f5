/** Small pieces of plain state that every kernel uses. */
import { reply } from '../../machines/core/protocol.js';
import { blockStore } from './block-store.js';
import type { Store } from './program.js';
import type { Value } from './values.js';

const variable: Store<Value> = {
  initial: () => null,
  reduce: (value, event) => (event.type === 'SET' ? [event.value] : [value, reply(value)]),
};

const set: Store<readonly string[]> = {
  initial: () => [],
  reduce(items, { type, item }) {
    if (type === 'LIST') return [items, reply(items)];
    const others = items.filter((other) => other !== item);
    return [type === 'ADD' ? [...others, item as string].sort() : others];
  },
};

const log: Store<readonly string[]> = {
  initial: () => [],
  reduce: (lines, { text }) => [[...lines, text as string]],
};

export type Time = { readonly now: number; readonly deadlines: readonly number[] };

const clock: Store<Time> = {
  initial: () => ({ now: 0, deadlines: [] }),
  reduce(time, event) {
    if (event.type === 'READ') return [time, reply(time)];
    const at = event.at as number;
    const now = event.type === 'ADVANCE' ? Math.max(time.now, at) : time.now;
    const deadlines = [...new Set([...time.deadlines, at])].filter((deadline) => deadline > now);
    return [{ now, deadlines: deadlines.sort((a, b) => a - b) }];
  },
};

/** An `owed` actor is named after a leak, and is true from `owe` until `repay`. */
export const coreStores = (): Record<string, Store> => ({
  memory: blockStore(),
  owed: variable,
  variable,
  set,
  log,
  clock,
});

export const LOG = 'log:kernel';
