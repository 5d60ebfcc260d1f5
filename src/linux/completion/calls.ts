/** Completions. */
import type { completionMachine } from '../../../machines/linux/completion.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, sender, share } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { ERESTARTSYS } from '../errno.js';
import { deadlineOf, mightSleep, waitFor } from '../sched/sleep.js';

const toCompletion = sender<typeof completionMachine>();
const ON_COMPLETION = { takes: ['completion'], symmetric: true } as const;
const WAITS = { entry: 'local' } as const;

/** Sets the completion up as not done. */
export const init_completion = kernelCall(
  'init_completion',
  ON_COMPLETION,
  function* (k, completion: Address) {
    yield* toCompletion(yield* createAt(k, 'completion', completion), { type: 'INIT' });
  },
);

const onCompletion = <Result = void>(
  name: string,
  type: 'INIT' | 'COMPLETE' | 'COMPLETE_ALL' | 'TAKE' | 'DONE?',
): DirectCall<[completion: Address], Result, ['completion']> =>
  kernelCall(name, ON_COMPLETION, function* (k, completion: Address) {
    const actor = yield* initialisedAt(k, 'completion', completion);
    if (!type.startsWith('COMPLETE')) yield* share(actor, k.self.id);
    return yield* toCompletion<Result>(actor, { type });
  });

/** Forgets every `complete` so far. */
export const reinit_completion = onCompletion('reinit_completion', 'INIT');
/** Ends one wait, now or later. */
export const complete = onCompletion('complete', 'COMPLETE');
/** Ends every wait, until `reinit_completion`. */
export const complete_all = onCompletion('complete_all', 'COMPLETE_ALL');
/** Takes one `complete` if there is one. Gives whether it did. */
export const try_wait_for_completion = onCompletion<boolean>('try_wait_for_completion', 'TAKE');
/** Gives whether a wait would end at once. */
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

/** Sleeps until it can take one `complete`. */
export const wait_for_completion = kernelCall(
  'wait_for_completion',
  { ...ON_COMPLETION, ...WAITS },
  function* (k, completion: Address) {
    yield* awaitCompletion(k, 'wait_for_completion', completion, false);
  },
);

/** Like `wait_for_completion`. Gives 0, or `-ERESTARTSYS` if a signal ends the wait. */
export const wait_for_completion_interruptible = kernelCall(
  'wait_for_completion_interruptible',
  { ...ON_COMPLETION, ...WAITS },
  (k, completion: Address) =>
    awaitCompletion(k, 'wait_for_completion_interruptible', completion, true),
);

const timedWait = (
  name: string,
  interruptible: boolean,
): DirectCall<[completion: Address, timeout: Integer], Integer, ['completion', 'number']> =>
  kernelCall(
    name,
    { takes: ['completion', 'number'], symmetric: true, ...WAITS },
    (k, completion: Address, timeout: Integer) =>
      awaitCompletion(k, name, completion, interruptible, timeout),
  );

/** Like `wait_for_completion`. Gives 0 if the time ran out. */
export const wait_for_completion_timeout = timedWait('wait_for_completion_timeout', false);
/** Like `wait_for_completion_timeout`. Gives `-ERESTARTSYS` if a signal ends the wait. */
export const wait_for_completion_interruptible_timeout = timedWait(
  'wait_for_completion_interruptible_timeout',
  true,
);
