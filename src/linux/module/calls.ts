/** What a driver and its users ask of the module loader and the log. */
import { appendToLog, loggedAs, MODULE, MODULE_REFERENCES, toModule } from '../../engine/module.js';
import { choose, pause, share } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { perform, type Call } from '../../scenario/calls.js';
import { format } from '../../scenario/format.js';
import { taskOf, toTask, unclaim } from '../cpu/placement.js';
import { isUser, processId, toProcess } from '../sched/process.js';
import { reschedule } from '../sched/sleep.js';

/** Adds a line to the log. A scenario's is formatted as by `console.log`, with `%d` and `%s`. */
export const printk = kernelCall(
  'printk',
  {
    ...loggedAs('printk'),
    scenario: (text: string, ...values: unknown[]): Call =>
      perform(printk, format(text, ...values)),
  },
  appendToLog,
);

/** Whether a `pr_debug` is switched on, which it can be at any time. */
export const debug_is_on = kernelCall(
  'debug_is_on',
  {
    symmetric: true,
    entry: 'private',
    show: (_, on) => (on === false ? 'pr_debug() is off' : null),
  },
  () => choose([true, false]),
);

/** Gives whether the device could be opened. A null device is any, once the load is over. */
export const open_device = kernelCall(
  'open',
  {
    symmetric: true,
    entry: 'local',
    show: (_, opened) => (opened === false ? 'open() fails' : 'open()'),
  },
  function* (_, device: string | null) {
    yield* unclaim();
    yield* pause();
    return yield* toModule<boolean>(MODULE, { type: 'OPEN', device });
  },
);

/** Ends one system call of a `user`, which then handles its signals. Other tasks may run here even without pre-emption. */
export const return_to_user = kernelCall(
  'return_to_user',
  { takes: [], symmetric: true, entry: 'local', show: () => null },
  function* (k) {
    if (isUser(k)) {
      yield* toProcess(processId(k.self.id), { type: 'RETURN' });
      yield* toTask(taskOf(k), { type: 'FLUSH' });
    }
    yield* reschedule(k);
  },
);

/** Closes what `open_device` opened. */
export const close_device = kernelCall('close', { symmetric: true }, () =>
  toModule(MODULE, { type: 'CLOSE' }),
);

/** Holds off the module's exit, as an open device does. It fails once that has begun. */
export const try_module_get = kernelCall('try_module_get', { takes: [] }, function* () {
  yield* share(MODULE_REFERENCES);
  return yield* toModule<boolean>(MODULE, { type: 'GET' });
});

/** Gives back what `try_module_get` took. */
export const module_put = kernelCall('module_put', { takes: [] }, () =>
  toModule(MODULE, { type: 'CLOSE' }),
);
