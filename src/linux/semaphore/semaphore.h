/* Counting semaphores. */

struct semaphore { long __opaque[3]; };
void sema_init(struct semaphore *, int);
void down(struct semaphore *);
void up(struct semaphore *);
int down_interruptible(struct semaphore *);
int down_trylock(struct semaphore *);
int down_timeout(struct semaphore *, __delay);
int down_killable(struct semaphore *);
#define __SEMAPHORE_INITIALIZER(name, count) __constructed(sema_init, count)
#define DEFINE_SEMAPHORE(name, ...) \
  struct semaphore name = __constructed(sema_init, (1 __VA_OPT__(,) __VA_ARGS__))

#ifdef __LINUX_2_6_31
#define DECLARE_MUTEX(name) DEFINE_SEMAPHORE(name)
#define init_MUTEX(semaphore) sema_init(semaphore, 1)
#define init_MUTEX_LOCKED(semaphore) sema_init(semaphore, 0)
#endif
