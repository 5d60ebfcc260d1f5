/** The one line of advice under a violation, and the questions that choose it. */
import type { ViolationKind } from '../../machines/core/protocol.js';
import type { Routine, Story } from '../engine/program.js';

export type Hint = (story: Story) => string | undefined;

/** The kinds of violation in which code outlives its memory or its module. */
export const LIFETIME: readonly ViolationKind[] = [
  'use-after-free',
  'active-object',
  'run-after-unload',
];
export const HANGS: readonly ViolationKind[] = ['deadlock', 'livelock'];

/** Advice for a hang in which a thread waits in the call. */
export const onHang =
  (advice: string): Hint =>
  ({ kind }) =>
    HANGS.includes(kind) ? advice : undefined;

/** Whether the run made one call of each group, in that order. */
export function made({ calls }: Story, ...groups: (readonly Routine[])[]): boolean {
  let next = 0;
  for (const call of calls) if (groups[next]?.some(({ name }) => name === call)) next++;
  return next === groups.length;
}

/** Advice that belongs to no primitive. The first whose kind and pattern fit the violation wins. */
export type Advice = readonly [kinds: readonly ViolationKind[], message: RegExp, hint: string];

export const advising =
  (table: readonly Advice[]): Hint =>
  ({ kind, message }) =>
    table.find(([kinds, pattern]) => kinds.includes(kind) && pattern.test(message))?.[2];
