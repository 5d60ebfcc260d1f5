import { moduleMachine } from '../../../machines/core/module.js';
import { advising } from '../../primitive/hints.js';
import type { Callback } from '../../primitive/parameters.js';
import { primitive } from '../../primitive/primitive.js';
import { setEntry, type Code } from '../../scenario/common.js';
import * as status from '../status.js';
import * as calls from './calls.js';

export const drivers = primitive({
  name: 'driver',
  system: 'windows',
  dedicable: true,
  machines: { module: moduleMachine },
  calls,
  objects: {
    /** Runs first. If it returns an error status, the image goes at once. */
    DriverEntry:
      (builder) =>
      (body: Code): void =>
        setEntry(builder, 'init', 'DriverEntry', body),
    /** May run at any time after the load, unless a user has the device open. Then the code is gone. */
    DriverUnload:
      (builder) =>
      (body: Code): void =>
        setEntry(builder, 'exit', 'DriverUnload', body),
    /** A routine for `IoQueueWorkItem`, `KeSynchronizeExecution` or `DeviceIoControl`. */
    routine:
      (builder) =>
      <Args extends unknown[] = []>(name: string, body: Code<Args>): Callback<Args> =>
        builder.handler(name, body as Code).name,
  },
  constants: status,
  hint: advising([
    [
      ['use-after-free'],
      /RegistryPath/,
      'The registry path is freed when DriverEntry returns: copy its text.',
    ],
  ]),
});
