/* Atomic operations on atomic64_t and atomic_long_t. */

typedef struct { long counter; } atomic64_t;
#define ATOMIC64_INIT(value) { (value) }
#define atomic64_read(v) READ_ONCE((v)->counter)
#define atomic64_set(v, value) WRITE_ONCE((v)->counter, value)
#define atomic64_read_acquire atomic64_read
#define atomic64_set_release atomic64_set

long atomic64_fetch_add(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(i));
}

#define atomic64_add(i, v) ((void)atomic64_fetch_add(i, v))

long atomic64_fetch_sub(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(-i));
}

#define atomic64_sub(i, v) ((void)atomic64_fetch_sub(i, v))

long atomic64_fetch_and(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("and"), (unsigned long)(i));
}

#define atomic64_and(i, v) ((void)atomic64_fetch_and(i, v))

long atomic64_fetch_andnot(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("and"), (unsigned long)(~i));
}

#define atomic64_andnot(i, v) ((void)atomic64_fetch_andnot(i, v))

long atomic64_fetch_or(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("or"), (unsigned long)(i));
}

#define atomic64_or(i, v) ((void)atomic64_fetch_or(i, v))

long atomic64_fetch_xor(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("xor"), (unsigned long)(i));
}

#define atomic64_xor(i, v) ((void)atomic64_fetch_xor(i, v))

// Memory is sequentially consistent, so every ordering is the full one.
#define atomic64_add_return_relaxed atomic64_add_return
#define atomic64_add_return_acquire atomic64_add_return
#define atomic64_add_return_release atomic64_add_return
#define atomic64_sub_return_relaxed atomic64_sub_return
#define atomic64_sub_return_acquire atomic64_sub_return
#define atomic64_sub_return_release atomic64_sub_return
#define atomic64_inc_return_relaxed atomic64_inc_return
#define atomic64_inc_return_acquire atomic64_inc_return
#define atomic64_inc_return_release atomic64_inc_return
#define atomic64_dec_return_relaxed atomic64_dec_return
#define atomic64_dec_return_acquire atomic64_dec_return
#define atomic64_dec_return_release atomic64_dec_return
#define atomic64_fetch_add_relaxed atomic64_fetch_add
#define atomic64_fetch_add_acquire atomic64_fetch_add
#define atomic64_fetch_add_release atomic64_fetch_add
#define atomic64_fetch_sub_relaxed atomic64_fetch_sub
#define atomic64_fetch_sub_acquire atomic64_fetch_sub
#define atomic64_fetch_sub_release atomic64_fetch_sub
#define atomic64_fetch_inc_relaxed atomic64_fetch_inc
#define atomic64_fetch_inc_acquire atomic64_fetch_inc
#define atomic64_fetch_inc_release atomic64_fetch_inc
#define atomic64_fetch_dec_relaxed atomic64_fetch_dec
#define atomic64_fetch_dec_acquire atomic64_fetch_dec
#define atomic64_fetch_dec_release atomic64_fetch_dec
#define atomic64_xchg_relaxed atomic64_xchg
#define atomic64_xchg_acquire atomic64_xchg
#define atomic64_xchg_release atomic64_xchg
#define atomic64_cmpxchg_relaxed atomic64_cmpxchg
#define atomic64_cmpxchg_acquire atomic64_cmpxchg
#define atomic64_cmpxchg_release atomic64_cmpxchg
#define atomic64_try_cmpxchg_relaxed atomic64_try_cmpxchg
#define atomic64_try_cmpxchg_acquire atomic64_try_cmpxchg
#define atomic64_try_cmpxchg_release atomic64_try_cmpxchg

long atomic64_add_return(long i, atomic64_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(i)) + i;
}

