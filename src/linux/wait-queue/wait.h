/* Wait queues, and the wait_event family. */

typedef struct wait_queue_head { long __opaque[3]; } wait_queue_head_t;

// The model knows a waiter by its task, so an entry holds nothing.
typedef struct wait_queue_entry { long __opaque; } wait_queue_entry_t, wait_queue_t;
void init_waitqueue_head(wait_queue_head_t *);
void wake_up(wait_queue_head_t *);
void wake_up_all(wait_queue_head_t *);
void wake_up_interruptible(wait_queue_head_t *);
void wake_up_interruptible_all(wait_queue_head_t *);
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

#define prepare_to_wait(queue, entry, state) \
  (init_wait(entry), (void)__k_prepare_to_wait(queue, state))
#define prepare_to_wait_exclusive(queue, entry, state) \
  (init_wait(entry), (void)__k_prepare_to_wait_exclusive(queue, state))
#define finish_wait(queue, entry) (init_wait(entry), (void)__k_finish_wait(queue))
#define add_wait_queue(queue, entry) (init_wait(entry), (void)__k_add_wait_queue(queue))
#define add_wait_queue_exclusive(queue, entry) \
  (init_wait(entry), (void)__k_add_wait_queue_exclusive(queue))
#define remove_wait_queue(queue, entry) (init_wait(entry), (void)__k_remove_wait_queue(queue))

// Gives whether a signal ended the wait.
#define __wait_until(queue, over, prepare, state, sleep) \
  ({ \
    bool __signalled = false; \
    __k_might_sleep(__text("wait_event")); \
    if (!(over)) { \
      wait_queue_head_t *__queue = &(queue); \
      if (state == TASK_INTERRUPTIBLE) __k_review_kill((bool)false); \
      while (__k_##prepare(__queue, state), !(over)) { \
        if (state == TASK_INTERRUPTIBLE && (__signalled = __k_signal_pending())) break; \
        sleep; \
      } \
      if (state == TASK_INTERRUPTIBLE) __k_review_kill((bool)!__signalled); \
      __k_finish_wait(__queue); \
    } \
    __signalled; \
  })

#define __wait(queue, condition, prepare, state) \
  (__wait_until(queue, condition, prepare, state, schedule()) ? -ERESTARTSYS : 0)

#define __timed_wait(queue, condition, timeout, state) \
  ({ \
    long __left = (timeout); \
    __wait_until(queue, (condition) ? (__left = __left ?: 1, true) : !__left, prepare_to_wait, \
                 state, __left = schedule_timeout(__left)) \
        ? -ERESTARTSYS \
        : __left; \
  })

#define wait_event(queue, condition) \
  ((void)__wait(queue, condition, prepare_to_wait, TASK_UNINTERRUPTIBLE))
#define wait_event_interruptible(queue, condition) \
  __wait(queue, condition, prepare_to_wait, TASK_INTERRUPTIBLE)
#define wait_event_interruptible_exclusive(queue, condition) \
  __wait(queue, condition, prepare_to_wait_exclusive, TASK_INTERRUPTIBLE)
#define wait_event_timeout(queue, condition, timeout) \
  __timed_wait(queue, condition, timeout, TASK_UNINTERRUPTIBLE)
#define wait_event_interruptible_timeout(queue, condition, timeout) \
  __timed_wait(queue, condition, timeout, TASK_INTERRUPTIBLE)
#define wait_event_idle wait_event
#define wait_event_killable wait_event_interruptible
#define wait_event_freezable wait_event_interruptible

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
#define interruptible_sleep_on(queue) \
  ((void)interruptible_sleep_on_timeout(queue, MAX_SCHEDULE_TIMEOUT))

#endif
