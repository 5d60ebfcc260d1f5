/**
 * Work items on dedicated processors; see `engine/dedicated.ts`. All would share the counts of
 * references to their device and to the image. So each counts its own runs, which the unload waits
 * for, and none keeps its device: memory that goes too soon can only raise a false alarm.
 */
import { procedure, type Steps } from '../../engine/procedure.js';
import { pause, refuse, send } from '../../engine/steps.js';

const ITEMS = 'set:I/O work items';

const runsOf = (item: string): string => `variable:the runs of ${item}`;

export const enrolItem = (item: string): Steps => send(ITEMS, { type: 'ADD', item });

export function* countRun(item: string, change: 1 | -1): Steps {
  const runs = yield* send<number | null>(runsOf(item), { type: 'GET' });
  yield* send(runsOf(item), { type: 'SET', value: (runs ?? 0) + change || null });
}

export const joinWorkItems = procedure('unload', function* () {
  for (const item of yield* send<string[]>(ITEMS, { type: 'LIST' })) {
    yield* pause();
    if (yield* send<number | null>(runsOf(item), { type: 'GET' })) yield* refuse();
  }
});
