/** The calls that a TypeScript handler makes just as C would. */
import { compound, lift, type Call } from '../scenario/calls.js';
import type { Pointer } from '../scenario/handles.js';
import * as api from './api.js';
import { checked, type Shape } from './arguments.js';
import type { TaskInfo } from './current.js';
import type {
  Atomic,
  Bits,
  Callback,
  Completion,
  DelayedWork,
  Kref,
  Kthread,
  List,
  Mutex,
  Rwlock,
  Semaphore,
  Spinlock,
  Tasklet,
  Timer,
  WaitQueue,
  Work,
  Workqueue,
} from './declarations.js';
import type { Vector } from './vectors.js';

type Words<Text> = Text extends `${infer Word} ${infer Rest}` ? Word | Words<Rest> : Text;

type Calls<Args extends unknown[], Result> = <Names extends string>(
  names: Words<Names> extends keyof typeof api ? Names : never,
) => Record<Words<Names> & string, (...args: Args) => Call<Result>>;

/** The calls of one signature, by their names with spaces between. */
function calls<Args extends unknown[], Result = void>(
  ...shapes: { [Index in keyof Args]-?: Shape }
): Calls<Args, Result> {
  const lifted = (name: string): unknown =>
    compound(name, (perform, ...args: Args) =>
      perform(api[name as keyof typeof api], ...checked(name, shapes, args)),
    );
  return (names) =>
    Object.fromEntries(names.split(' ').map((name) => [name, lifted(name)])) as never;
}

