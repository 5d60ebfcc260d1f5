/** Tasks, kernel threads and wait queues. */
import { each } from '../../entries.js';

export const TASKS = String.raw`
struct task_struct { long __opaque; };
#define TASK_COMM_LEN 16
#define TASK_KILLABLE TASK_INTERRUPTIBLE
#define TASK_IDLE TASK_UNINTERRUPTIBLE
struct task_struct *get_current(void);
#define current get_current()
#define __task_fact(task, name) __ask("item", __ask("task_info", task), __text(name))
pid_t task_pid_nr(const struct task_struct *task) { return __task_fact(task, "pid"); }
${each('pid tgid', 'pid_t __member_task_struct_@(struct task_struct *task) { return task_pid_nr(task); }')}
char *__member_task_struct_comm(struct task_struct *task) { return (char *)__k_string_of(__task_fact(task, "comm")); }
${each('state __state', 'long __member_task_struct_@(struct task_struct *task) { return __k_task_is_dead(task) ? TASK_DEAD : TASK_RUNNING; }')}
#define get_task_comm(to, task) strcpy(to, (task)->comm)
// Any number names one other process, which may not exist and may die at any time.
enum pid_type { PIDTYPE_PID, PIDTYPE_TGID };
struct pid { long __opaque; };
${each('find_vpid find_get_pid', 'struct pid *@(pid_t number) { return (struct pid *)1; }')}
void put_pid(struct pid *pid) {}
struct task_struct *pid_task(struct pid *pid, enum pid_type type) { return pid ? (void *)__k_find_other_task() : NULL; }
struct task_struct *get_pid_task(struct pid *pid, enum pid_type type) {
  struct task_struct *task = pid_task(pid, type);
  return task ? get_task_struct(task) : NULL;
}
struct task_struct *get_task_struct(struct task_struct *);
void put_task_struct(struct task_struct *);
int wake_up_process(struct task_struct *);
int signal_pending(struct task_struct *task) { return __k_signal_pending(); }
#define fatal_signal_pending signal_pending

typedef int (*__thread_function)(void *);
#define __thread_call(call, function, data, ...)
  ((struct task_struct *)__k_##call((__thread_function)(function), (void *)(data), __VA_ARGS__))
#define kthread_create(function, data, ...) __thread_call(kthread_create, function, data, __format(__VA_ARGS__))
#define kthread_run(function, data, ...) __thread_call(kthread_run, function, data, __format(__VA_ARGS__))
void kthread_bind(struct task_struct *, unsigned);
bool kthread_should_stop(void);
int kthread_stop(struct task_struct *);

void set_current_state(long);
#define __set_current_state set_current_state
${each('schedule might_sleep', 'void @(void);')}
int cond_resched(void);
void yield(void) { __k_yield_cpu(); }
${each('timeout timeout_interruptible timeout_uninterruptible', 'long schedule_@(__delay);')}
#define schedule_timeout_killable schedule_timeout_interruptible

typedef struct wait_queue_head { long __opaque[3]; } wait_queue_head_t;
// The model knows a waiter by its task, so an entry holds nothing.
typedef struct wait_queue_entry { long __opaque; } wait_queue_entry_t, wait_queue_t;
${each('init_waitqueue_head wake_up wake_up_all wake_up_interruptible wake_up_interruptible_all', 'void @(wait_queue_head_t *);')}
#define wake_up_interruptible_sync wake_up_interruptible
int waitqueue_active(wait_queue_head_t *);
#define wq_has_sleeper waitqueue_active
#define __WAIT_QUEUE_HEAD_INITIALIZER(name) __constructed(init_waitqueue_head)
#define DECLARE_WAIT_QUEUE_HEAD(name) wait_queue_head_t name = __constructed(init_waitqueue_head)
#define DECLARE_WAIT_QUEUE_HEAD_ONSTACK DECLARE_WAIT_QUEUE_HEAD
#define DEFINE_WAIT(name) wait_queue_entry_t name
#define DECLARE_WAITQUEUE(name, task) wait_queue_entry_t name
#define init_wait(entry) ((void)sizeof(entry))
#define init_waitqueue_entry(entry, task) init_wait(entry)
${each('prepare_to_wait prepare_to_wait_exclusive', '#define @(queue, entry, state) (init_wait(entry), (void)__k_@(queue, state))')}
${each(
  'finish_wait add_wait_queue add_wait_queue_exclusive remove_wait_queue',
  '#define @(queue, entry) (init_wait(entry), (void)__k_@(queue))',
)}

// Gives whether a signal ended the wait.
#define __wait_until(queue, over, prepare, state, sleep) ({
    bool __signalled = false;
    __k_might_sleep(__text("wait_event"));
    if (!(over)) {
      wait_queue_head_t *__queue = &(queue);
      if (state == TASK_INTERRUPTIBLE) __k_review_kill((bool)false);
      while (__k_##prepare(__queue, state), !(over)) {
        if (state == TASK_INTERRUPTIBLE && (__signalled = __k_signal_pending())) break;
        sleep;
      }
      if (state == TASK_INTERRUPTIBLE) __k_review_kill((bool)!__signalled);
      __k_finish_wait(__queue);
    }
    __signalled; })
#define __wait(queue, condition, prepare, state) (__wait_until(queue, condition, prepare, state, schedule()) ? -ERESTARTSYS : 0)
#define __timed_wait(queue, condition, timeout, state) ({
    long __left = (timeout);
    __wait_until(queue, (condition) ? (__left = __left ?: 1, true) : !__left, prepare_to_wait, state,
      __left = schedule_timeout(__left)) ? -ERESTARTSYS : __left; })
#define wait_event(queue, condition) ((void)__wait(queue, condition, prepare_to_wait, TASK_UNINTERRUPTIBLE))
#define wait_event_interruptible(queue, condition) __wait(queue, condition, prepare_to_wait, TASK_INTERRUPTIBLE)
#define wait_event_interruptible_exclusive(queue, condition)
  __wait(queue, condition, prepare_to_wait_exclusive, TASK_INTERRUPTIBLE)
#define wait_event_timeout(queue, condition, timeout) __timed_wait(queue, condition, timeout, TASK_UNINTERRUPTIBLE)
#define wait_event_interruptible_timeout(queue, condition, timeout) __timed_wait(queue, condition, timeout, TASK_INTERRUPTIBLE)
#define wait_event_idle wait_event
#define wait_event_killable wait_event_interruptible
#define wait_event_freezable wait_event_interruptible
`;

