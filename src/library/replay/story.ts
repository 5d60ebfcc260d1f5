/**
 * What the driver did, as format 2 tells it. A deed is a handler's start or end, or the start or end
 * of a call or an access. None of these hashes covers a line's number, or a step of the kernel's.
 */
import type { Violation } from '../../engine/events.js';
import type { Scenario } from '../../engine/program.js';
import { hashText, keyOf, memo, type Value } from '../../engine/values.js';
import type { KernelEvent } from '../../runtime/events.js';

export type Deed = KernelEvent & { type: 'enter' | 'exit' | 'call' | 'return' };

export const isDeed = (event: KernelEvent): event is Deed =>
  event.type === 'call' ||
  event.type === 'return' ||
  event.type === 'enter' ||
  event.type === 'exit';

export const DEED_HASHES = 2 ** 12;

const shortHash = (text: string, count: number): number => (hashText(text) >>> 4) % count;

/** What is done, and to which object. */
function outline(deed: Deed): string {
  if ('handler' in deed) return `${deed.type} ${deed.handler}`;
  const [subject] = deed.args;
  return `${deed.type} ${deed.name} ${typeof subject === 'string' ? subject : ''}`;
}

export const plainHash = (deed: Deed): number => shortHash(outline(deed), DEED_HASHES);

/** It also covers what came from outside: the numbers that a handler got, or a call's result. */
export function chosenHash(deed: Deed): number {
  const isNumber = (value: Value): boolean => typeof value === 'number';
  const given = 'handler' in deed ? deed.args.filter(isNumber) : deed.result;
  return shortHash(`${outline(deed)} ${keyOf(given)}`, DEED_HASHES);
}

export const nameHash = (thread: string): number => shortHash(thread, 2 ** 7);

/** A deed with all its values. */
export const lineOf = (deed: Deed): string =>
  'handler' in deed
    ? outline(deed)
    : `${deed.type} ${deed.name} ${keyOf([deed.args, deed.result])}`;

/** Covers each thread's deeds, but not the threads' names or their order. */
export function fingerprintOf(deeds: readonly Deed[]): number {
  const stories = new Map<string, string[]>();
  for (const deed of deeds) memo(stories, deed.thread, () => []).push(lineOf(deed));
  const texts = [...stories.values()].map((lines) => lines.join('\n'));
  return shortHash(texts.sort().join('\n\n'), 2 ** 28);
}

/** Where the threads at fault stand. One that was never in the driver finds leaks, which have names. */
export function placeOf(
  deeds: readonly Deed[],
  culprits: readonly string[],
  { message }: Violation,
): number {
  const last = culprits.flatMap((id) => deeds.findLast(({ thread }) => thread === id) ?? []);
  return shortHash(last.map(outline).sort().join() || message, 2 ** 14);
}

const C_TOKEN = /\/\/.*|\/\*[^]*?(?:\*\/|$)|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|\w+|\S)/g;

const hashedSources = new WeakMap<Scenario, number>();

/** Covers a C driver's text, without its comments and layout. A TypeScript scenario gives 0. */
export function sourceOf(scenario: Scenario): number {
  const { sources } = scenario;
  if (!sources) return 0;
  if (!hashedSources.has(scenario)) {
    const words = sources.map((text) =>
      [...text.replace(/\\\r?\n/g, '').matchAll(C_TOKEN)].flatMap(([, word]) => word ?? []),
    );
    hashedSources.set(scenario, shortHash(words.flat().join(' '), 2 ** 28 - 1) + 1);
  }
  return hashedSources.get(scenario)!;
}
