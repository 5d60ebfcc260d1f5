/* Reader-writer semaphores. */

struct rw_semaphore { long __opaque[5]; };
void init_rwsem(struct rw_semaphore *);
#define __RWSEM_INITIALIZER(name) __constructed(init_rwsem)
#define DECLARE_RWSEM(name) struct rw_semaphore name = __constructed(init_rwsem)

void down_read(struct rw_semaphore *);
int down_read_trylock(struct rw_semaphore *);
void up_read(struct rw_semaphore *);
void down_read_non_owner(struct rw_semaphore *);
void up_read_non_owner(struct rw_semaphore *);
#define down_read_nested(rwsem, depth) down_read(rwsem)

void down_write(struct rw_semaphore *);
int down_write_trylock(struct rw_semaphore *);
void up_write(struct rw_semaphore *);
void downgrade_write(struct rw_semaphore *);
#define down_write_nested(rwsem, depth) down_write(rwsem)

int rwsem_is_locked(struct rw_semaphore *);

#ifdef __LINUX_6_12
int down_read_interruptible(struct rw_semaphore *);
int down_read_killable(struct rw_semaphore *);
int down_write_killable(struct rw_semaphore *);

#define rwsem_assert_held lockdep_assert_held
#define rwsem_assert_held_write(rwsem) \
  ((void)__warn_if(!lockdep_is_held(rwsem) || !__k_rwsem_has_writer(rwsem), \
                   "rwsem_assert_held_write(" #rwsem ")"))
#endif
