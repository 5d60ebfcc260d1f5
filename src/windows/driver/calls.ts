/** Debugging output, and the routines that a scenario passes to the kernel. */
import { appendToLog, loggedAs } from '../../engine/module.js';
import { kernelCall } from '../../primitive/call.js';
import type { Callback } from '../../primitive/parameters.js';
import { perform, type Call } from '../../scenario/calls.js';
import { format } from '../../scenario/format.js';

/** A routine may leave out the arguments that it does not need. */
export type Taking<Args extends unknown[]> =
  Callback<Args> | (Args extends [...infer Fewer, unknown] ? Taking<Fewer> : never);

/** Adds a line to the log. In a scenario it formats as `console.log` does, with `%d` and `%s`. */
export const DbgPrint = kernelCall(
  'DbgPrint',
  {
    scenario: (text: string, ...values: unknown[]): Call =>
      perform(DbgPrint, format(text, ...values)),
    ...loggedAs('DbgPrint'),
  },
  appendToLog,
);
