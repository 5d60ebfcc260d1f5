import { irpMachine } from '../../../machines/windows/irp.js';
import { advising } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import { perform } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import { outlives } from '../hints.js';
import * as buffers from './buffers.js';
import * as calls from './calls.js';
import header from './irp.h';

const advice = advising([
  [
    ['api-misuse', 'sleep-in-atomic'],
    /user buffer@/,
    'Only the dispatch routine can use a user address: ask for buffered or direct I/O.',
  ],
  [
    ['api-misuse'],
    /SpinLockSafe/,
    'Take the IRP off its queue under the lock, and complete it after the release.',
  ],
]);

export const irps = primitive({
  name: 'irp',
  system: 'windows',
  dedicable: true,
  machines: { irp: irpMachine },
  calls: { ...calls, ...buffers } as typeof calls,
  objects: {
    /** A process that opens the device after the load, runs `body` in the driver, and closes it. */
    user:
      (builder) =>
      (name: string, body: Code, { cpu }: { readonly cpu?: number } = {}): void => {
        const user = builder.thread(name, body, cpu, function* (run) {
          if (!(yield* perform<boolean>(calls.openDevice))) return;
          yield* run();
          yield* perform(calls.closeDevice);
        });
        builder.users.push(user);
      },
  },
  headers: [header],
  hint: (story) =>
    outlives(story) && /irp@|buffer@/.test(story.message)
      ? 'An IRP is gone once it is completed: copy out what you need first.'
      : advice(story),
});
