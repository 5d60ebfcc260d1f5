/** Arrows from cause to effect. They follow the machines' states, so no primitive is named here. */
import type { Row } from '../report/trace.js';
import { memo } from '../scenario/values.js';
import type { Delivery, Recording } from './record.js';
import type { Arrow } from './story.js';

/** The driver's call that last moved an actor, and the event that it sent. */
type Cause = { readonly row: number; readonly event?: string };

function groupedBy<Item>(items: readonly Item[], key: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) memo(groups, key(item), () => []).push(item);
  return groups;
}

function causeArrows({ result: { events, trace }, deliveries, threads }: Recording): Arrow[] {
  const arrows: Arrow[] = [];
  const deliveriesAt = groupedBy(deliveries, ({ eventIndex }) => eventIndex);
  const rowsAt = groupedBy([...trace.rows.entries()], ([, { eventIndex }]) => eventIndex);
  const causes = new Map<string, Cause>();
  const contexts = new Map<string, string>();
  /** By thread: its last row, which is the call's own while it is in one. */
  const lastRows = new Map<string, number>();
  const inCall = new Set<string>();

  function point(actor: string, to: number): void {
    const cause = causes.get(actor);
    if (cause) arrows.push({ from: cause.row, to, kind: 'cause' });
    causes.delete(actor);
  }

  function blame({ actor, sender, event, moved, context }: Delivery, thread: string): void {
    // A timer that is armed again stays in its state, and has a new cause all the same.
    const renewed = causes.get(actor)?.event === event && contexts.get(actor) !== context;
    contexts.set(actor, context);
    const own = threads.get(thread)?.actor;
    if (!(moved || renewed) || actor === own) return;
    const passedOn = sender === own ? undefined : causes.get(sender!)?.row;
    const row = inCall.has(thread) ? lastRows.get(thread) : passedOn;
    if (row !== undefined) causes.set(actor, { row, event });
  }

  for (const [index, event] of events.entries()) {
    const { thread } = event;
    for (const [at, { type }] of rowsAt.get(index) ?? []) {
      if (type === 'inner') continue;
      lastRows.set(thread, at);
      if (event.type === 'enter' && type === 'enter' && event.object) point(event.object, at);
      // A task that another has woken goes on here.
      if (threads.get(thread)?.level === 'task') point(threads.get(thread)!.actor, at);
    }
    if (event.type === 'call' && event.text !== null) inCall.add(thread);
    if (event.type === 'return' || event.type === 'enter') inCall.delete(thread);
    for (const delivery of deliveriesAt.get(index) ?? []) blame(delivery, thread);
  }
  return arrows;
}

function conflictArrows(rows: readonly Row[]): Arrow[] {
  const to = rows.findLastIndex(({ mark }) => mark === 'here');
  return rows.flatMap(({ mark }, from) => (mark === 'other' ? { from, to, kind: 'conflict' } : []));
}

export function arrowsOf(recording: Recording): Arrow[] {
  const all = [...conflictArrows(recording.result.trace.rows), ...causeArrows(recording)];
  const byEnds = new Map(all.toReversed().map((arrow) => [`${arrow.from} ${arrow.to}`, arrow]));
  return [...byEnds.values()].filter(({ from, to }) => from < to).sort((a, b) => a.from - b.from);
}
