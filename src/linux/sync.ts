/** Mutexes, semaphores and completions. */
import type { Address } from '../engine/address-space.js';
import { createAt, initialisedAt } from '../engine/allocation.js';
import {
  procedure,
  type Procedure,
  type ProcedureOptions,
  type Steps,
} from '../engine/procedure.js';
import type { Context } from '../engine/program.js';
import { pause, share, warn } from '../engine/steps.js';
import type { Integer } from '../engine/values.js';
import { toCompletion, toLock, toSemaphore, toTask } from './actors.js';
import { EINTR, ERESTARTSYS, ETIME } from './constants.js';
import { isKernelThread, taskOf } from './placement.js';
import { deadlineOf, mightSleep, sleep, waitFor, type Waking } from './sleep.js';

const WAITS: ProcedureOptions = { entry: 'local' };

export const mutex_init = procedure('mutex_init', function* (k, mutex: Address) {
  yield* toLock(yield* createAt(k, 'mutex', mutex), { type: 'INIT' });
});

function* onMutex(k: Context, mutex: Address, type: 'TRYLOCK' | 'UNLOCK'): Steps<boolean> {
  const actor = yield* initialisedAt(k, 'mutex', mutex);
  const taken = yield* toLock<boolean>(actor, { type, thread: k.self.id });
  if (isKernelThread(k) && (taken || type === 'UNLOCK'))
    yield* toTask(taskOf(k), { type: 'HOLD', mutexes: taken ? 1 : -1 });
  return taken;
}

function* lockMutex(
  k: Context,
  name: string,
  mutex: Address,
  interruptible: boolean,
): Steps<Waking> {
  yield* mightSleep(k, name);
  const attempt = (): Steps<boolean> => onMutex(k, mutex, 'TRYLOCK');
  return yield* waitFor(k, { attempt, interruptible, on: k.space.actorAt('mutex', mutex) });
}

function* needsTask(k: Context, name: string): Steps {
  if (k.self.level !== 'task')
    yield* warn('api-misuse', `calls ${name}() in an interrupt, but a mutex belongs to a task`);
}

export const mutex_lock = procedure(
  'mutex_lock',
  function* (k, mutex: Address) {
    yield* lockMutex(k, 'mutex_lock', mutex, false);
  },
  WAITS,
);

export const mutex_lock_interruptible = procedure(
  'mutex_lock_interruptible',
  function* (k, mutex: Address) {
    return (yield* lockMutex(k, 'mutex_lock_interruptible', mutex, true)) === 'done' ? 0 : -EINTR;
  },
  WAITS,
);

export const mutex_trylock = procedure('mutex_trylock', function* (k, mutex: Address) {
  yield* needsTask(k, 'mutex_trylock');
  return Number(yield* onMutex(k, mutex, 'TRYLOCK'));
});

export const mutex_unlock = procedure('mutex_unlock', function* (k, mutex: Address) {
  yield* needsTask(k, 'mutex_unlock');
  yield* onMutex(k, mutex, 'UNLOCK');
});

export const mutex_is_locked = procedure('mutex_is_locked', function* (k, mutex: Address) {
  return yield* toLock<boolean>(yield* initialisedAt(k, 'mutex', mutex), { type: 'LOCKED?' });
});

export const sema_init = procedure('sema_init', function* (k, semaphore: Address, count: number) {
  yield* toSemaphore(yield* createAt(k, 'semaphore', semaphore), { type: 'INIT', count });
});

function* takeUnit(
  k: Context,
  name: string,
  address: Address,
  interruptible: boolean,
  timeout?: Integer,
): Steps<number> {
  const task = k.self.id;
  const find = (): Steps<string> => initialisedAt(k, 'semaphore', address);
  yield* mightSleep(k, name);
  if (yield* toSemaphore<boolean>(yield* find(), { type: 'DOWN', task })) return 0;
  function* attempt(): Steps<boolean> {
    return yield* toSemaphore<boolean>(yield* find(), { type: 'GRANTED?', task });
  }
  const why = yield* sleep(k, { attempt, interruptible, deadline: yield* deadlineOf(k, timeout) });
  if (why === 'done') return 0;
  yield* toSemaphore(yield* find(), { type: 'GIVE_UP', task });
  return why === 'signal' ? -EINTR : -ETIME;
}

