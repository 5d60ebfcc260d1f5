/* Sequence counts and seqlocks. */

// The kinds of count differ only in how they are set up.
typedef struct seqcount { long __opaque; } seqcount_t, seqcount_spinlock_t, seqcount_raw_spinlock_t,
    seqcount_rwlock_t, seqcount_mutex_t;

void seqcount_init(seqcount_t *);
#define seqcount_spinlock_init(count, lock) ((void)(lock), seqcount_init(count))
#define seqcount_raw_spinlock_init seqcount_spinlock_init
#define seqcount_rwlock_init seqcount_spinlock_init
void __seqcount_for_mutex(seqcount_t *count) { __k_seqcount_init(count, 1); }
#define seqcount_mutex_init(count, lock) ((void)(lock), __seqcount_for_mutex(count))

unsigned read_seqcount_begin(const seqcount_t *);
int read_seqcount_retry(const seqcount_t *, unsigned);
void write_seqcount_begin(seqcount_t *);
void write_seqcount_end(seqcount_t *);

typedef struct { long __opaque[2]; } seqlock_t;
void seqlock_init(seqlock_t *);
#define __SEQLOCK_UNLOCKED(name) __constructed(seqlock_init)
#define DEFINE_SEQLOCK(name) seqlock_t name = __constructed(seqlock_init)

unsigned read_seqbegin(const seqlock_t *);
unsigned read_seqretry(const seqlock_t *, unsigned);
void write_seqlock(seqlock_t *);
void write_sequnlock(seqlock_t *);
void write_seqlock_bh(seqlock_t *);
void write_sequnlock_bh(seqlock_t *);
void write_seqlock_irq(seqlock_t *);
void write_sequnlock_irq(seqlock_t *);
#define write_seqlock_irqsave(lock, flags) \
  ((void)((flags) = __k_write_seqlock_irqsave((seqlock_t *)(lock))))
void write_sequnlock_irqrestore(seqlock_t *, unsigned long);

#ifdef __LINUX_6_12

#define SEQCNT_ZERO(name) __constructed(seqcount_init)
#define SEQCNT_SPINLOCK_ZERO(name, lock) __constructed(seqcount_init)
#define SEQCNT_RAW_SPINLOCK_ZERO SEQCNT_SPINLOCK_ZERO
#define SEQCNT_RWLOCK_ZERO SEQCNT_SPINLOCK_ZERO
#define SEQCNT_MUTEX_ZERO(name, lock) __constructed(__seqcount_for_mutex)

#define raw_read_seqcount_begin read_seqcount_begin
unsigned raw_read_seqcount(const seqcount_t *);
#define raw_seqcount_begin(count) (raw_read_seqcount(count) & ~1u)
void raw_write_seqcount_begin(seqcount_t *);
#define raw_write_seqcount_end write_seqcount_end
#define write_seqcount_begin_nested(count, depth) write_seqcount_begin(count)

// A locking reader takes the writers' lock, and leaves the count alone.
#define read_seqlock_excl(lock) spin_lock((spinlock_t *)(lock))
#define read_sequnlock_excl(lock) spin_unlock((spinlock_t *)(lock))
#define read_seqlock_excl_bh(lock) spin_lock_bh((spinlock_t *)(lock))
#define read_sequnlock_excl_bh(lock) spin_unlock_bh((spinlock_t *)(lock))
#define read_seqlock_excl_irq(lock) spin_lock_irq((spinlock_t *)(lock))
#define read_sequnlock_excl_irq(lock) spin_unlock_irq((spinlock_t *)(lock))
#define read_seqlock_excl_irqsave(lock, flags) spin_lock_irqsave((spinlock_t *)(lock), flags)
#define read_sequnlock_excl_irqrestore(lock, flags) \
  spin_unlock_irqrestore((spinlock_t *)(lock), flags)

// An odd `pass` asks for the lock.
void read_seqbegin_or_lock(seqlock_t *lock, int *pass) {
  if (*pass & 1) read_seqlock_excl(lock);
  else *pass = read_seqbegin(lock);
}

int need_seqretry(seqlock_t *lock, int pass) { return pass & 1 ? 0 : read_seqretry(lock, pass); }

void done_seqretry(seqlock_t *lock, int pass) {
  if (pass & 1) read_sequnlock_excl(lock);
}

#endif

#ifdef __LINUX_2_6_31
#define SEQCNT_ZERO __constructed(seqcount_init)
#define SEQLOCK_UNLOCKED __constructed(seqlock_init)
#endif
