/** Arrows from cause to effect. They follow the machines' states, so no primitive is named here. */
import type { Row } from '../report/trace.js';
import type { KernelEvent } from '../runtime/events.js';
import { memo } from '../engine/values.js';
import type { Delivery, Recording } from './record.js';
import type { Arrow } from './story.js';

function groupedBy<Item>(items: readonly Item[], key: (item: Item) => number): Map<number, Item[]> {
  const groups = new Map<number, Item[]>();
  for (const item of items) memo(groups, key(item), () => []).push(item);
  return groups;
}

class Causes {
  readonly arrows: Arrow[] = [];
  /** By actor: the call that gave it something to do, and the event that it sent. */
  private readonly requests = new Map<string, { row: number; event?: string }>();
  /** By actor: the call that last took it to another state. */
  private readonly movers = new Map<string, number>();
  /** By thread: the row of the call that it is in, once that has one. */
  private readonly calls = new Map<string, number | undefined>();
  /** By thread: another's call, which has let this one's go on. */
  private readonly wakers = new Map<string, number>();
  /** The request that the kernel is acting on in this step, such as a timer's when it expires. */
  private served: number | undefined;

  private readonly threadActors: ReadonlySet<string>;

  constructor(private readonly threads: Recording['threads']) {
    this.threadActors = new Set([...threads.values()].map(({ actor }) => actor));
  }

  seeRow(at: number, event: KernelEvent): void {
    const { thread } = event;
    if (this.calls.has(thread)) this.calls.set(thread, at);
    this.point(this.wakers.get(thread), at);
    this.wakers.delete(thread);
    if (event.type !== 'enter' || !event.object) return;
    this.point(this.requests.get(event.object)?.row, at);
    this.requests.delete(event.object);
  }

  seeEvent(event: KernelEvent): void {
    if (event.type === 'step') this.served = undefined;
    if (event.type === 'call' && event.text !== null) this.calls.set(event.thread, undefined);
    if (event.type === 'return' || event.type === 'enter') this.calls.delete(event.thread);
  }

  seeDelivery({ actor, event, moved, changed, atStart }: Delivery, thread: string): void {
    const call = this.calls.get(thread);
    const request = this.requests.get(actor);
    if (call === undefined) {
      if (!moved || actor === this.threads.get(thread)?.actor) return;
      if (request) this.served = request.row;
      else if (this.served !== undefined && !atStart)
        this.requests.set(actor, { row: this.served });
      return;
    }
    const mover = this.movers.get(actor) ?? -1;
    if (mover > call && !this.wakers.has(thread)) this.wakers.set(thread, mover);
    if (moved) this.movers.set(actor, call);
    // A timer that is armed again stays in its state, and has a new cause all the same.
    const renewed = changed && request?.event === event;
    const created = changed && !request && this.threadActors.has(actor);
    if (moved && atStart) this.requests.delete(actor);
    else if (moved || renewed || created) this.requests.set(actor, { row: call, event });
  }

  private point(from: number | undefined, to: number): void {
    if (from !== undefined) this.arrows.push({ from, to, kind: 'cause' });
  }
}

function causeArrows({ result: { events, trace }, deliveries, threads }: Recording): Arrow[] {
  const deliveriesAt = groupedBy(deliveries, ({ eventIndex }) => eventIndex);
  const rowsAt = groupedBy([...trace.rows.entries()], ([, { eventIndex }]) => eventIndex);
  const causes = new Causes(threads);
  for (const [index, event] of events.entries()) {
    for (const [at, { type, thread }] of rowsAt.get(index) ?? [])
      if (type !== 'inner' && thread === event.thread) causes.seeRow(at, event);
    causes.seeEvent(event);
    for (const delivery of deliveriesAt.get(index) ?? [])
      causes.seeDelivery(delivery, event.thread);
  }
  return causes.arrows;
}

function conflictArrows(rows: readonly Row[]): Arrow[] {
  const to = rows.findLastIndex(({ mark }) => mark === 'here');
  return rows.flatMap(({ mark }, from) => (mark === 'other' ? { from, to, kind: 'conflict' } : []));
}

export function arrowsOf(recording: Recording): Arrow[] {
  const all = [...causeArrows(recording), ...conflictArrows(recording.result.trace.rows)];
  const byEnds = new Map(all.map((arrow) => [`${arrow.from} ${arrow.to}`, arrow]));
  return [...byEnds.values()].filter(({ from, to }) => from < to).sort((a, b) => a.from - b.from);
}
