/* The poll operation of a file. */

enum {
  POLLIN = 1,
  POLLPRI,
  POLLOUT = 4,
  POLLERR = 8,
  POLLHUP = 16,
  POLLNVAL = 32,
  POLLRDNORM = 64,
  POLLWRNORM = 256
};

#define EPOLLIN POLLIN
#define EPOLLPRI POLLPRI
#define EPOLLOUT POLLOUT
#define EPOLLERR POLLERR
#define EPOLLHUP POLLHUP
#define EPOLLRDNORM POLLRDNORM
#define EPOLLWRNORM POLLWRNORM

#define __POLLED_QUEUES 4

typedef struct poll_table_struct {
  int __count;
  wait_queue_head_t *__queues[__POLLED_QUEUES];
  wait_queue_entry_t __entries[__POLLED_QUEUES];
} poll_table;

void poll_wait(struct file *file, wait_queue_head_t *queue, poll_table *table) {
  if (!table || !queue) return;
  int count = __peek(table->__count);
  for (int index = 0; index < count; index++)
    if (__peek(table->__queues[index]) == queue) return;
  __may_block("poll_wait");
  if (count == __POLLED_QUEUES) return __k_assume(__text("a poll() waits on at most four queues"));
  __init_woken(&table->__entries[count]);
  add_wait_queue(queue, &table->__entries[count]);
  __poke(table->__queues[count], queue);
  __poke(table->__count, count + 1);
}

bool __is_readable(struct __session *s, poll_table *table) {
  return s->file.f_op->poll(&s->file, table) & (POLLIN | POLLRDNORM | POLLPRI | POLLERR | POLLHUP);
}

bool __was_woken(poll_table *table, bool clear) {
  bool woken = false;
  for (int index = 0; index < table->__count; index++)
    woken |= __k_was_woken(&table->__entries[index], clear);
  return woken;
}

// As in wait_event(), a file that is found readable only after a signal has missed its wake-up.
void __await_input(struct __session *s, poll_table *table) {
  bool readable, signalled;
  __k_review_kill((bool)false);
  do {
    __k_linger();
    set_current_state(TASK_INTERRUPTIBLE);
    if (!__was_woken(table, false)) __k_schedule();
    set_current_state(TASK_RUNNING);
    __was_woken(table, true);
    signalled = __k_signal_pending();
    readable = !__k_begin_call((__value)s->id, s->traits);
    if (readable) break;
    readable = __is_readable(s, table);
    __finish(s);
  } while (!readable && !signalled);
  set_current_state(TASK_INTERRUPTIBLE);
  __k_review_poll((void *)s->file.f_op->poll, readable);
  set_current_state(TASK_RUNNING);
}

// Waits for input. A file that does not hold off the unload is only asked, as with a timeout of 0.
void __poll(struct __session *s) {
  if (!s->file.f_op->poll || !__begin(s)) return;
  poll_table table;
  table.__count = 0;
  bool readable = __is_readable(s, &table);
  __finish(s);
  if (!(s->traits & __PINS_MODULE))
    __k_assume(__format("a poll() of %s gives up without waiting for a wake-up", s->id));
  else if (!readable)
    __await_input(s, &table);
  for (int index = 0; index < table.__count; index++) {
    __k_linger();
    remove_wait_queue(table.__queues[index], &table.__entries[index]);
  }
}