#define atomic64_sub_return(i, v) atomic64_add_return(-(long)(i), v)
#define atomic64_inc(v) atomic64_add(1, v)
#define atomic64_dec(v) atomic64_add(-1, v)
#define atomic64_fetch_inc(v) atomic64_fetch_add(1, v)
#define atomic64_fetch_dec(v) atomic64_fetch_add(-1, v)
#define atomic64_inc_return(v) atomic64_add_return(1, v)
#define atomic64_dec_return(v) atomic64_add_return(-1, v)
#define atomic64_inc_and_test(v) (atomic64_inc_return(v) == 0)
#define atomic64_dec_and_test(v) (atomic64_dec_return(v) == 0)
#define atomic64_sub_and_test(i, v) (atomic64_sub_return(i, v) == 0)
#define atomic64_add_negative(i, v) (atomic64_add_return(i, v) < 0)

long atomic64_xchg(atomic64_t *v, long i) {
  return (long)__k_modify(v, 8, __text("xchg"), (unsigned long)(i));
}

long atomic64_cmpxchg(atomic64_t *v, long old, long i) {
  return (long)__k_modify(v, 8, __text("cmpxchg"), (unsigned long)(i), (unsigned long)old);
}

bool atomic64_try_cmpxchg(atomic64_t *v, long *old, long i) {
  long expected = *old, found = atomic64_cmpxchg(v, expected, i);
  if (found != expected) *old = found;
  return found == expected;
}

long atomic64_fetch_add_unless(atomic64_t *v, long i, long stop) {
  return (long)__k_modify(v, 8, __text("add_unless"), (unsigned long)(i), (unsigned long)stop);
}

bool atomic64_add_unless(atomic64_t *v, long i, long stop) {
  return atomic64_fetch_add_unless(v, i, stop) != stop;
}

#define atomic64_inc_not_zero(v) atomic64_add_unless(v, 1, 0)

long atomic64_dec_if_positive(atomic64_t *v) {
  for (;;) {
    long old = atomic64_read(v);
    if (old <= 0 || atomic64_cmpxchg(v, old, old - 1) == old) return old - 1;
  }
}

typedef struct { long counter; } atomic_long_t;
#define ATOMIC_LONG_INIT(value) { (value) }
#define atomic_long_read(v) READ_ONCE((v)->counter)
#define atomic_long_set(v, value) WRITE_ONCE((v)->counter, value)
#define atomic_long_read_acquire atomic_long_read
#define atomic_long_set_release atomic_long_set

long atomic_long_fetch_add(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(i));
}

#define atomic_long_add(i, v) ((void)atomic_long_fetch_add(i, v))

long atomic_long_fetch_sub(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(-i));
}

#define atomic_long_sub(i, v) ((void)atomic_long_fetch_sub(i, v))

long atomic_long_fetch_and(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("and"), (unsigned long)(i));
}

#define atomic_long_and(i, v) ((void)atomic_long_fetch_and(i, v))

long atomic_long_fetch_andnot(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("and"), (unsigned long)(~i));
}

#define atomic_long_andnot(i, v) ((void)atomic_long_fetch_andnot(i, v))

long atomic_long_fetch_or(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("or"), (unsigned long)(i));
}

#define atomic_long_or(i, v) ((void)atomic_long_fetch_or(i, v))

long atomic_long_fetch_xor(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("xor"), (unsigned long)(i));
}

#define atomic_long_xor(i, v) ((void)atomic_long_fetch_xor(i, v))

