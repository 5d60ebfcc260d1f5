/** Semaphores. */
import { DISPATCH_LEVEL, PASSIVE_LEVEL } from '../../../machines/windows/irql.js';
import type { semaphoreMachine } from '../../../machines/windows/semaphore.js';
import type { Address } from '../../engine/address-space.js';
import { initialisedAt } from '../../engine/allocation.js';
import { sender, warn } from '../../engine/steps.js';
import { kernelCall } from '../../primitive/call.js';
import { ruledCall } from '../irql/rules.js';
import { announceWait, createWaitable, wake, type Flag } from '../wait/dispatcher.js';

const toSemaphore = sender<typeof semaphoreMachine>();

/** Sets a semaphore up, with a count and the limit that it must never pass. */
export const KeInitializeSemaphore = ruledCall(
  'KeInitializeSemaphore',
  { takes: ['semaphore', 'number', 'number'], irql: [PASSIVE_LEVEL], symmetric: true },
  function* (k, semaphore: Address, count: number, limit: number) {
    if (count < 0 || limit < Math.max(count, 1))
      yield* warn('api-misuse', `gives a semaphore the count ${count} and the limit ${limit}`);
    yield* toSemaphore(yield* createWaitable(k, 'semaphore', semaphore), {
      type: 'INIT',
      count,
      limit,
    });
  },
);

/** Adds to the count, by default 1, and gives it as it was. With `wait`, a wait must come next. */
export const KeReleaseSemaphore = ruledCall(
  'KeReleaseSemaphore',
  { takes: ['semaphore', 'number?', 'any?'], irql: [DISPATCH_LEVEL], symmetric: true },
  function* (k, address: Address, adjustment?: number, wait?: Flag) {
    if (wait) yield* announceWait(k, 'KeReleaseSemaphore', [PASSIVE_LEVEL]);
    if (adjustment! <= 0)
      yield* warn('api-misuse', `releases a semaphore by ${adjustment}, which is not positive`);
    const semaphore = yield* initialisedAt(k, 'semaphore', address);
    const previous = yield* toSemaphore<number>(semaphore, {
      type: 'RELEASE',
      adjustment: adjustment ?? 1,
    });
    yield* wake(k, semaphore);
    return previous;
  },
);

/** Gives the count. */
export const KeReadStateSemaphore = kernelCall(
  'KeReadStateSemaphore',
  { takes: ['semaphore'], symmetric: true },
  function* (k, semaphore: Address) {
    return yield* toSemaphore<number>(yield* initialisedAt(k, 'semaphore', semaphore), {
      type: 'STATE?',
    });
  },
);
