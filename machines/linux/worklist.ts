/** The lists of a worker pool, as pure functions for its machine. */

export type Entry = {
  work: string;
  handler: string;
  queue: string;
  /** Its queue's `max_active`. */
  limit: number;
  /** The threads whose flush waits for this run. */
  flushers: string[];
  /** It was passed to the worker that was running the same item, and goes next there. */
  handed: boolean;
};

/** `counts` while its worker is runnable in a pool that manages concurrency. */
type Busy = Entry & { index: number; managed: boolean; counts: boolean };

export type Lists = { busy: Busy[]; worklist: Entry[]; inactive: Entry[] };

/** Which runs a flush waits for. */
export type Flush = { queue: string } | { work: string; runningOnly: boolean };

export const entriesOf = ({ busy, worklist, inactive }: Lists): Entry[] => [
  ...busy,
  ...worklist,
  ...inactive,
];

export function enqueue({ busy, worklist, inactive }: Lists, entry: Entry): Partial<Lists> {
  const active = [...busy, ...worklist].filter(({ queue }) => queue === entry.queue).length;
  return active < entry.limit
    ? { worklist: [...worklist, entry] }
    : { inactive: [...inactive, entry] };
}

export const collides = ({ busy }: Lists, entry: Entry): boolean =>
  busy.some(({ work, handler }) => work === entry.work && handler === entry.handler);

/** The item that an idle worker, woken because all others sleep, finds to be running already. */
export function toHandOver(lists: Lists): Entry | undefined {
  const first = lists.worklist.find(({ handed }) => !handed);
  const allAsleep = lists.busy.every(({ managed, counts }) => managed && !counts);
  return first && allAsleep && collides(lists, first) ? first : undefined;
}

export function lowestIdle({ busy }: Lists): number {
  let index = 0;
  while (busy.some((run) => run.index === index)) index++;
  return index;
}

export function start(lists: Lists, entry: Entry, index: number, managed: boolean): Partial<Lists> {
  const run = { ...entry, handed: false, index, managed, counts: managed };
  return {
    busy: [...lists.busy, run].sort((a, b) => a.index - b.index),
    worklist: lists.worklist.filter((other) => other !== entry),
  };
}

/** Lets in the `nth` of a queue's held items. */
export function admit(lists: Lists, queue: string, nth: number): Lists {
  const entry = lists.inactive.filter((held) => held.queue === queue)[nth];
  if (!entry) return lists;
  const inactive = lists.inactive.filter((held) => held !== entry);
  return { busy: lists.busy, worklist: [...lists.worklist, entry], inactive };
}

function change(lists: Lists, entries: Entry[], flushers: string[]): Lists {
  const mark = <E extends Entry>(entry: E): E =>
    entries.includes(entry)
      ? { ...entry, flushers: [...new Set([...entry.flushers, ...flushers])].sort() }
      : entry;
  return {
    busy: lists.busy.map(mark),
    worklist: lists.worklist.map(mark),
    inactive: lists.inactive.map(mark),
  };
}

export function awaited(lists: Lists, flush: Flush): Entry[] {
  if ('queue' in flush) return entriesOf(lists).filter(({ queue }) => queue === flush.queue);
  return (flush.runningOnly ? lists.busy : entriesOf(lists))
    .filter(({ work }) => work === flush.work)
    .slice(-1);
}

export const addBarrier = (lists: Lists, flush: Flush, flusher: string): Lists =>
  change(lists, awaited(lists, flush), [flusher]);

/** A barrier outlives a cancelled item, and then waits for the run of that item, or for what is ahead. */
export function cancel(lists: Lists, work: string, serial: boolean): Lists {
  const all = entriesOf(lists);
  const entry = all.findLast((other) => other.work === work)!;
  const ahead = all.slice(0, all.indexOf(entry)).filter((other) => serial || other.work === work);
  const marked = change(lists, ahead.slice(-1), entry.flushers);
  const others = (entries: Entry[]): Entry[] => entries.filter((other) => other !== entry);
  const rest = {
    busy: marked.busy,
    worklist: others(marked.worklist),
    inactive: others(marked.inactive),
  };
  return lists.worklist.includes(entry) ? admit(rest, entry.queue, 0) : rest;
}
