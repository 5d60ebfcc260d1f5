/* Atomic operations on atomic_t, and exchanges on any object. */

typedef struct { int counter; } atomic_t;
#define ATOMIC_INIT(value) { (value) }
#define atomic_read_acquire atomic_read
#define atomic_set_release atomic_set

int atomic_fetch_add(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("add"), (unsigned int)(i));
}

int atomic_fetch_sub(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("add"), (unsigned int)(-i));
}

int atomic_fetch_and(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("and"), (unsigned int)(i));
}

#define atomic_and(i, v) ((void)atomic_fetch_and(i, v))

int atomic_fetch_andnot(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("and"), (unsigned int)(~i));
}

#define atomic_andnot(i, v) ((void)atomic_fetch_andnot(i, v))

int atomic_fetch_or(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("or"), (unsigned int)(i));
}

#define atomic_or(i, v) ((void)atomic_fetch_or(i, v))

int atomic_fetch_xor(int i, atomic_t *v) {
  return (int)__k_modify(v, 4, __text("xor"), (unsigned int)(i));
}

#define atomic_xor(i, v) ((void)atomic_fetch_xor(i, v))

// Memory is sequentially consistent, so every ordering is the full one.
#define atomic_add_return_relaxed atomic_add_return
#define atomic_add_return_acquire atomic_add_return
#define atomic_add_return_release atomic_add_return
#define atomic_sub_return_relaxed atomic_sub_return
#define atomic_sub_return_acquire atomic_sub_return
#define atomic_sub_return_release atomic_sub_return
#define atomic_inc_return_relaxed atomic_inc_return
#define atomic_inc_return_acquire atomic_inc_return
#define atomic_inc_return_release atomic_inc_return
#define atomic_dec_return_relaxed atomic_dec_return
#define atomic_dec_return_acquire atomic_dec_return
#define atomic_dec_return_release atomic_dec_return
#define atomic_fetch_add_relaxed atomic_fetch_add
#define atomic_fetch_add_acquire atomic_fetch_add
#define atomic_fetch_add_release atomic_fetch_add
#define atomic_fetch_sub_relaxed atomic_fetch_sub
#define atomic_fetch_sub_acquire atomic_fetch_sub
#define atomic_fetch_sub_release atomic_fetch_sub
#define atomic_fetch_inc_relaxed atomic_fetch_inc
#define atomic_fetch_inc_acquire atomic_fetch_inc
#define atomic_fetch_inc_release atomic_fetch_inc
#define atomic_fetch_dec_relaxed atomic_fetch_dec
#define atomic_fetch_dec_acquire atomic_fetch_dec
#define atomic_fetch_dec_release atomic_fetch_dec
#define atomic_xchg_relaxed atomic_xchg
#define atomic_xchg_acquire atomic_xchg
#define atomic_xchg_release atomic_xchg
#define atomic_cmpxchg_relaxed atomic_cmpxchg
#define atomic_cmpxchg_acquire atomic_cmpxchg
#define atomic_cmpxchg_release atomic_cmpxchg
#define atomic_try_cmpxchg_relaxed atomic_try_cmpxchg
#define atomic_try_cmpxchg_acquire atomic_try_cmpxchg
#define atomic_try_cmpxchg_release atomic_try_cmpxchg
#define atomic_fetch_inc(v) atomic_fetch_add(1, v)
#define atomic_fetch_dec(v) atomic_fetch_add(-1, v)
#define atomic_sub_and_test(i, v) (atomic_sub_return(i, v) == 0)
#define atomic_add_negative(i, v) (atomic_add_return(i, v) < 0)

bool atomic_try_cmpxchg(atomic_t *v, int *old, int i) {
  int expected = *old, found = atomic_cmpxchg(v, expected, i);
  if (found != expected) *old = found;
  return found == expected;
}

int atomic_fetch_add_unless(atomic_t *v, int i, int stop) {
  return (int)__k_modify(v, 4, __text("add_unless"), (unsigned int)(i), (unsigned int)stop);
}

bool atomic_add_unless(atomic_t *v, int i, int stop) {
  return atomic_fetch_add_unless(v, i, stop) != stop;
}

#define atomic_inc_not_zero(v) atomic_add_unless(v, 1, 0)

int atomic_dec_if_positive(atomic_t *v) {
  for (;;) {
    int old = atomic_read(v);
    if (old <= 0 || atomic_cmpxchg(v, old, old - 1) == old) return old - 1;
  }
}

// The kernel's API has these, so that reports show them by name.
void atomic_inc(atomic_t *);
int atomic_inc_return(atomic_t *);
bool atomic_inc_and_test(atomic_t *);
void atomic_dec(atomic_t *);
int atomic_dec_return(atomic_t *);
bool atomic_dec_and_test(atomic_t *);
void atomic_add(int, atomic_t *);
int atomic_add_return(int, atomic_t *);
void atomic_sub(int, atomic_t *);
int atomic_sub_return(int, atomic_t *);
int atomic_read(const atomic_t *);
void atomic_set(atomic_t *, int);
int atomic_xchg(atomic_t *, int);
int atomic_cmpxchg(atomic_t *, int, int);

#define __bits_of(pointer, value) ((unsigned long)(value) & ~0ul >> (64 - 8 * sizeof(*(pointer))))

#define xchg(pointer, value) \
  ((typeof(*(pointer)))__k_modify(pointer, sizeof(*(pointer)), __text("xchg"), \
                                  __bits_of(pointer, value)))

#define cmpxchg(pointer, old, value) \
  ((typeof(*(pointer)))__k_modify(pointer, sizeof(*(pointer)), __text("cmpxchg"), \
                                  __bits_of(pointer, value), __bits_of(pointer, old)))

bool atomic_dec_and_lock(atomic_t *v, spinlock_t *lock) {
  if (atomic_add_unless(v, -1, 1)) return false;
  spin_lock(lock);
  if (atomic_dec_and_test(v)) return true;
  spin_unlock(lock);
  return false;
}
