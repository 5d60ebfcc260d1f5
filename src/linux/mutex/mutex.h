/* Mutexes. */

struct mutex { long __opaque[4]; };
void mutex_init(struct mutex *);
void mutex_lock(struct mutex *);
void mutex_unlock(struct mutex *);
int mutex_lock_interruptible(struct mutex *);
int mutex_trylock(struct mutex *);
int mutex_is_locked(struct mutex *);
int mutex_lock_killable(struct mutex *);
#define mutex_lock_io mutex_lock
#define mutex_lock_interruptible_nested(lock, depth) mutex_lock_interruptible(lock)
#define mutex_lock_nested(lock, depth) mutex_lock(lock)
void mutex_destroy(struct mutex *);

#define __MUTEX_INITIALIZER(name) __constructed(mutex_init)
#define DEFINE_MUTEX(name) struct mutex name = __constructed(mutex_init)
