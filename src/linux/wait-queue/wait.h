/* Wait queues, and the wait_event family. */

typedef struct wait_queue_head { long __opaque[3]; } wait_queue_head_t;
typedef struct wait_queue_entry { long __opaque; } wait_queue_entry_t, wait_queue_t;
void init_waitqueue_head(wait_queue_head_t *);
int waitqueue_active(wait_queue_head_t *);
#define wq_has_sleeper waitqueue_active
#define __WAIT_QUEUE_HEAD_INITIALIZER(name) __constructed(init_waitqueue_head)
#define DECLARE_WAIT_QUEUE_HEAD(name) wait_queue_head_t name = __constructed(init_waitqueue_head)
#define DECLARE_WAIT_QUEUE_HEAD_ONSTACK DECLARE_WAIT_QUEUE_HEAD

#define __wake(call, queue, ...) \
  (__k_##call(queue, ##__VA_ARGS__), __SLEEPS_BY_HAND ? (void)__k_note_wake_up(queue) : (void)0)
void wake_up(wait_queue_head_t *queue) { __wake(wake_up, queue); }
void wake_up_all(wait_queue_head_t *queue) { __wake(wake_up_all, queue); }
void wake_up_nr(wait_queue_head_t *queue, int count) { __wake(wake_up_nr, queue, count, 0); }
void wake_up_interruptible(wait_queue_head_t *queue) { __wake(wake_up_interruptible, queue); }

void wake_up_interruptible_all(wait_queue_head_t *queue) {
  __wake(wake_up_interruptible_all, queue);
}

void wake_up_interruptible_nr(wait_queue_head_t *queue, int count) {
  __wake(wake_up_nr, queue, count, 1);
}

#define wake_up_interruptible_sync wake_up_interruptible
#define wake_up_poll(queue, events) wake_up(queue)
#define wake_up_interruptible_poll(queue, events) wake_up_interruptible(queue)

void init_wait(wait_queue_entry_t *entry) { __k_init_wait_entry(entry, __text("autoremove"), 0); }
void __init_woken(wait_queue_entry_t *entry) { __k_init_wait_entry(entry, __text("woken"), 0); }

void init_waitqueue_entry(wait_queue_entry_t *entry, struct task_struct *task) {
  __k_init_wait_entry(entry, __text("default"), task);
}

#define __entry_for_autoremove_wake_function __constructed(init_wait)
#define __entry_for_woken_wake_function __constructed(__init_woken)
#define __entry_for_default_wake_function __constructed(init_waitqueue_entry, current)
#define DEFINE_WAIT_FUNC(name, function) wait_queue_entry_t name = __entry_for_##function
#define DEFINE_WAIT(name) wait_queue_entry_t name = __constructed(init_wait)
#define DECLARE_WAITQUEUE(name, task) \
  wait_queue_entry_t name = __constructed(init_waitqueue_entry, task)

#define prepare_to_wait(queue, entry, state) ((void)__k_prepare_to_wait(queue, state, entry))
#define prepare_to_wait_exclusive(queue, entry, state) \
  ((void)__k_prepare_to_wait_exclusive(queue, state, entry))
void finish_wait(wait_queue_head_t *, wait_queue_entry_t *);
void add_wait_queue(wait_queue_head_t *, wait_queue_entry_t *);
void add_wait_queue_exclusive(wait_queue_head_t *, wait_queue_entry_t *);
void remove_wait_queue(wait_queue_head_t *, wait_queue_entry_t *);

long wait_woken(wait_queue_entry_t *entry, unsigned state, long timeout) {
  set_current_state(state);
  if (!__k_was_woken(entry, (bool)false) && !__k_is_stopping()) timeout = schedule_timeout(timeout);
  set_current_state(TASK_RUNNING);
  __k_was_woken(entry, (bool)true);
  return timeout;
}

#define __takes_signals(state) (state != TASK_UNINTERRUPTIBLE)
#define __signal_ends(state) \
  (__takes_signals(state) && \
   (state == TASK_KILLABLE ? __k_fatal_signal_pending() : __k_signal_pending()))

// Gives whether a signal ended the wait.
#define __sleep_until(queue, over, prepare, state, sleep) \
  ({ \
    bool __signalled = false; \
    if (!(over)) { \
      wait_queue_head_t *__queue = &(queue); \
      if (__takes_signals(state)) __k_review_kill((bool)false); \
      while (__k_##prepare(__queue, state), !(over)) { \
        if ((__signalled = __signal_ends(state))) break; \
        sleep; \
      } \
      if (__takes_signals(state)) __k_review_kill((bool)!__signalled); \
      __k_finish_wait(__queue); \
    } \
    __signalled; \
  })

#define __wait_until(...) (__k_might_sleep(__text("wait_event")), __sleep_until(__VA_ARGS__))

#define __wait(queue, condition, prepare, state) \
  (__wait_until(queue, condition, prepare, state, __k_schedule()) ? -ERESTARTSYS : 0)

#define __timed_wait(queue, condition, timeout, state) \
  ({ \
    long __left = (timeout); \
    __wait_until(queue, (condition) ? (__left = __left ?: 1, true) : !__left, prepare_to_wait, \
                 state, __left = __k_schedule_timeout(__left)) \
        ? -ERESTARTSYS \
        : __left; \
  })

#define __wait_unlocked(queue, condition, lock, state) \
  (__sleep_until(queue, condition, prepare_to_wait, state, \
                 (spin_unlock_irq(&(lock)), __k_schedule(), spin_lock_irq(&(lock)))) \
       ? -ERESTARTSYS \
       : 0)

#define wait_event(queue, condition) \
  ((void)__wait(queue, condition, prepare_to_wait, TASK_UNINTERRUPTIBLE))
#define wait_event_interruptible(queue, condition) \
  __wait(queue, condition, prepare_to_wait, TASK_INTERRUPTIBLE)
#define wait_event_killable(queue, condition) \
  __wait(queue, condition, prepare_to_wait, TASK_KILLABLE)
#define wait_event_interruptible_exclusive(queue, condition) \
  __wait(queue, condition, prepare_to_wait_exclusive, TASK_INTERRUPTIBLE)
#define wait_event_killable_exclusive(queue, condition) \
  __wait(queue, condition, prepare_to_wait_exclusive, TASK_KILLABLE)
#define wait_event_timeout(queue, condition, timeout) \
  __timed_wait(queue, condition, timeout, TASK_UNINTERRUPTIBLE)
#define wait_event_interruptible_timeout(queue, condition, timeout) \
  __timed_wait(queue, condition, timeout, TASK_INTERRUPTIBLE)
#define wait_event_killable_timeout(queue, condition, timeout) \
  __timed_wait(queue, condition, timeout, TASK_KILLABLE)
#define wait_event_lock_irq(queue, condition, lock) \
  ((void)__wait_unlocked(queue, condition, lock, TASK_UNINTERRUPTIBLE))
#define wait_event_interruptible_lock_irq(queue, condition, lock) \
  __wait_unlocked(queue, condition, lock, TASK_INTERRUPTIBLE)
#define wait_event_idle wait_event
#define wait_event_idle_timeout wait_event_timeout
#define wait_event_freezable wait_event_interruptible
#define wait_event_freezable_timeout wait_event_interruptible_timeout

#ifdef __LINUX_2_6_31

long __sleep_on(wait_queue_head_t *queue, long state, long timeout) {
  __k_prepare_to_wait(queue, state);
  timeout = schedule_timeout(timeout);
  __k_finish_wait(queue);
  return timeout;
}

#define sleep_on_timeout(queue, timeout) __sleep_on(queue, TASK_UNINTERRUPTIBLE, timeout)
#define interruptible_sleep_on_timeout(queue, timeout) \
  __sleep_on(queue, TASK_INTERRUPTIBLE, timeout)
#define sleep_on(queue) ((void)sleep_on_timeout(queue, MAX_SCHEDULE_TIMEOUT))

void interruptible_sleep_on(wait_queue_head_t *queue) {
  interruptible_sleep_on_timeout(queue, MAX_SCHEDULE_TIMEOUT);
}

#endif
