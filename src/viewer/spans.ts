import type { Row } from '../report/trace.js';
import type { Thread } from '../engine/program.js';
import type { Span } from './story.js';

type Draft = { -readonly [Field in keyof Span]: Span[Field] } & {
  /** The row at which its handler returned. */
  returned?: number;
};

/** Who is on each CPU during which rows. An interrupt's span lies inside the one it interrupts. */
export function spansOf(rows: readonly Row[], threads: ReadonlyMap<string, Thread>): Span[] {
  const spans: Draft[] = [];
  /** The spans that nothing has displaced yet. */
  let open: Draft[] = [];
  const handlers = new Map<string, number>();
  const inHandler = (thread: string): boolean => (handlers.get(thread) ?? 0) > 0;

  for (const [at, { cpu, depth, thread, type, step }] of rows.entries()) {
    const same = (span: Draft): boolean =>
      span.thread === thread && span.cpu === cpu && span.depth === depth;
    let span = open.find(same);
    let first = at;
    // Each handler has a span of its own, from the start of the step that calls it.
    if (span?.returned !== undefined && type === 'enter') {
      while (first - 1 > span.returned && rows[first - 1].step === step) first--;
      span.last = Math.min(span.last, first - 1);
      span = undefined;
    }
    if (!span) {
      const level = threads.get(thread)?.level ?? 'task';
      spans.push((span = { cpu, depth, thread, level, first, last: at }));
    }
    const others = open.filter((other) => other.thread !== thread);
    open = [...others.filter((other) => other.cpu !== cpu || other.depth < depth), span];
    if (type === 'enter' || type === 'exit') {
      handlers.set(thread, (handlers.get(thread) ?? 0) + (type === 'enter' ? 1 : -1));
      span.returned = inHandler(thread) ? undefined : at;
    }
    for (const other of open) if (other === span || inHandler(other.thread)) other.last = at;
  }
  return spans.map(({ returned: _returned, ...span }) => span);
}
