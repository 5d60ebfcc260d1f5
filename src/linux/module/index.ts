import { moduleMachine } from '../../../machines/core/module.js';
import type { Callback } from '../../primitive/parameters.js';
import { primitive } from '../../primitive/primitive.js';
import { perform } from '../../scenario/calls.js';
import { setEntry, type Code } from '../../scenario/common.js';
import * as errno from '../errno.js';
import * as calls from './calls.js';
import { hex_dump } from './hex-dump.js';
import header from './module.h';

export const modules = primitive({
  name: 'module',
  system: 'linux',
  dedicable: true,
  machines: { module: moduleMachine },
  calls: { ...calls, hex_dump } as typeof calls,
  objects: {
    /** Runs first. If it returns a negative number, the load fails and the module goes at once. */
    module_init:
      (builder) =>
      (body: Code): void =>
        setEntry(builder, 'init', 'init', body),
    /** May run at any time after the load, unless a user has the device open. Then the code is gone. */
    module_exit:
      (builder) =>
      (body: Code): void =>
        setEntry(builder, 'exit', 'exit', body),
    /** A process that opens the device after the load, runs `body` in the driver, and closes it. */
    user:
      (builder) =>
      (name: string, body: Code, { cpu }: { readonly cpu?: number } = {}): void => {
        const user = builder.thread(name, body, cpu, function* (run) {
          if (!(yield* perform<boolean>(calls.open_device, null))) return;
          yield* run();
          yield* perform(calls.close_device);
        });
        builder.users.push(user);
      },
    /** A function for `request_irq`, `request_threaded_irq` or `schedule_on_each_cpu`. */
    handler:
      (builder) =>
      <Args extends unknown[] = []>(name: string, body: Code<Args>): Callback<Args> =>
        builder.handler(name, body as Code).name,
  },
  variables: {
    /** The profile of this run. */
    kernel: ({ config }) => config.kernel as '2.6.31' | '6.12',
  },
  constants: errno,
  headers: [header],
});
