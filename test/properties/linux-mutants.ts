import { forward, linuxMachines, reply } from 'bottomhalf/machines';
import { assign, emit } from 'xstate';
import { enqueue } from '../../machines/linux/worklist.js';
import { linuxCatalogue } from '../../src/linux/platform.js';
import {
  linuxDriver as driver,
  replacingCall,
  reversingPasses,
  rewired,
  type Mutant,
} from './mutation.js';

const api = linuxCatalogue.routines;

type Kind = keyof typeof linuxMachines;

const guards = (kind: Kind, guards: object) => ({
  [kind]: linuxMachines[kind].provide({ guards } as never),
});
const actions = (kind: Kind, actions: object) => ({
  [kind]: linuxMachines[kind].provide({ actions } as never),
});
const wiring = (kind: Kind, changes: Record<string, object>) => ({
  [kind]: rewired(linuxMachines[kind], changes),
});
const [always, never] = [() => true, () => false];
const isRunning = ({ context }) => context.holders.length > 0;

export const LINUX_MUTANTS: Record<string, Mutant> = {
  'IRQ-SERIAL': {
    flaw: 'a line in progress is delivered again',
    driver: driver('request_irq irq0'),
    machines: guards('irq', { mayDeliver: ({ context }) => context.actions.length > 0 }),
  },
  'IRQ-NONEST': {
    flaw: 'a CPU takes interrupts while they are off',
    driver: driver('request_irq irq0 { request_irq irq1 }'),
    machines: guards('cpu', { irqsOn: always }),
  },
  'IRQ-SYNC': {
    flaw: 'a line in progress claims to be quiet',
    driver: driver('request_irq irq0 { disable_irq irq0 }'),
    machines: wiring('irq', { 'delivery.inProgress': { 'QUIET?': { actions: 'yes' } } }),
  },
  'SOFTIRQ-LOCAL': {
    flaw: 'a vector is marked on the other CPU',
    driver: driver('raise_softirq softirq0'),
    machines: actions('softirq', {
      markOnCpu: emit(({ event: { cpu, vector } }) =>
        forward(`cpu:${1 - cpu}`, { type: 'RAISE', vector }),
      ),
    }),
  },
  'SOFTIRQ-NONEST': {
    flaw: 'a CPU in a softirq is offered to tasks',
    driver: driver('tasklet_schedule tasklet0; tasklet_schedule tasklet1'),
    machines: wiring('cpu', { softirq: { 'AVAILABLE?': { actions: 'yes' } } }),
  },
  'SOFTIRQ-ORDER': {
    flaw: 'a pass runs backwards',
    driver: driver('local_bh_disable { tasklet_schedule tasklet0; tasklet_hi_schedule tasklet1 }'),
    api: reversingPasses,
  },
  'BH-MASK': {
    flaw: 'an inner local_bh_enable runs softirqs',
    driver: driver('local_bh_disable { local_bh_disable { tasklet_schedule tasklet0 }; get_cpu }'),
    machines: guards('cpu', {
      lastBhEnable: ({ context, event }) => event.what === 'bh' && context.pending.length > 0,
    }),
  },
  'TASKLET-ONCE': {
    flaw: 'every request links the tasklet',
    driver: driver('local_bh_disable { tasklet_schedule tasklet0; tasklet_schedule tasklet0 }'),
    machines: wiring('tasklet', {
      'SCHED.scheduled': { SCHEDULE: { actions: 'won' } },
      'SCHED.idle': { START: { actions: 'tellCallback' } },
    }),
  },
  'TASKLET-RERUN': {
    flaw: 'a request during the run is dropped',
    driver: driver('tasklet_schedule tasklet0', { tasklet0: 'tasklet_schedule tasklet0' }),
    machines: wiring('tasklet', {
      'SCHED.idle': {
        SCHEDULE: [
          { guard: isRunning, actions: 'alreadySet' },
          { target: 'scheduled', actions: 'won' },
        ],
      },
    }),
  },
  'TASKLET-SERIAL': {
    flaw: 'RUN is not tested',
    driver: driver('tasklet_schedule tasklet0; tasklet_schedule tasklet0'),
    machines: guards('tasklet', { notRunning: always }),
  },
  'TASKLET-CPU': {
    flaw: 'CPU 0 hands its tasklets to CPU 1',
    driver: driver('tasklet_schedule tasklet0'),
    machines: actions('softirq', {
      append: assign(({ context, event }) => ({
        list: event.cpu === 0 ? [] : [...context.list, event.tasklet],
      })),
      markOnCpu: emit(({ event }) =>
        event.cpu === 0
          ? forward(`softirq:${event.vector}/1`, { ...event, cpu: 1 })
          : forward('cpu:1', { type: 'RAISE', vector: event.vector }),
      ),
    }),
  },
  'TASKLET-DISABLE': {
    flaw: 'the count is not read',
    driver: driver('tasklet_disable tasklet0 { tasklet_schedule tasklet0; readOnce variable0 }'),
    machines: guards('tasklet', { isEnabled: always }),
  },
  'TASKLET-KILL': {
    flaw: 'a running tasklet claims to be quiet',
    driver: driver('tasklet_schedule tasklet0; tasklet_kill tasklet0'),
    machines: wiring('tasklet', { 'RUN.running': { 'RUNNING?': { actions: 'no' } } }),
  },
  'TIMER-NOTEARLY': {
    flaw: 'a timer is due one tick early',
    driver: driver('mod_timer_later timer0'),
    machines: actions('timer', {
      arm: assign(({ event }) => ({ expires: event.expires - 1, base: event.base })),
    }),
  },
  'TIMER-ONCE': {
    flaw: 'an expired timer stays linked',
    driver: driver('mod_timer timer0'),
    machines: wiring('timer', { 'arming.pending': { EXPIRE: { actions: 'unpin' } } }),
  },
  'TIMER-CLEAR': {
    flaw: 'a timer counts as pending while its handler runs',
    driver: driver('mod_timer timer0', { timer0: 'timer_pending timer0' }),
    machines: wiring('timer', {
      'arming.idle': { 'ARMING?': { guard: 'isRunningTimer', actions: 'tellArming' } },
    }),
  },
  'TIMER-DEL': {
    flaw: 'a deleted timer stays linked',
    driver: driver('mod_timer timer0; del_timer timer0'),
    machines: wiring('timer', { 'arming.pending': { DELETE: { actions: 'wasPending' } } }),
  },
  'TIMER-SERIAL': {
    flaw: 'a running timer changes its base',
    driver: driver('mod_timer timer0; mod_timer timer0'),
    machines: actions('timer', {
      arm: assign(({ event }) => ({ expires: event.expires, base: event.base })),
    }),
  },
  'TIMER-SYNC': {
    flaw: 'del_timer_sync does not wait',
    driver: driver('mod_timer timer0; del_timer_sync timer0', { timer0: 'mod_timer timer0' }),
    machines: guards('timer', { isRunningTimer: never }),
  },
  'TIMER-SHUTDOWN': {
    flaw: 'a shutdown only deletes',
    driver: driver('timer_shutdown_sync timer0; mod_timer timer0'),
    machines: guards('timer', { isShutdown: never }),
  },
  'WORK-ONCE': {
    flaw: 'a queued item can be claimed again',
    driver: driver('queue_work work0; queue_work work0'),
    machines: wiring('work', {
      'PENDING.queued': { CLAIM: { target: 'claimed', actions: 'won' } },
    }),
  },
  'WORK-CLEAR': {
    flaw: 'an item cannot be queued while it runs',
    driver: driver('queue_work work0', { work0: 'queue_work work0' }),
    machines: guards('work', { isDisabled: isRunning }),
  },
  'WORK-NONREENTRANT': {
    flaw: 'an item does not follow its running instance',
    driver: driver('queue_work work0; queue_work work0'),
    machines: actions('pool', { tellRunning: emit(reply(false)) }),
  },
  'WORK-ORDERED': {
    flaw: 'an ordered queue has two items active',
    driver: driver('queue_work work0; queue_work work1', {}, { queue: 'ordered' }),
    machines: actions('workqueue', {
      create: assign(({ event }) => ({ attributes: { ...event.attributes, maxActive: 2 } })),
    }),
  },
  'WORK-CPU-FIFO': {
    flaw: 'a pool ignores max_active',
    driver: driver('queue_work work0; queue_work work1', { work0: 'msleep' }, { queue: 'per_cpu' }),
    machines: wiring(
      'pool',
      Object.fromEntries(
        ['woken', 'working'].map((state) => [
          state,
          {
            ENQUEUE: {
              actions: [
                assign(({ context, event }) => enqueue(context, { ...event.entry, limit: 2 })),
                emit(reply(2)),
              ],
            },
          },
        ]),
      ),
    ),
  },
  'WORK-FLUSH': {
    flaw: 'a barrier is passed at once',
    driver: driver('queue_work work0; flush_workqueue'),
    machines: actions('pool', { tellFlushed: emit(reply(true)) }),
  },
  'WORK-FLUSH-ONE': {
    flaw: 'no barrier is put behind the item',
    driver: driver('queue_work work0; flush_work work0'),
    machines: actions('pool', { addBarrier: emit(reply(false)) }),
  },
  'WORK-CANCEL-SYNC': {
    flaw: 'the sync cancel does not wait',
    driver: driver('queue_work work0; cancel_work_sync work0', { work0: 'queue_work work0' }),
    api: replacingCall('cancel_work_sync', api.cancel_work),
  },
  'WORK-DISABLE': {
    flaw: 'a disabled item can be claimed',
    driver: driver('disable_work_sync work0 { queue_work work0 }'),
    machines: wiring('work', { 'PENDING.idle': { CLAIM: { target: 'claimed', actions: 'won' } } }),
  },
  'WORK-DRAIN': {
    flaw: 'a drain flushes only once',
    driver: driver('queue_work work0; drain_workqueue', { work0: 'queue_work work1' }),
    api: replacingCall('drain_workqueue', api.flush_workqueue),
  },
  'KTHREAD-START': {
    flaw: 'a new thread is awake',
    driver: driver('kthread_create kthread0'),
    machines: wiring('task', { running: { CREATE: { actions: 'yes' } } }),
  },
  'KTHREAD-STOP': {
    flaw: 'a running thread claims to have exited',
    driver: driver('kthread_run kthread0'),
    machines: wiring('kthread', {
      running: { 'EXITED?': { actions: 'yes' }, 'RESULT?': { actions: 'tellResult' } },
    }),
  },
  'KTHREAD-EXIT': {
    flaw: 'the call completes, and then returns',
    driver: driver('complete_and_exit kthread0'),
    api: replacingCall('kthread_complete_and_exit', api.complete),
  },
  'WAIT-NOLOSS': {
    flaw: 'only a task that already sleeps can be woken',
    driver: driver('wait_event_timeout wait_queue0 | wake_up wait_queue0'),
    machines: wiring('task', { preparing: { WAKE: { actions: 'no' } } }),
  },
  'SYNC-COUNTED': {
    flaw: 'completions do not add up',
    driver: driver(
      'complete completion0; complete completion0; try_wait_for_completion completion0; try_wait_for_completion completion0',
    ),
    machines: guards('completion', { lastOne: always }),
  },
  'LOCK-EXCL': {
    flaw: 'a writer gets past readers',
    driver: driver(
      'read_lock_bh rwlock0 { readOnce variable0 } | write_lock_bh rwlock0 { readOnce variable0 }',
    ),
    machines: wiring('rwlock', {
      reading: { WRITE_LOCK: { target: 'writing', actions: 'acquire' } },
    }),
  },
};
