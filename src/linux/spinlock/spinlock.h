/* Spinlocks and reader-writer spinlocks. */

typedef struct spinlock { int __opaque; } spinlock_t, raw_spinlock_t;
void spin_lock_init(spinlock_t *);
#define __SPIN_LOCK_UNLOCKED(name) __constructed(spin_lock_init)
#define DEFINE_SPINLOCK(name) spinlock_t name = __constructed(spin_lock_init)
#define DEFINE_RAW_SPINLOCK DEFINE_SPINLOCK

void spin_lock(spinlock_t *);
void spin_unlock(spinlock_t *);
void spin_lock_bh(spinlock_t *);
void spin_unlock_bh(spinlock_t *);
void spin_lock_irq(spinlock_t *);
void spin_unlock_irq(spinlock_t *);
#define spin_lock_irqsave(lock, flags) \
  ((void)((flags) = __k_spin_lock_irqsave((spinlock_t *)(lock))))
void spin_unlock_irqrestore(spinlock_t *, unsigned long);
int spin_trylock(spinlock_t *);
int spin_trylock_bh(spinlock_t *);
int spin_trylock_irq(spinlock_t *);
int spin_is_locked(spinlock_t *);
#define spin_trylock_irqsave(lock, flags) \
  (local_irq_save(flags), spin_trylock(lock) || (local_irq_restore(flags), 0))
#define spin_lock_nested(lock, depth) spin_lock(lock)
#define spin_lock_irqsave_nested(lock, flags, depth) spin_lock_irqsave(lock, flags)
#define SINGLE_DEPTH_NESTING 1
#define lockdep_is_held(lock) ((int)__k_lockdep_is_held(lock, (bool)true))
#define lockdep_assert_held(lock) \
  ((void)__warn_if(!lockdep_is_held(lock), "lockdep_assert_held(" #lock ")"))
#define lockdep_assert_held_once lockdep_assert_held
#define lockdep_assert_not_held(lock) \
  ((void)__warn_if(__k_lockdep_is_held(lock, (bool)false), "lockdep_assert_not_held(" #lock ")"))
#define lockdep_assert_irqs_disabled() ((void)WARN_ON(!irqs_disabled()))
#define lockdep_assert_irqs_enabled() ((void)WARN_ON(irqs_disabled()))
#define assert_spin_locked(lock) BUG_ON(!spin_is_locked(lock))

#define raw_spin_lock_init spin_lock_init
#define raw_spin_lock spin_lock
#define raw_spin_unlock spin_unlock
#define raw_spin_lock_bh spin_lock_bh
#define raw_spin_unlock_bh spin_unlock_bh
#define raw_spin_lock_irq spin_lock_irq
#define raw_spin_unlock_irq spin_unlock_irq
#define raw_spin_lock_irqsave spin_lock_irqsave
#define raw_spin_unlock_irqrestore spin_unlock_irqrestore
#define raw_spin_trylock spin_trylock

typedef struct { long __opaque; } rwlock_t;
void rwlock_init(rwlock_t *);
#define __RW_LOCK_UNLOCKED(name) __constructed(rwlock_init)
#define DEFINE_RWLOCK(name) rwlock_t name = __constructed(rwlock_init)

void read_lock(rwlock_t *);
void read_unlock(rwlock_t *);
void read_lock_bh(rwlock_t *);
void read_unlock_bh(rwlock_t *);
void read_lock_irq(rwlock_t *);
void read_unlock_irq(rwlock_t *);
#define read_lock_irqsave(lock, flags) ((void)((flags) = __k_read_lock_irqsave((rwlock_t *)(lock))))
void read_unlock_irqrestore(rwlock_t *, unsigned long);

void write_lock(rwlock_t *);
void write_unlock(rwlock_t *);
void write_lock_bh(rwlock_t *);
void write_unlock_bh(rwlock_t *);
void write_lock_irq(rwlock_t *);
void write_unlock_irq(rwlock_t *);
#define write_lock_irqsave(lock, flags) \
  ((void)((flags) = __k_write_lock_irqsave((rwlock_t *)(lock))))
void write_unlock_irqrestore(rwlock_t *, unsigned long);

#ifdef __LINUX_2_6_31
#define SPIN_LOCK_UNLOCKED __constructed(spin_lock_init)
#define RW_LOCK_UNLOCKED __constructed(rwlock_init)
#endif
