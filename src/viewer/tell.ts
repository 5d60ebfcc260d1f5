/** Puts a recording into the shape that the page needs. */
import { isFile, readSource } from '../c/syntax/source.js';
import { basename } from '../host/index.js';
import type { Row } from '../report/trace.js';
import { kindOf } from '../engine/steps.js';
import { arrowsOf } from './arrows.js';
import { layOut } from './charts/layout.js';
import { statechartOf } from './charts/statechart.js';
import type { Recording } from './record.js';
import { spansOf } from './spans.js';
import type { Drawing, Heading, Story, StoryActor, StoryRow } from './story.js';

const LINUX_LEVELS = { task: 'task', softirq: 'softirq', hardirq: 'interrupt' };
const WINDOWS_LEVELS = { task: 'thread', softirq: 'DPC', hardirq: 'interrupt' };

/** For each event, the last row that had begun by then. */
function rowsOfEvents({ result: { events, trace } }: Recording): number[] {
  let row = -1;
  return events.map((_, index) => {
    while (trace.rows[row + 1]?.eventIndex <= index) row++;
    return row;
  });
}

/** A row of the kernel's own has no site, so its thread stays at the line where it was. */
function placeRows(rows: readonly Row[], files: readonly string[]): StoryRow[] {
  const places = new Map<string, StoryRow['place']>();
  return rows.map(({ site, eventIndex: _eventIndex, ...row }) => {
    if (site && files.includes(site.file))
      places.set(row.thread, [files.indexOf(site.file), site.line]);
    const place = places.get(row.thread);
    if (row.type === 'exit') places.delete(row.thread);
    return { ...row, place };
  });
}

function sourceOf(file: string): Story['sources'][number] {
  const lines = readSource(file)
    .trimEnd()
    .split(/\r\n?|\n/);
  return { name: basename(file), lines };
}

function actorsOf({ result, machines, deliveries }: Recording, rowAt: number[]): StoryActor[] {
  const handled = new Set(
    result.events.flatMap((event) => (event.type === 'enter' && event.object) || []),
  );
  const named = new Set(
    result.events.flatMap((event) => (event.type === 'call' ? event.args : [])),
  );
  const rank = (id: string): number =>
    handled.has(id) ? 0 : named.has(id.slice(id.indexOf(':') + 1)) ? 1 : 2;
  return [...machines.keys()]
    .sort((a, b) => rank(a) - rank(b))
    .map((id) => ({
      id,
      kind: kindOf(id),
      own: rank(id) < 2,
      changes: deliveries
        .filter(({ actor }) => actor === id)
        .map(({ eventIndex, event, sender, active, taken, context }) => {
          const row = eventIndex < 0 ? -1 : (rowAt[eventIndex] ?? rowAt.at(-1));
          return { row, event, sender, active, taken, context };
        }),
    }));
}

export async function tell(recording: Recording, heading: Heading): Promise<Story> {
  const { result, machines, threads, ticksPerSecond } = recording;
  const { rows } = result.trace;
  const rowAt = rowsOfEvents(recording);
  const files = [...new Set(rows.flatMap(({ site }) => site?.file ?? []))].filter(isFile);
  const drawings: Record<string, Drawing> = {};
  for (const [id, machine] of machines)
    drawings[kindOf(id)] ??= await layOut(statechartOf(machine));
  const log = result.events.flatMap((event, index) => {
    if (event.type !== 'log') return [];
    const time = (event.time / ticksPerSecond).toFixed(3);
    // A line is logged just before its call returns, which is when the call gets its row.
    const row = rowAt[Math.min(index + 1, rowAt.length - 1)];
    return event.text.split('\n').map((line) => ({ row, text: `[${time}] ${line}` }));
  });
  return {
    heading,
    levels: result.kernel === 'windows' ? WINDOWS_LEVELS : LINUX_LEVELS,
    rows: placeRows(rows, files),
    spans: spansOf(rows, threads),
    arrows: arrowsOf(recording),
    sources: files.map(sourceOf),
    log,
    actors: actorsOf(recording, rowAt),
    drawings,
  };
}