#define atomic_long_add_return_relaxed atomic_long_add_return
#define atomic_long_add_return_acquire atomic_long_add_return
#define atomic_long_add_return_release atomic_long_add_return
#define atomic_long_sub_return_relaxed atomic_long_sub_return
#define atomic_long_sub_return_acquire atomic_long_sub_return
#define atomic_long_sub_return_release atomic_long_sub_return
#define atomic_long_inc_return_relaxed atomic_long_inc_return
#define atomic_long_inc_return_acquire atomic_long_inc_return
#define atomic_long_inc_return_release atomic_long_inc_return
#define atomic_long_dec_return_relaxed atomic_long_dec_return
#define atomic_long_dec_return_acquire atomic_long_dec_return
#define atomic_long_dec_return_release atomic_long_dec_return
#define atomic_long_fetch_add_relaxed atomic_long_fetch_add
#define atomic_long_fetch_add_acquire atomic_long_fetch_add
#define atomic_long_fetch_add_release atomic_long_fetch_add
#define atomic_long_fetch_sub_relaxed atomic_long_fetch_sub
#define atomic_long_fetch_sub_acquire atomic_long_fetch_sub
#define atomic_long_fetch_sub_release atomic_long_fetch_sub
#define atomic_long_fetch_inc_relaxed atomic_long_fetch_inc
#define atomic_long_fetch_inc_acquire atomic_long_fetch_inc
#define atomic_long_fetch_inc_release atomic_long_fetch_inc
#define atomic_long_fetch_dec_relaxed atomic_long_fetch_dec
#define atomic_long_fetch_dec_acquire atomic_long_fetch_dec
#define atomic_long_fetch_dec_release atomic_long_fetch_dec
#define atomic_long_xchg_relaxed atomic_long_xchg
#define atomic_long_xchg_acquire atomic_long_xchg
#define atomic_long_xchg_release atomic_long_xchg
#define atomic_long_cmpxchg_relaxed atomic_long_cmpxchg
#define atomic_long_cmpxchg_acquire atomic_long_cmpxchg
#define atomic_long_cmpxchg_release atomic_long_cmpxchg
#define atomic_long_try_cmpxchg_relaxed atomic_long_try_cmpxchg
#define atomic_long_try_cmpxchg_acquire atomic_long_try_cmpxchg
#define atomic_long_try_cmpxchg_release atomic_long_try_cmpxchg

long atomic_long_add_return(long i, atomic_long_t *v) {
  return (long)__k_modify(v, 8, __text("add"), (unsigned long)(i)) + i;
}

#define atomic_long_sub_return(i, v) atomic_long_add_return(-(long)(i), v)
#define atomic_long_inc(v) atomic_long_add(1, v)
#define atomic_long_dec(v) atomic_long_add(-1, v)
#define atomic_long_fetch_inc(v) atomic_long_fetch_add(1, v)
#define atomic_long_fetch_dec(v) atomic_long_fetch_add(-1, v)
#define atomic_long_inc_return(v) atomic_long_add_return(1, v)
#define atomic_long_dec_return(v) atomic_long_add_return(-1, v)
#define atomic_long_inc_and_test(v) (atomic_long_inc_return(v) == 0)
#define atomic_long_dec_and_test(v) (atomic_long_dec_return(v) == 0)
#define atomic_long_sub_and_test(i, v) (atomic_long_sub_return(i, v) == 0)
#define atomic_long_add_negative(i, v) (atomic_long_add_return(i, v) < 0)

long atomic_long_xchg(atomic_long_t *v, long i) {
  return (long)__k_modify(v, 8, __text("xchg"), (unsigned long)(i));
}

long atomic_long_cmpxchg(atomic_long_t *v, long old, long i) {
  return (long)__k_modify(v, 8, __text("cmpxchg"), (unsigned long)(i), (unsigned long)old);
}

bool atomic_long_try_cmpxchg(atomic_long_t *v, long *old, long i) {
  long expected = *old, found = atomic_long_cmpxchg(v, expected, i);
  if (found != expected) *old = found;
  return found == expected;
}

long atomic_long_fetch_add_unless(atomic_long_t *v, long i, long stop) {
  return (long)__k_modify(v, 8, __text("add_unless"), (unsigned long)(i), (unsigned long)stop);
}

bool atomic_long_add_unless(atomic_long_t *v, long i, long stop) {
  return atomic_long_fetch_add_unless(v, i, stop) != stop;
}

#define atomic_long_inc_not_zero(v) atomic_long_add_unless(v, 1, 0)

long atomic_long_dec_if_positive(atomic_long_t *v) {
  for (;;) {
    long old = atomic_long_read(v);
    if (old <= 0 || atomic_long_cmpxchg(v, old, old - 1) == old) return old - 1;
  }
}
