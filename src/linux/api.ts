/** Every Linux call, under the kernel's own name. Objects are addresses, and handlers are names. */
import { logLine } from '../scenario/module.js';

export const printk = logLine('printk');
export { kmalloc, kzalloc, kcalloc, kfree, copy_to_user, copy_from_user } from './alloc.js';
export { atomic_read, atomic_set, atomic_inc, atomic_dec, atomic_inc_return, atomic_dec_return, atomic_inc_and_test, atomic_dec_and_test, atomic_add, atomic_sub, atomic_add_return, atomic_sub_return, atomic_xchg, atomic_cmpxchg, kref_init, kref_read, kref_get, kref_get_unless_zero, kref_put } from './atomic.js';
export { cancel_work, disable_work, disable_delayed_work, enable_work, enable_delayed_work, cancel_delayed_work, __cancel_delayed_work, cancel_work_sync, cancel_delayed_work_sync, disable_work_sync, disable_delayed_work_sync, flush_work, flush_delayed_work, mod_delayed_work, mod_delayed_work_on } from './cancel.js';
export { get_current, task_info, current } from './current.js';
export { request_threaded_irq, request_irq, synchronize_irq, disable_irq_nosync, disable_irq, enable_irq, free_irq } from './irq.js';
export { kthread_create, wake_up_process, kthread_bind, kthread_run, kthread_run_on_cpu, kthread_should_stop, get_task_struct, put_task_struct, kthread_stop, do_exit, kthread_exit, complete_and_exit, kthread_complete_and_exit } from './kthread.js';
export { INIT_LIST_HEAD, list_add, list_add_tail, list_del, list_del_init, list_empty, list_next } from './list.js';
export { open_device, close_device } from './load.js';
export { preempt_disable, preempt_enable, local_bh_disable, local_bh_enable, local_irq_disable, local_irq_enable, local_irq_save, local_irq_restore, get_cpu, put_cpu, smp_processor_id, num_online_cpus, preempt_count, in_irq, in_hardirq, in_softirq, in_serving_softirq, in_interrupt, in_task, in_atomic, irqs_disabled } from './masks.js';
export { system_workqueue } from './pools.js';
export { signal_pending, might_sleep, set_current_state, schedule, schedule_timeout, schedule_timeout_interruptible, schedule_timeout_uninterruptible, cond_resched, yield_cpu, init_waitqueue_head, prepare_to_wait, prepare_to_wait_exclusive, add_wait_queue, add_wait_queue_exclusive, remove_wait_queue, finish_wait, waitqueue_active, wake_up, wake_up_all, wake_up_interruptible, wake_up_interruptible_all } from './schedule.js';
export { spin_lock_init, rwlock_init, spin_trylock, spin_trylock_bh, spin_trylock_irq, spin_is_locked, spin_lock, spin_unlock, spin_lock_bh, spin_unlock_bh, spin_lock_irq, spin_unlock_irq, spin_lock_irqsave, spin_unlock_irqrestore, read_lock, read_unlock, read_lock_bh, read_unlock_bh, read_lock_irq, read_unlock_irq, read_lock_irqsave, read_unlock_irqrestore, write_lock, write_unlock, write_lock_bh, write_unlock_bh, write_lock_irq, write_unlock_irq, write_lock_irqsave, write_unlock_irqrestore } from './spinlock.js';
export { mutex_init, mutex_lock, mutex_lock_interruptible, mutex_trylock, mutex_unlock, mutex_is_locked, sema_init, down, down_interruptible, down_timeout, down_trylock, up, init_completion, reinit_completion, complete, complete_all, try_wait_for_completion, completion_done, wait_for_completion, wait_for_completion_interruptible, wait_for_completion_timeout, wait_for_completion_interruptible_timeout } from './sync.js';
export { tasklet_init, tasklet_setup, tasklet_schedule, tasklet_hi_schedule, tasklet_disable_nosync, tasklet_enable, tasklet_disable, tasklet_disable_in_atomic, tasklet_kill } from './tasklet.js';
export { jiffies, jiffies_unobserved, jiffies_before_arming, ssleep, msleep, usleep_range, msleep_interruptible, ndelay, udelay, mdelay, cpu_relax } from './time.js';
export { timer_setup, setup_timer, mod_timer, mod_timer_pending, mod_timer_pinned, add_timer, add_timer_on, timer_pending, del_timer, timer_delete, timer_shutdown, try_to_del_timer_sync, del_timer_sync, timer_delete_sync, timer_shutdown_sync } from './timer.js';
export { open_softirq, raise_softirq } from './vectors.js';
export { INIT_WORK, INIT_DELAYED_WORK, queue_work, queue_work_on, queue_delayed_work, queue_delayed_work_on, schedule_work, schedule_work_on, schedule_delayed_work, schedule_delayed_work_on, work_pending, delayed_work_pending } from './work.js';
export { create_workqueue, create_singlethread_workqueue, alloc_ordered_workqueue, alloc_workqueue, flush_workqueue, flush_scheduled_work, drain_workqueue, destroy_workqueue, schedule_on_each_cpu } from './workqueue.js';
export { register_device, unregister_device } from '../scenario/module.js';
