/** What a driver does with signals. */
import type { Address } from '../../engine/address-space.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { kernelCall } from '../../primitive/call.js';
import { taskOf, toTask } from '../cpu/placement.js';
import { EINVAL } from '../errno.js';
import { held } from '../kthread/calls.js';
import { isProcess } from './process.js';
import { signalPending } from './signals.js';
import { SIGKILL } from './states.js';

const LAST_SIGNAL = 64;

/** Gives whether a signal has come. In 6.12, `kthread_stop` counts as one. */
export const signal_pending = kernelCall('signal_pending', { takes: [] }, () =>
  signalPending(false),
);

/** Gives whether a signal that kills has come. */
export const fatal_signal_pending = kernelCall('fatal_signal_pending', { takes: [] }, () =>
  signalPending(true),
);

/** `signal_pending` or `fatal_signal_pending`, of any task. */
export const task_has_signal = kernelCall(
  'task_has_signal',
  {},
  function* (k, task: Address, fatal: boolean) {
    return yield* toTask<boolean>(`task:${yield* held(k, task)}`, { type: 'SIGNAL?', fatal });
  },
);

function* setAllowed(k: Context, signal: number, allow: boolean): Steps {
  const others = (yield* toTask<number[]>(taskOf(k), { type: 'ALLOWED?' })).filter(
    (other) => other !== signal,
  );
  yield* toTask(taskOf(k), { type: 'ALLOW', signals: allow ? [...others, signal].sort() : others });
}

/** Lets that signal reach this kernel thread, which ignores them all at first. */
export const allow_signal = kernelCall(
  'allow_signal',
  { takes: ['number'], symmetric: true },
  (k, signal: number) => setAllowed(k, signal, true),
);

/** Undoes `allow_signal`. */
export const disallow_signal = kernelCall(
  'disallow_signal',
  { takes: ['number'], symmetric: true },
  (k, signal: number) => setAllowed(k, signal, false),
);

/** Forgets the signals that a task has been sent. */
export const flush_signals = kernelCall(
  'flush_signals',
  { takes: ['kthread'] },
  function* (k, task: Address) {
    yield* toTask(`task:${yield* held(k, task)}`, { type: 'FLUSH' });
  },
);

/** Sends a signal, which ends the task's interruptible sleep. Gives 0 or `-EINVAL`. */
export const send_sig = kernelCall(
  'send_sig',
  { takes: ['number', 'kthread'] },
  function* (k, signal: number, address: Address) {
    if (signal < 0 || signal > LAST_SIGNAL) return -EINVAL;
    const thread = yield* held(k, address);
    const task = `task:${thread}`;
    const arrives = isProcess(k, thread)
      ? signal !== 0
      : (yield* toTask<number[]>(task, { type: 'ALLOWED?' })).includes(signal);
    if (!arrives) return 0;
    yield* toTask(task, { type: 'SIGNAL', fatal: signal === SIGKILL });
    yield* toTask(task, { type: 'INTERRUPT' });
    return 0;
  },
);
