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
  init_waitqueue_entry(&table->__entries[count], current);
  add_wait_queue(queue, &table->__entries[count]);
  __poke(table->__queues[count], queue);
  __poke(table->__count, count + 1);
}

void __poll(struct __session *s) {
  if (!s->file.f_op->poll || !__begin(s)) return;
  poll_table table;
  table.__count = 0;
  s->file.f_op->poll(&s->file, &table);
  __finish(s);
  __k_assume(__text("a poll() gives up without waiting for a wake-up"));
  for (int index = 0; index < table.__count; index++) {
    __k_linger();
    remove_wait_queue(table.__queues[index], &table.__entries[index]);
  }
}
