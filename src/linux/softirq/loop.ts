/** Each CPU's softirq loop. */
import { softirqThreadId } from '../../../machines/linux/cpu.js';
import { procedure, type Procedure, type Steps } from '../../engine/procedure.js';
import type { Context, Thread } from '../../engine/program.js';
import { choose, jump, pause, refuse } from '../../engine/steps.js';
import { runChecked } from '../cpu/handlers.js';
import { cpuId, interrupt, isNew, toCpu } from '../cpu/placement.js';
import { runTasklets } from '../tasklet/calls.js';
import { dueTimers, expire } from '../timer/expiry.js';
import { runBhWork } from '../workqueue/worker.js';
import { handlerOf, toSoftirq, vectorId, vectorsOf, type Vector } from './vectors.js';

const runVector = procedure('softirq', function* (k, vector: Vector, timer: string | null) {
  const cpu = k.self.cpu!;
  const id = vectorId(vector, cpu);
  const isTasklets = vector === 'HI' || vector === 'TASKLET';
  const ranWork = isTasklets && isNew(k) && (yield* runBhWork(vector));
  if (ranWork) yield* pause();
  const tasklets = yield* toSoftirq<string[]>(id, { type: 'START' });
  if (tasklets.length > 0) yield* runTasklets(vector, tasklets);
  if (timer) yield* expire(timer);
  const handler = isTasklets || vector === 'TIMER' ? null : yield* handlerOf(vector);
  if (handler) yield* runChecked(handler, [], { kind: 'softirq', object: id, cpu });
  yield* toSoftirq(id, { type: 'FINISH' });
});

/** The tick may always have come, so every pass has a turn for the timers. */
function* startPass(k: Context): Steps<Vector[]> {
  const pending = yield* toCpu<Vector[]>(cpuId(k.self.cpu!), { type: 'START_PASS' });
  if (pending.includes('TIMER')) yield* runVector('TIMER', null);
  return vectorsOf(k).filter((vector) => vector === 'TIMER' || pending.includes(vector));
}

/** Whether a timer that is last in this pass might as well fire first in the next. */
function* timersComeNext(k: Context): Steps<boolean> {
  return !(yield* toCpu<Vector[]>(cpuId(k.self.cpu!), { type: 'RAISED?' })).includes('HI');
}

/** `rested` is true while this step has not yet done anything that another thread could see. */
const runPass: Procedure<[vectors: Vector[], rested: boolean], void> = procedure(
  'softirq',
  function* (k, [vector, ...rest]: Vector[], rested: boolean): Steps {
    const onlyTimersLeft = vector === 'TIMER' && rest.length === 0;
    if (vector === undefined || (onlyTimersLeft && (yield* timersComeNext(k)))) {
      yield* pause('soft');
      if (!(yield* toCpu<boolean>(cpuId(k.self.cpu!), { type: 'END_PASS' }))) return;
      return yield* jump(runPass, yield* startPass(k), false);
    }
    if (!rested) yield* pause();
    if (vector !== 'TIMER') {
      yield* runVector(vector, null);
      return yield* jump(runPass, rest, false);
    }
    const timer = yield* choose([null, ...(yield* dueTimers())]);
    if (timer === null) return yield* jump(runPass, rest, true);
    yield* runVector(vector, timer);
    return yield* jump(runPass, [vector, ...rest], false);
  },
);

const doSoftirq = procedure('softirq', function* (k): Steps {
  const cpu = cpuId(k.self.cpu!);
  const raised = yield* toCpu<boolean>(cpu, { type: 'SOFTIRQS?' });
  const timers = raised ? [] : yield* dueTimers();
  if (!raised && timers.length === 0) yield* refuse();
  yield* toCpu(cpu, { type: 'SOFTIRQ_ENTER' });
  const vectors = yield* startPass(k);
  if (raised) return yield* jump(runPass, vectors, true);
  yield* runVector('TIMER', yield* choose(timers));
  return yield* jump(runPass, ['TIMER'], false);
});

export const softirqThread = (cpu: number): Thread =>
  interrupt(softirqThreadId, 'softirq', cpu, doSoftirq, []);