export const directCalls = {
  ...calls<[timer: Timer, expires: number], number>(
    'timer',
    'number',
  )('mod_timer mod_timer_pending mod_timer_pinned'),
  ...calls<[timer: Timer, expires: number]>('timer', 'number')('add_timer'),
  ...calls<[timer: Timer, expires: number, cpu: number]>(
    'timer',
    'number',
    'number',
  )('add_timer_on'),
  ...calls<[timer: Timer], number>('timer')(
    'timer_pending del_timer del_timer_sync try_to_del_timer_sync timer_delete timer_delete_sync',
  ),
  ...calls<[timer: Timer], number>('timer')('timer_shutdown timer_shutdown_sync'),
  ...calls<[], number>()(
    'jiffies local_irq_save get_cpu smp_processor_id num_online_cpus preempt_count copy_to_user',
  ),
  ...calls<[], number>()('copy_from_user'),
  ...calls<[tasklet: Tasklet]>('tasklet')(
    'tasklet_schedule tasklet_hi_schedule tasklet_disable tasklet_disable_nosync',
  ),
  ...calls<[tasklet: Tasklet]>('tasklet')('tasklet_disable_in_atomic tasklet_enable tasklet_kill'),
  ...calls<[vector: Vector]>('string')('raise_softirq'),
  ...calls<[]>()(
    'local_bh_disable local_bh_enable local_irq_disable local_irq_enable preempt_disable',
  ),
  ...calls<[]>()(
    'preempt_enable put_cpu flush_scheduled_work schedule cond_resched cpu_relax might_sleep',
  ),
  ...calls<[]>()('module_put'),
  ...calls<[flags: number]>('number')('local_irq_restore'),
  ...calls<[], boolean>()(
    'in_irq in_hardirq in_softirq in_serving_softirq in_interrupt in_task in_atomic irqs_disabled',
  ),
  ...calls<[], boolean>()('kthread_should_stop signal_pending try_module_get'),
  ...calls<[lock: Spinlock]>('spinlock')(
    'spin_lock_init spin_lock spin_unlock spin_lock_bh spin_unlock_bh spin_lock_irq',
  ),
  ...calls<[lock: Spinlock]>('spinlock')('spin_unlock_irq'),
  ...calls<[lock: Spinlock], number>('spinlock')('spin_lock_irqsave'),
  ...calls<[lock: Spinlock, flags: number]>('spinlock', 'number')('spin_unlock_irqrestore'),
  ...calls<[lock: Spinlock], boolean>('spinlock')(
    'spin_trylock spin_trylock_bh spin_trylock_irq spin_is_locked',
  ),
  ...calls<[lock: Rwlock]>('rwlock')(
    'rwlock_init read_lock read_unlock read_lock_bh read_unlock_bh read_lock_irq read_unlock_irq',
  ),
  ...calls<[lock: Rwlock]>('rwlock')(
    'write_lock write_unlock write_lock_bh write_unlock_bh write_lock_irq write_unlock_irq',
  ),
  ...calls<[lock: Rwlock], number>('rwlock')('read_lock_irqsave write_lock_irqsave'),
  ...calls<[lock: Rwlock, flags: number]>(
    'rwlock',
    'number',
  )('read_unlock_irqrestore write_unlock_irqrestore'),
  ...calls<[irq: number]>('number')('disable_irq disable_irq_nosync enable_irq synchronize_irq'),
  ...calls<[irq: number, dev?: Pointer]>('number', 'pointer?')('free_irq'),
  ...calls<[work: Work], boolean>('work')(
    'schedule_work work_pending cancel_work disable_work disable_work_sync enable_work',
  ),
  ...calls<[work: Work | DelayedWork], boolean>('work')('flush_work cancel_work_sync'),
  ...calls<[cpu: number, work: Work], boolean>('number', 'work')('schedule_work_on'),
  ...calls<[queue: Workqueue, work: Work], boolean>('workqueue', 'work')('queue_work'),
  ...calls<[cpu: number, queue: Workqueue, work: Work], boolean>(
    'number',
    'workqueue',
    'work',
  )('queue_work_on'),
  ...calls<[work: DelayedWork, delay: number], boolean>(
    'delayed_work',
    'number',
  )('schedule_delayed_work'),
  ...calls<[cpu: number, work: DelayedWork, delay: number], boolean>(
    'number',
    'delayed_work',
    'number',
  )('schedule_delayed_work_on'),
  ...calls<[queue: Workqueue, work: DelayedWork, delay: number], boolean>(
    'workqueue',
    'delayed_work',
    'number',
  )('queue_delayed_work mod_delayed_work'),
  ...calls<[cpu: number, queue: Workqueue, work: DelayedWork, delay: number], boolean>(
    'number',
    'workqueue',
    'delayed_work',
    'number',
  )('queue_delayed_work_on mod_delayed_work_on'),
  ...calls<[work: DelayedWork], boolean>('delayed_work')(
    'delayed_work_pending flush_delayed_work cancel_delayed_work __cancel_delayed_work',
  ),
  ...calls<[work: DelayedWork], boolean>('delayed_work')(
    'cancel_delayed_work_sync disable_delayed_work disable_delayed_work_sync enable_delayed_work',
  ),
  ...calls<[queue: Workqueue]>('workqueue')('flush_workqueue drain_workqueue destroy_workqueue'),
  ...calls<[handler: Callback], number>('handler')('schedule_on_each_cpu'),
  ...calls<[thread: Kthread], number>('kthread')('kthread_stop wake_up_process'),
  ...calls<[thread: Kthread, cpu: number]>('kthread', 'number')('kthread_bind'),
  ...calls<[thread: Kthread], Kthread>('kthread')('get_task_struct'),
  ...calls<[thread: Kthread]>('kthread')('put_task_struct'),
  ...calls<[result?: number], never>('number?')('do_exit kthread_exit'),
  ...calls<[completion: Completion, result?: number], never>(
    'completion',
    'number?',
  )('complete_and_exit kthread_complete_and_exit'),
  ...calls<[state: number]>('number')('set_current_state'),
  ...calls<[timeout: number], number>('number')(
    'schedule_timeout schedule_timeout_interruptible schedule_timeout_uninterruptible',
  ),
  ...calls<[ms: number]>('number')('msleep mdelay'),
  ...calls<[ms: number], number>('number')('msleep_interruptible'),
  ...calls<[seconds: number]>('number')('ssleep'),
  ...calls<[us: number]>('number')('udelay'),
  ...calls<[ns: number]>('number')('ndelay'),
  ...calls<[least: number, most: number]>('number', 'number')('usleep_range'),
  ...calls<[queue: WaitQueue]>('wait_queue')(
    'init_waitqueue_head wake_up wake_up_all wake_up_interruptible wake_up_interruptible_all',
  ),
  ...calls<[queue: WaitQueue]>('wait_queue')(
    'finish_wait add_wait_queue add_wait_queue_exclusive remove_wait_queue',
  ),
  ...calls<[queue: WaitQueue, state: number]>(
    'wait_queue',
    'number',
  )('prepare_to_wait prepare_to_wait_exclusive'),
  ...calls<[queue: WaitQueue], boolean>('wait_queue')('waitqueue_active'),
  ...calls<[mutex: Mutex]>('mutex')('mutex_init mutex_lock mutex_unlock'),
  ...calls<[mutex: Mutex], number>('mutex')('mutex_lock_interruptible mutex_trylock'),
  ...calls<[mutex: Mutex], boolean>('mutex')('mutex_is_locked'),
  ...calls<[semaphore: Semaphore, count: number]>('semaphore', 'number')('sema_init'),
  ...calls<[semaphore: Semaphore]>('semaphore')('down up'),
  ...calls<[semaphore: Semaphore], number>('semaphore')('down_interruptible down_trylock'),
  ...calls<[semaphore: Semaphore, timeout: number], number>('semaphore', 'number')('down_timeout'),
  ...calls<[completion: Completion]>('completion')(
    'init_completion reinit_completion complete complete_all wait_for_completion',
  ),
  ...calls<[completion: Completion], boolean>('completion')(
    'try_wait_for_completion completion_done',
  ),
  ...calls<[completion: Completion], number>('completion')('wait_for_completion_interruptible'),
  ...calls<[completion: Completion, timeout: number], number>(
    'completion',
    'number',
  )('wait_for_completion_timeout wait_for_completion_interruptible_timeout'),
  ...calls<[atomic: Atomic], number>('atomic')('atomic_read atomic_inc_return atomic_dec_return'),
  ...calls<[atomic: Atomic]>('atomic')('atomic_inc atomic_dec'),
  ...calls<[atomic: Atomic], boolean>('atomic')(
    'atomic_inc_and_test atomic_dec_and_test atomic_inc_not_zero',
  ),
  ...calls<[atomic: Atomic, value: number]>('atomic', 'number')('atomic_set'),
  ...calls<[atomic: Atomic, value: number], number>('atomic', 'number')('atomic_xchg'),
  ...calls<[atomic: Atomic, old: number, value: number], number>(
    'atomic',
    'number',
    'number',
  )('atomic_cmpxchg'),
  ...calls<[amount: number, atomic: Atomic]>('number', 'atomic')('atomic_add atomic_sub'),
  ...calls<[amount: number, atomic: Atomic], number>(
    'number',
    'atomic',
  )('atomic_add_return atomic_sub_return'),
  ...calls<[atomic: Atomic, amount: number, unless: number], boolean>(
    'atomic',
    'number',
    'number',
  )('atomic_add_unless'),
  ...calls<[bit: number, flags: Bits]>('number', 'bits')('set_bit clear_bit'),
  ...calls<[bit: number, flags: Bits], boolean>(
    'number',
    'bits',
  )('test_bit test_and_set_bit test_and_clear_bit'),
  ...calls<[kref: Kref]>('kref')('kref_init kref_get'),
  ...calls<[kref: Kref], number>('kref')('kref_read'),
  ...calls<[kref: Kref], boolean>('kref')('kref_get_unless_zero'),
  ...calls<[head: List]>('list')('INIT_LIST_HEAD'),
  ...calls<[head: List], boolean>('list')('list_empty'),
  ...calls<[entry: Pointer, head: List]>(
    'pointer',
    'list',
  )('list_add list_add_tail list_move list_move_tail'),
  ...calls<[entry: Pointer]>('pointer')('list_del list_del_init'),
  ...calls<[memory: Pointer | null]>('pointer')('kfree'),
  /** The task's `pid` and `comm`. */
  current: lift<[], TaskInfo>(api.current),
  /** The task itself, for `wake_up_process`. */
  get_current: lift<[], Kthread>(api.get_current),
  /** Ends one system call of a `user`. Other tasks may run here even without pre-emption. */
  return_to_user: lift<[]>(api.return_to_user),
  yield: lift<[]>(api.yield_cpu),
};