export const NEW_TASKS = String.raw`
#define TASK_DEAD 128
#define kthread_run_on_cpu(function, data, cpu, format)
  __thread_call(kthread_run_on_cpu, function, data, (unsigned)(cpu), (__value)(format))
void kthread_exit(long);
void kthread_complete_and_exit(struct completion *, long);
// Their names until 5.17.
void do_exit(long result) { kthread_exit(result); }
void complete_and_exit(struct completion *done, long result) { kthread_complete_and_exit(done, result); }
`;

export const OLD_TASKS = String.raw`
#define TASK_DEAD 64
void do_exit(long);
void complete_and_exit(struct completion *, long);
long __sleep_on(wait_queue_head_t *queue, long state, long timeout) {
  __k_prepare_to_wait(queue, state);
  timeout = schedule_timeout(timeout);
  __k_finish_wait(queue);
  return timeout;
}
#define sleep_on_timeout(queue, timeout) __sleep_on(queue, TASK_UNINTERRUPTIBLE, timeout)
#define interruptible_sleep_on_timeout(queue, timeout) __sleep_on(queue, TASK_INTERRUPTIBLE, timeout)
#define sleep_on(queue) ((void)sleep_on_timeout(queue, MAX_SCHEDULE_TIMEOUT))
#define interruptible_sleep_on(queue) ((void)interruptible_sleep_on_timeout(queue, MAX_SCHEDULE_TIMEOUT))
`;
