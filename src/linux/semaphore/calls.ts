/** Counting semaphores. */
import type { semaphoreMachine } from '../../../machines/linux/semaphore.js';
import type { Interruptible } from '../../../machines/linux/task.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { sender } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';
import { EINTR, ETIME } from '../errno.js';
import { deadlineOf, mightSleep, sleep } from '../sched/sleep.js';

const toSemaphore = sender<typeof semaphoreMachine>();
const ON_SEMAPHORE = { takes: ['semaphore'], symmetric: true } as const;

/** Gives the semaphore that many units. */
export const sema_init = kernelCall(
  'sema_init',
  { takes: ['semaphore', 'number'], symmetric: true },
  function* (k, semaphore: Address, count: number) {
    yield* toSemaphore(yield* createAt(k, 'semaphore', semaphore), { type: 'INIT', count });
  },
);

function* takeUnit(
  k: Context,
  name: string,
  address: Address,
  interruptible: Interruptible,
  timeout?: Integer,
): Steps<number> {
  const task = k.self.id;
  const find = (): Steps<string> => initialisedAt(k, 'semaphore', address);
  yield* mightSleep(k, name);
  if (yield* toSemaphore<boolean>(yield* find(), { type: 'DOWN', task })) return 0;
  function* attempt(): Steps<boolean> {
    return yield* toSemaphore<boolean>(yield* find(), { type: 'GRANTED?', task });
  }
  const idle = !(yield* toSemaphore<boolean>(yield* find(), { type: 'BINARY?' }));
  const why = yield* sleep(k, {
    attempt,
    interruptible,
    idle,
    deadline: yield* deadlineOf(k, timeout),
  });
  if (why === 'done') return 0;
  yield* toSemaphore(yield* find(), { type: 'GIVE_UP', task });
  return why === 'signal' ? -EINTR : -ETIME;
}

/** Sleeps until it has a unit. */
export const down = kernelCall('down', ON_SEMAPHORE, function* (k, semaphore: Address) {
  yield* takeUnit(k, 'down', semaphore, false);
});

/** Like `down`. Gives 0, or `-EINTR` if a signal ends the wait. */
export const down_interruptible = kernelCall(
  'down_interruptible',
  ON_SEMAPHORE,
  (k, semaphore: Address) => takeUnit(k, 'down_interruptible', semaphore, true),
);

/** Like `down`. Gives 0, or `-EINTR` if a signal that kills ends the wait. */
export const down_killable = kernelCall('down_killable', ON_SEMAPHORE, (k, semaphore: Address) =>
  takeUnit(k, 'down_killable', semaphore, 'killable'),
);

/** Like `down`. Gives 0, or `-ETIME` if the time runs out. */
export const down_timeout = kernelCall(
  'down_timeout',
  { takes: ['semaphore', 'number'], symmetric: true },
  (k, semaphore: Address, timeout: Integer) =>
    takeUnit(k, 'down_timeout', semaphore, false, timeout),
);

/** Takes a unit if there is one. Gives 0 if it did. */
export const down_trylock = kernelCall(
  'down_trylock',
  ON_SEMAPHORE,
  function* (k, semaphore: Address) {
    return (yield* toSemaphore<boolean>(yield* initialisedAt(k, 'semaphore', semaphore), {
      type: 'TRY',
    }))
      ? 0
      : 1;
  },
);

/** Gives a unit to the first waiter, or else to the semaphore. */
export const up = kernelCall('up', ON_SEMAPHORE, function* (k, semaphore: Address) {
  yield* toSemaphore(yield* initialisedAt(k, 'semaphore', semaphore), { type: 'UP' });
});
