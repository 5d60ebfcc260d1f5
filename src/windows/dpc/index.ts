import { dpcMachine } from '../../../machines/windows/dpc.js';
import { dpcThreadId } from '../../../machines/windows/processor.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import type { Deferred } from '../../scenario/common.js';
import type { Pointer, Struct } from '../../scenario/handles.js';
import { outlives } from '../hints.js';
import { IoDisconnectInterrupt } from '../interrupt/calls.js';
import { spinLocksOf, threadId } from '../irql/placement.js';
import { KeCancelTimer } from '../timer/calls.js';
import * as calls from './calls.js';
import header from './dpc.h';

function hint(story: Story): string | undefined {
  const stopped = made(story, [KeCancelTimer, calls.KeRemoveQueueDpc, IoDisconnectInterrupt]);
  if (!outlives(story) || story.kind === 'run-after-unload') return undefined;
  return stopped && !made(story, [calls.KeFlushQueuedDpcs])
    ? 'Cancelling, removing or disconnecting waits for no DPC: call KeFlushQueuedDpcs() before the free.'
    : undefined;
}

export const dpcs = primitive({
  name: 'dpc',
  system: 'windows',
  dedicable: true,
  machines: { dpc: dpcMachine },
  calls,
  objects: {
    /** Its routine gets the struct that it lives in, and the two arguments of the insert. */
    dpc:
      (builder) =>
      <T, First = undefined, Second = undefined>(
        name: string,
        routine: Deferred<[container: Struct<T>, first: First, second: Second]>,
        options: Placed<T> = {},
      ): calls.Dpc => {
        builder.handler(name, routine, (run, dpc: Pointer, _context: never, ...args: never[]) =>
          run(builder.containerOf(dpc) as never, ...args),
        );
        return builder.object('dpc', name, options as Placed, { handler: name }, (at) => [
          calls.KeInitializeDpc,
          at,
          name,
        ]);
      },
  },
  constants: {
    LowImportance: 0,
    MediumImportance: 1,
    HighImportance: 2,
    MediumHighImportance: 3,
  } as const,
  headers: [header],
  hint,
  namedAfterCpu: (cpu) => [
    calls.chainOn(cpu),
    spinLocksOf(dpcThreadId(cpu)),
    threadId(dpcThreadId(cpu)),
  ],
  cpuFields: ['target'],
});
