/** One schedule, as the plain data that the page is drawn from. A `row` is an index into `rows`. */
import type { Row } from '../report/trace.js';
import type { Thread } from '../engine/program.js';
import type { ChartState, Label } from './charts/statechart.js';

export type Box = Readonly<Record<'x' | 'y' | 'width' | 'height', number>>;

export interface DrawnState extends Pick<ChartState, 'id' | 'name' | 'kind' | 'description'> {
  readonly box: Box;
  /** In lines. */
  readonly stays: readonly (readonly Label[])[];
}

export interface DrawnEdge {
  readonly points: readonly (readonly [x: number, y: number])[];
  /** One to a line, inside `box`. */
  readonly labels: readonly Label[];
  readonly box?: Box;
}

export interface Drawing {
  readonly box: Box;
  /** Parents come before their children. */
  readonly states: readonly DrawnState[];
  readonly starts: readonly Box[];
  readonly edges: readonly DrawnEdge[];
  /** The events that the machine handles in any state. */
  readonly stays: readonly Label[];
}

/** What an actor was like once it had handled an event. */
export interface Change {
  /** -1 is before the first row. */
  readonly row: number;
  /** The event and its sender are absent when the actor has only started. */
  readonly event?: string;
  readonly sender?: string;
  /** The ids of the active states, with their parents. */
  readonly active: readonly string[];
  /** The keys of the labels of the transitions that it took. */
  readonly taken: readonly string[];
  readonly context: string;
}

export interface StoryActor {
  readonly id: string;
  /** Its key in `drawings`. */
  readonly kind: string;
  /** The driver names it, or has a handler on it. */
  readonly own: boolean;
  readonly changes: readonly Change[];
}

export interface StoryRow extends Omit<Row, 'site' | 'eventIndex'> {
  /** An index into `sources`, and the line that the thread has come to. */
  readonly place?: readonly [source: number, line: number];
}

/** A stretch of rows during which a thread is on a CPU, running or interrupted. */
export interface Span extends Pick<Row, 'cpu' | 'depth' | 'thread'> {
  readonly level: Thread['level'];
  readonly first: number;
  readonly last: number;
}

export interface Arrow {
  readonly from: number;
  readonly to: number;
  readonly kind: 'cause' | 'conflict';
}

export interface Heading {
  readonly tone: 'violation' | 'verified' | 'inconclusive' | 'neutral';
  readonly headline: string;
  readonly notes: readonly string[];
  readonly subject: string;
  /** Shows the same schedule again. */
  readonly command: string;
}

export interface Story {
  readonly heading: Heading;
  /** What this kernel calls each level. */
  readonly levels: Readonly<Record<Thread['level'], string>>;
  readonly rows: readonly StoryRow[];
  readonly spans: readonly Span[];
  readonly arrows: readonly Arrow[];
  readonly sources: readonly { readonly name: string; readonly lines: readonly string[] }[];
  readonly log: readonly { readonly row: number; readonly text: string }[];
  /** The driver's own objects come first. */
  readonly actors: readonly StoryActor[];
  readonly drawings: Readonly<Record<string, Drawing>>;
}
