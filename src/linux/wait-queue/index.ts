import { waitEntryMachine } from '../../../machines/linux/wait-entry.js';
import { waitQueueMachine } from '../../../machines/linux/wait-queue.js';
import { plainObject } from '../../primitive/objects.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as macros from './wait-event.js';
import header from './wait.h';

export const waitQueues = primitive({
  name: 'wait queue',
  system: 'linux',
  dedicable: true,
  machines: { wait_queue: waitQueueMachine, wait_entry: waitEntryMachine },
  calls: { ...calls, ...macros } as typeof calls & typeof macros,
  objects: {
    /** The tasks to wake when a condition may have changed. */
    wait_queue: plainObject('wait_queue', calls.init_waitqueue_head),
  },
  headers: [header],
  hint: ({ message }) =>
    message.includes('leaves the wait entry')
      ? 'Call finish_wait() or remove_wait_queue() on every path out of the function.'
      : undefined,
});
