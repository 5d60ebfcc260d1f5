import { irpMachine } from '../../../machines/windows/irp.js';
import { primitive } from '../../primitive/primitive.js';
import { perform } from '../../scenario/calls.js';
import type { Code } from '../../scenario/common.js';
import { outlives } from '../hints.js';
import * as calls from './calls.js';
import header from './irp.h';

export const irps = primitive({
  name: 'irp',
  system: 'windows',
  dedicable: true,
  machines: { irp: irpMachine },
  calls,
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
    outlives(story) && story.message.includes('irp@')
      ? 'An IRP is gone once it is completed: copy out what you need first.'
      : undefined,
});
