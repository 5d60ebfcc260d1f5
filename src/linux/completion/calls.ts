/** Completions. */
import type { completionMachine } from '../../../machines/linux/completion.js';
import type { Interruptible } from '../../../machines/linux/task.js';
import type { Address } from '../../engine/address-space.js';
import { createAt, initialisedAt } from '../../engine/allocation.js';
import { now } from '../../engine/clock.js';
import type { Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, sender, share } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { kernelCall, type DirectCall } from '../../primitive/call.js';
import { ERESTARTSYS } from '../errno.js';
import { isUser } from '../sched/process.js';
import { noteWakeUp } from '../sched/signals.js';
import { checkTimeout, deadlineOf, mightSleep, waitFor } from '../sched/sleep.js';

const toCompletion = sender<typeof completionMachine>();
const ON_COMPLETION = { takes: ['completion'], symmetric: true } as const;
const WAITS = { entry: 'local' } as const;

/** A process that wipes out another thread's `complete` and then waits has lost a wake-up. */
function* reset(k: Context, completion: string, type: 'INIT' | 'REINIT'): Steps {
  const by = yield* toCompletion<string | null>(completion, { type });
  if (by && by !== k.self.id) yield* noteWakeUp(k, k.self.id, completion, by);
}

/** Sets the completion up as not done. Nobody may be waiting for it. */
export const init_completion = kernelCall(
  'init_completion',
  ON_COMPLETION,
  function* (k, completion: Address) {
    yield* reset(k, yield* createAt(k, 'completion', completion), 'INIT');
  },
);

function* inspect(k: Context, completion: Address): Steps<string> {
  const actor = yield* initialisedAt(k, 'completion', completion);
  yield* share(actor, k.self.id);
  return actor;
}

/** Forgets every `complete` so far. */
export const reinit_completion = kernelCall(
  'reinit_completion',
  ON_COMPLETION,
  function* (k, completion: Address) {
    yield* reset(k, yield* inspect(k, completion), 'REINIT');
  },
);

type OnCompletion<Result> = DirectCall<[completion: Address], Result, ['completion']>;

const completing = (name: string, type: 'COMPLETE' | 'COMPLETE_ALL'): OnCompletion<void> =>
  kernelCall(name, ON_COMPLETION, function* (k, completion: Address) {
    const by = isUser(k) ? k.self.id : 'the driver';
    const event = k.program.users.length > 0 ? { type, by } : { type };
    yield* toCompletion(yield* initialisedAt(k, 'completion', completion), event);
  });

const asking = (name: string, type: 'TAKE' | 'DONE?'): OnCompletion<boolean> =>
  kernelCall(name, ON_COMPLETION, function* (k, completion: Address) {
    return yield* toCompletion<boolean>(yield* inspect(k, completion), { type });
  });

/** Ends one wait, now or later. */
export const complete = completing('complete', 'COMPLETE');
/** Ends every wait, until `reinit_completion`. */
export const complete_all = completing('complete_all', 'COMPLETE_ALL');
/** Takes one `complete` if there is one. Gives whether it did. */
export const try_wait_for_completion = asking('try_wait_for_completion', 'TAKE');
/** Gives whether a wait would end at once. */
export const completion_done = asking('completion_done', 'DONE?');

function* awaitCompletion(
  k: Context,
  name: string,
  completion: Address,
  interruptible: Interruptible,
  timeout?: Integer,
): Steps<Integer> {
  yield* mightSleep(k, name);
  if (timeout !== undefined && k.config.timed) yield* pause();
  const [actor, task] = [k.space.actorAt('completion', completion), k.self.id];
  const sleeps = yield* toCompletion<boolean>(actor, { type: 'WAIT', task });
  if (sleeps && timeout !== undefined) yield* checkTimeout(name, timeout);
  const attempt = (): Steps<boolean> => try_wait_for_completion(completion);
  const deadline = yield* deadlineOf(k, timeout);
  const why = yield* waitFor(k, { attempt, interruptible, idle: true, lasts: actor, deadline });
  if (sleeps) yield* toCompletion(actor, { type: 'LEAVE', task });
  if (why !== 'done') return why === 'signal' ? -ERESTARTSYS : 0;
  if (timeout === undefined || deadline === undefined) return timeout ?? 0;
  if (!sleeps) return timeout > 0 ? timeout : 1;
  const left = deadline - (yield* now(k));
  return left > 1 ? yield* choose([left, 1]) : 1;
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

/** Like `wait_for_completion`. Gives 0, or `-ERESTARTSYS` if a signal that kills ends the wait. */
export const wait_for_completion_killable = kernelCall(
  'wait_for_completion_killable',
  { ...ON_COMPLETION, ...WAITS },
  (k, completion: Address) =>
    awaitCompletion(k, 'wait_for_completion_killable', completion, 'killable'),
);

const timedWait = (
  name: string,
  interruptible: Interruptible,
): DirectCall<[completion: Address, timeout: Integer], Integer, ['completion', 'number']> =>
  kernelCall(
    name,
    { takes: ['completion', 'number'], symmetric: true, ...WAITS },
    (k, completion: Address, timeout: Integer) =>
      awaitCompletion(k, name, completion, interruptible, timeout),
  );

/** Like `wait_for_completion`. Gives 0 if the time ran out, and else the jiffies left. */
export const wait_for_completion_timeout = timedWait('wait_for_completion_timeout', false);
/** Like `wait_for_completion_timeout`. Gives `-ERESTARTSYS` if a signal ends the wait. */
export const wait_for_completion_interruptible_timeout = timedWait(
  'wait_for_completion_interruptible_timeout',
  true,
);
/** Like `wait_for_completion_timeout`. Gives `-ERESTARTSYS` if a signal that kills ends the wait. */
export const wait_for_completion_killable_timeout = timedWait(
  'wait_for_completion_killable_timeout',
  'killable',
);
