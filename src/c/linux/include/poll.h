/* The poll operation of a file. */

enum {
  POLLIN = 1,
  POLLPRI,
  POLLOUT = 4,
  POLLERR = 8,
  POLLHUP = 16,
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
typedef struct poll_table_struct { long __opaque; } poll_table;
void poll_wait(struct file *file, wait_queue_head_t *queue, poll_table *table) {}
