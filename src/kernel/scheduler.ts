/** What a user's primitive needs of a kernel, in the same form for each. */
import { touch } from '../engine/allocation.js';
import type { Occasion } from '../engine/module.js';
import { procedure, type Procedure, type Steps } from '../engine/procedure.js';
import type { Context, Routine, Thread } from '../engine/program.js';
import { call, kindOf, nameOf, pause, refuse, spawn } from '../engine/steps.js';
import { memo, type Value } from '../engine/values.js';
import { step } from './checked.js';

export interface Wait {
  /** Tries to get what is waited for, and gives whether it did. */
  readonly attempt: () => Steps<boolean>;
  /** The actor that is waited for. A deadlock report names the threads in its context's `holders`. */
  readonly on?: string;
}

export interface Scheduler {
  /** Begins a call that may sleep. In atomic context it is a violation, even if it would not block. */
  mightSleep(k: Context, call: string): Steps;
  /** Sleeps until an attempt succeeds. */
  sleepUntil(k: Context, wait: Wait): Steps;
  /** Spins, keeping the CPU if it is masked, until an attempt succeeds. */
  spinUntil(wait: Wait): Steps;
  /**
   * Gives an actor a kernel thread, unless it has that one already. The thread runs `body` again and
   * again, so the first event that `body` sends must be refused while there is no work.
   */
  startThread(body: Procedure<[actor: string], void>, actor: string): Steps;
  /** Calls the driver's handler on an actor's behalf, and checks what it leaves locked or masked. */
  runHandler(k: Context, actor: string, handler: string, args: readonly Value[]): Steps<Value>;
}

/** Where the kernels differ. */
interface Kernel extends Pick<Scheduler, 'mightSleep' | 'sleepUntil'> {
  thread(id: string, role: Thread['role'], body: Routine, args: readonly Value[]): Thread;
  knownCpu(): Steps<number | null>;
  runChecked(handler: string, args: readonly Value[], occasion: Occasion): Steps<Value>;
  /** Leaves a thread as it was before its first step. */
  rest(k: Context): Steps;
}

export function* spinUntil({ attempt, on }: Wait): Steps {
  yield* pause();
  if (!(yield* attempt())) yield* refuse(on);
}

export function schedulerOf(kernel: Kernel): Scheduler {
  const services = new Map<Routine, Routine>();
  const serviceOf = (body: Routine): Routine =>
    procedure(body.name, function* (k, actor: string) {
      yield* call(body, [actor]);
      yield* kernel.rest(k);
    });

  function* startThread(body: Routine, actor: string): Steps {
    if (typeof body?.start !== 'function')
      throw new TypeError('startThread() takes what procedure() gives, and an actor');
    const service = memo(services, body, () => serviceOf(body));
    yield* spawn(kernel.thread(`${body.name}/${nameOf(actor)}`, 'service', service, [actor]));
  }

  function* runHandler(
    k: Context,
    actor: string,
    handler: string,
    args: readonly Value[],
  ): Steps<Value> {
    // An actor that is in no memory of the driver's, such as a queue of the kernel's, outlives it.
    if (k.space.addressOf(actor) !== 0) yield* touch(k, actor);
    const occasion = { kind: kindOf(actor), object: actor, cpu: yield* kernel.knownCpu() };
    return yield* kernel.runChecked(handler, args, occasion);
  }

  return {
    mightSleep: step(kernel.mightSleep, 'mightSleep'),
    sleepUntil: step(kernel.sleepUntil, 'sleepUntil'),
    spinUntil: step(spinUntil, 'spinUntil'),
    startThread: step(startThread, 'startThread'),
    runHandler: step(runHandler, 'runHandler'),
  };
}
