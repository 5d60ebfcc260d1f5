import { isFlush } from '../../machines/linux/kthread-worker.js';
import type { Observation } from '../../src/engine/events.js';
import { nameOf } from '../../src/engine/steps.js';
import type { Judge, Notes } from '../notes.js';
import { called, entered, exited, returned, sent, type Rule } from '../rule.js';

const FLUSH = /^kthread_flush_work(er)?$/;
const CANCEL = /^kthread_cancel_(delayed_)?work_sync$/;

/** The items that are queued on a worker, in order, and the one that it is running. */
const queuedOn = (notes: Notes, worker: string): readonly string[] =>
  notes.list(`queued ${worker}`);
const runningOn = (notes: Notes, worker: string): string | undefined =>
  notes.get<string>(`running ${worker}`);

const workerWith = (notes: Notes, work: string): string | undefined =>
  notes.keys('queued ').find((worker) => queuedOn(notes, worker).includes(work));

/** The item that an event takes off a list before it has started. */
function unlinked(event: Observation, notes: Notes): string | undefined {
  const removal = sent(event, 'kthread_worker', 'REMOVE');
  const work = removal && nameOf(removal.event.entry as string);
  return work && workerWith(notes, work) && work;
}

const track: Judge = (event, notes) => {
  const insert = sent(event, 'kthread_worker', 'INSERT');
  if (insert && !isFlush(insert.event.entry as string)) {
    const worker = nameOf(insert.to);
    notes.set(`queued ${worker}`, [
      ...queuedOn(notes, worker),
      nameOf(insert.event.entry as string),
    ]);
  }
  const [start, end] = [entered(event, 'kthread_work'), exited(event, 'kthread_work')];
  const taken = start ? nameOf(start.object) : unlinked(event, notes);
  const worker = taken && workerWith(notes, taken);
  if (worker) notes.remove(`queued ${worker}`, taken);
  if (worker && start) notes.set(`running ${worker}`, taken);
  for (const each of end ? notes.keys('running ') : [])
    if (runningOn(notes, each) === nameOf(end!.object)) notes.take(`running ${each}`);
};

const ordered: Judge = (event, notes) => {
  const start = entered(event, 'kthread_work');
  const worker = start && workerWith(notes, nameOf(start.object));
  if (start)
    notes.expect(
      worker && !runningOn(notes, worker) && queuedOn(notes, worker)[0] === nameOf(start.object),
      `${start.handler}() starts out of its turn`,
    );
  track(event, notes);
};

/** One entry for each instance that is queued or running, of a worker or of an item. */
const instancesOf = (notes: Notes, name: string): string[] =>
  [...new Set([...notes.keys('queued '), ...notes.keys('running ')])].flatMap((worker) =>
    [...queuedOn(notes, worker), runningOn(notes, worker) ?? []]
      .flat()
      .filter((work) => name === worker || name === work),
  );

const flushing: Judge = (event, notes) => {
  const end = exited(event, 'kthread_work');
  const gone = end ? nameOf(end.object) : unlinked(event, notes);
  for (const thread of gone ? notes.keys('awaits ') : []) notes.remove(`awaits ${thread}`, gone!);
  track(event, notes);
  const [call, done] = [called(event, FLUSH), returned(event, FLUSH)];
  if (call) notes.set(`awaits ${call.thread}`, instancesOf(notes, `${call.args[0]}`).sort());
  const left = done && notes.take<string[]>(`awaits ${done.thread}`);
  if (done) notes.expect(!left, `${done.name}() returns before ${left?.[0]} has run`);
};

const cancelling: Judge = (event, notes) => {
  track(event, notes);
  const call = returned(event, CANCEL);
  if (call)
    notes.expect(
      instancesOf(notes, `${call.args[0]}`).length === 0,
      `${call.name}(${call.args[0]}) returns while it is queued or running`,
    );
};

export const KTHREAD_WORKER_RULES = {
  'KWORKER-ORDER': {
    statement: 'A `kthread_worker` runs one item at a time, in queueing order, even if one sleeps.',
    only: '6.12',
    judge: ordered,
  },
  'KWORKER-FLUSH': {
    statement:
      '`kthread_flush_work` and `kthread_flush_worker` outwait what was queued or running at the call.',
    only: '6.12',
    judge: flushing,
  },
  'KWORKER-CANCEL': {
    statement:
      'When a sync cancel returns, a `kthread_work` is neither queued nor running, even if it queues itself.',
    only: '6.12',
    judge: cancelling,
  },
} satisfies Record<string, Rule>;