export const down = procedure('down', function* (k, semaphore: Address) {
  yield* takeUnit(k, 'down', semaphore, false);
});

export const down_interruptible = procedure('down_interruptible', (k, semaphore: Address) =>
  takeUnit(k, 'down_interruptible', semaphore, true),
);

export const down_timeout = procedure('down_timeout', (k, semaphore: Address, timeout: Integer) =>
  takeUnit(k, 'down_timeout', semaphore, false, timeout),
);

/** Gives 0 if it took a unit. */
export const down_trylock = procedure('down_trylock', function* (k, semaphore: Address) {
  return (yield* toSemaphore<boolean>(yield* initialisedAt(k, 'semaphore', semaphore), {
    type: 'TRY',
  }))
    ? 0
    : 1;
});

export const up = procedure('up', function* (k, semaphore: Address) {
  yield* toSemaphore(yield* initialisedAt(k, 'semaphore', semaphore), { type: 'UP' });
});

export const init_completion = procedure('init_completion', function* (k, completion: Address) {
  yield* toCompletion(yield* createAt(k, 'completion', completion), { type: 'INIT' });
});

const onCompletion = <Result = void>(
  name: string,
  type: 'INIT' | 'COMPLETE' | 'COMPLETE_ALL' | 'TAKE' | 'DONE?',
): Procedure<[completion: Address], Result> =>
  procedure(name, function* (k, completion: Address) {
    const actor = yield* initialisedAt(k, 'completion', completion);
    if (!type.startsWith('COMPLETE')) yield* share(actor, k.self.id);
    return yield* toCompletion<Result>(actor, { type });
  });

export const reinit_completion = onCompletion('reinit_completion', 'INIT');
export const complete = onCompletion('complete', 'COMPLETE');
export const complete_all = onCompletion('complete_all', 'COMPLETE_ALL');
export const try_wait_for_completion = onCompletion<boolean>('try_wait_for_completion', 'TAKE');
export const completion_done = onCompletion<boolean>('completion_done', 'DONE?');

function* awaitCompletion(
  k: Context,
  name: string,
  completion: Address,
  interruptible: boolean,
  timeout?: Integer,
): Steps<Integer> {
  yield* mightSleep(k, name);
  if (timeout !== undefined && k.config.timed) yield* pause();
  const attempt = (): Steps<boolean> => try_wait_for_completion(completion);
  const why = yield* waitFor(k, {
    attempt,
    interruptible,
    idle: true,
    lasts: k.space.actorAt('completion', completion),
    deadline: yield* deadlineOf(k, timeout),
  });
  if (why !== 'done') return why === 'signal' ? -ERESTARTSYS : 0;
  return timeout === undefined ? 0 : timeout > 0 ? timeout : 1;
}

export const wait_for_completion = procedure(
  'wait_for_completion',
  function* (k, completion: Address) {
    yield* awaitCompletion(k, 'wait_for_completion', completion, false);
  },
  WAITS,
);

export const wait_for_completion_interruptible = procedure(
  'wait_for_completion_interruptible',
  (k, completion: Address) =>
    awaitCompletion(k, 'wait_for_completion_interruptible', completion, true),
  WAITS,
);

const timedWait = (
  name: string,
  interruptible: boolean,
): Procedure<[completion: Address, timeout: Integer], Integer> =>
  procedure(
    name,
    (k, completion: Address, timeout: Integer) =>
      awaitCompletion(k, name, completion, interruptible, timeout),
    WAITS,
  );

export const wait_for_completion_timeout = timedWait('wait_for_completion_timeout', false);
export const wait_for_completion_interruptible_timeout = timedWait(
  'wait_for_completion_interruptible_timeout',
  true,
);
