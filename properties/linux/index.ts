/** Each family of Linux primitives: its names in `linuxPrograms`, its statements there, and its guarantees. */
import { hrtimers } from '../programs/linux/hrtimers.js';
import { interrupts } from '../programs/linux/interrupts.js';
import { irqWorks } from '../programs/linux/irq-works.js';
import { kthreadWorkers } from '../programs/linux/kthread-workers.js';
import { kthreads } from '../programs/linux/kthreads.js';
import { locks } from '../programs/linux/locks.js';
import { memory } from '../programs/linux/memory.js';
import { rcu } from '../programs/linux/rcu.js';
import { rwsems } from '../programs/linux/rwsems.js';
import { seqlocks } from '../programs/linux/seqlocks.js';
import { softirqs } from '../programs/linux/softirqs.js';
import { tasklets } from '../programs/linux/tasklets.js';
import { timers } from '../programs/linux/timers.js';
import { waits } from '../programs/linux/waits.js';
import { workItems } from '../programs/linux/work-items.js';
import { workQueues } from '../programs/linux/work-queues.js';
import type { Rule } from '../rule.js';
import { HRTIMER_RULES } from './hrtimers.js';
import { INTERRUPT_RULES } from './interrupts.js';
import { IRQ_WORK_RULES } from './irq-works.js';
import { KTHREAD_WORKER_RULES } from './kthread-workers.js';
import { RCU_RULES } from './rcu.js';
import { RWSEM_RULES } from './rwsems.js';
import { SEQLOCK_RULES } from './seqlocks.js';
import { TASKLET_RULES } from './tasklets.js';
import { THREAD_RULES } from './threads.js';
import { TIMER_RULES } from './timers.js';
import { WORK_ITEM_RULES } from './work-items.js';
import { WORK_QUEUE_RULES } from './work-queues.js';

/** A seed picks statements by their place in this order, so add a family at the end. */
export const LINUX_FAMILIES = [
  { primitives: ['timer'], statements: timers, rules: TIMER_RULES },
  { primitives: ['tasklet'], statements: tasklets, rules: TASKLET_RULES },
  { primitives: ['work', 'delayed_work'], statements: workItems, rules: WORK_ITEM_RULES },
  { primitives: ['workqueue'], statements: workQueues, rules: WORK_QUEUE_RULES },
  { primitives: ['irq'], statements: interrupts, rules: INTERRUPT_RULES },
  { primitives: ['kthread'], statements: kthreads, rules: THREAD_RULES },
  { primitives: ['softirq'], statements: softirqs, rules: {} },
  { primitives: ['spinlock', 'rwlock', 'mutex', 'mask'], statements: locks, rules: {} },
  { primitives: ['completion', 'semaphore', 'wait_queue'], statements: waits, rules: {} },
  { primitives: ['memory'], statements: memory, rules: {} },
  { primitives: ['hrtimer'], statements: hrtimers, rules: HRTIMER_RULES },
  { primitives: ['irq_work'], statements: irqWorks, rules: IRQ_WORK_RULES },
  { primitives: ['kthread_worker'], statements: kthreadWorkers, rules: KTHREAD_WORKER_RULES },
  { primitives: ['rcu', 'srcu'], statements: rcu, rules: RCU_RULES },
  { primitives: ['rwsem'], statements: rwsems, rules: RWSEM_RULES },
  { primitives: ['seqlock'], statements: seqlocks, rules: SEQLOCK_RULES },
] as const;

type NamesIn<Rules> = Rules extends unknown ? keyof Rules : never;

export const LINUX_RULES: Record<
  NamesIn<(typeof LINUX_FAMILIES)[number]['rules']>,
  Rule
> = Object.assign({}, ...LINUX_FAMILIES.map(({ rules }) => rules));
