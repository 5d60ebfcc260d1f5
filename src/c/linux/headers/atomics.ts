/** Atomics, bit operations and reference counts. */
import { each } from '../../entries.js';

const ORDERINGS = '_relaxed _acquire _release';

/** `name` is `atomic`, `atomic64` or `atomic_long`. */
function family(name: string, type: string, size: number): string {
  const update = (how: string, operand: string, other = ''): string =>
    `(${type})__k_modify(v, ${size}, __text("${how}"), (unsigned ${type})(${operand})${other && `, (unsigned ${type})${other}`})`;
  const changes = [
    ['add', 'add', 'i'],
    ['sub', 'add', '-i'],
    ['and', 'and', 'i'],
    ['andnot', 'and', '~i'],
    ['or', 'or', 'i'],
    ['xor', 'xor', 'i'],
  ].map(
    ([verb, how, operand]) => `
${type} ${name}_fetch_${verb}(${type} i, ${name}_t *v) { return ${update(how, operand)}; }
#define ${name}_${verb}(i, v) ((void)${name}_fetch_${verb}(i, v))`,
  );
  const ordered =
    'add_return sub_return inc_return dec_return fetch_add fetch_sub fetch_inc fetch_dec xchg cmpxchg try_cmpxchg'
      .split(' ')
      .map((verb) => each(ORDERINGS, `#define ${name}_${verb}@ ${name}_${verb}`));
  return `
typedef struct { ${type} counter; } ${name}_t;
#define ${name.toUpperCase()}_INIT(value) { (value) }
#define ${name}_read(v) READ_ONCE((v)->counter)
#define ${name}_set(v, value) WRITE_ONCE((v)->counter, value)
#define ${name}_read_acquire ${name}_read
#define ${name}_set_release ${name}_set
${changes.join('')}
${ordered.join('\n')}
${type} ${name}_add_return(${type} i, ${name}_t *v) { return ${update('add', 'i')} + i; }
#define ${name}_sub_return(i, v) ${name}_add_return(-(${type})(i), v)
#define ${name}_inc(v) ${name}_add(1, v)
#define ${name}_dec(v) ${name}_add(-1, v)
#define ${name}_fetch_inc(v) ${name}_fetch_add(1, v)
#define ${name}_fetch_dec(v) ${name}_fetch_add(-1, v)
#define ${name}_inc_return(v) ${name}_add_return(1, v)
#define ${name}_dec_return(v) ${name}_add_return(-1, v)
#define ${name}_inc_and_test(v) (${name}_inc_return(v) == 0)
#define ${name}_dec_and_test(v) (${name}_dec_return(v) == 0)
#define ${name}_sub_and_test(i, v) (${name}_sub_return(i, v) == 0)
#define ${name}_add_negative(i, v) (${name}_add_return(i, v) < 0)
${type} ${name}_xchg(${name}_t *v, ${type} i) { return ${update('xchg', 'i')}; }
${type} ${name}_cmpxchg(${name}_t *v, ${type} old, ${type} i) { return ${update('cmpxchg', 'i', 'old')}; }
bool ${name}_try_cmpxchg(${name}_t *v, ${type} *old, ${type} i) {
  ${type} expected = *old, found = ${name}_cmpxchg(v, expected, i);
  if (found != expected) *old = found;
  return found == expected;
}
${type} ${name}_fetch_add_unless(${name}_t *v, ${type} i, ${type} stop) { return ${update('add_unless', 'i', 'stop')}; }
bool ${name}_add_unless(${name}_t *v, ${type} i, ${type} stop) { return ${name}_fetch_add_unless(v, i, stop) != stop; }
#define ${name}_inc_not_zero(v) ${name}_add_unless(v, 1, 0)
${type} ${name}_dec_if_positive(${name}_t *v) {
  for (;;) {
    ${type} old = ${name}_read(v);
    if (old <= 0 || ${name}_cmpxchg(v, old, old - 1) == old) return old - 1;
  }
}`;
}

const bit = (verb: string, how: string, assign: string, mask: string): string => `
bool test_and_${verb}_bit(long index, volatile void *map) {
  return __k_modify(__bit_word(index, map), 8, __text("${how}"), ${mask}BIT(index % 64)) >> index % 64 & 1;
}
#define ${verb}_bit(index, map) ((void)test_and_${verb}_bit(index, map))
bool __test_and_${verb}_bit(long index, volatile void *map) {
  unsigned long *word = __bit_word(index, map), old = *word;
  *word = old ${assign} ${mask}BIT(index % 64);
  return old >> index % 64 & 1;
}
#define __${verb}_bit(index, map) ((void)__test_and_${verb}_bit(index, map))`;

/** The kernel's API has these, and reports show them by name. */
const KERNEL_ATOMICS = `
${each('inc dec', 'void atomic_@(atomic_t *);\nint atomic_@_return(atomic_t *);\nbool atomic_@_and_test(atomic_t *);')}
${each('add sub', 'void atomic_@(int, atomic_t *);\nint atomic_@_return(int, atomic_t *);')}
int atomic_read(const atomic_t *);
void atomic_set(atomic_t *, int);
int atomic_xchg(atomic_t *, int);
int atomic_cmpxchg(atomic_t *, int, int);`;

/** Drops the one-line entries of `text` whose functions `others` declares. */
const withoutEntries = (others: string, text: string): string =>
  text
    .split('\n')
    .filter((line) => !others.includes(` ${/^#?\w+ (\w+)\(.*[)}]$/.exec(line)?.[1]}(`))
    .join('\n');

export const ATOMICS = String.raw`
${withoutEntries(KERNEL_ATOMICS, family('atomic', 'int', 4))}
${KERNEL_ATOMICS}
${family('atomic64', 'long', 8)}
${family('atomic_long', 'long', 8)}
#define __bits_of(pointer, value) ((unsigned long)(value) & ~0ul >> (64 - 8 * sizeof(*(pointer))))
#define xchg(pointer, value)
  ((typeof(*(pointer)))__k_modify(pointer, sizeof(*(pointer)), __text("xchg"), __bits_of(pointer, value)))
#define cmpxchg(pointer, old, value) ((typeof(*(pointer)))__k_modify(pointer, sizeof(*(pointer)),
    __text("cmpxchg"), __bits_of(pointer, value), __bits_of(pointer, old)))
bool atomic_dec_and_lock(atomic_t *v, spinlock_t *lock) {
  if (atomic_add_unless(v, -1, 1)) return false;
  spin_lock(lock);
  if (atomic_dec_and_test(v)) return true;
  spin_unlock(lock);
  return false;
}

#define BITS_TO_LONGS(count) DIV_ROUND_UP(count, 64)
#define DECLARE_BITMAP(name, count) unsigned long name[BITS_TO_LONGS(count)]
#define __bit_word(index, map) ((unsigned long *)(map) + (index) / 64)
${bit('set', 'or', '|', '')}
${bit('clear', 'and', '&', '~')}
${bit('change', 'xor', '^', '')}
#define test_and_set_bit_lock test_and_set_bit
#define clear_bit_unlock clear_bit
bool test_bit(long index, const volatile void *map) { return READ_ONCE(*__bit_word(index, map)) >> index % 64 & 1; }
unsigned long __find_bit(const unsigned long *map, unsigned long count, unsigned long at, bool wanted) {
  for (unsigned long word, first = at; at < count; at++) {
    if (at == first || at % 64 == 0) word = READ_ONCE(map[at / 64]);
    if ((word >> at % 64 & 1) == wanted) return at;
  }
  return count;
}
#define find_next_bit(map, count, from) __find_bit(map, count, from, 1)
#define find_next_zero_bit(map, count, from) __find_bit(map, count, from, 0)
#define find_first_bit(map, count) find_next_bit(map, count, 0)
#define find_first_zero_bit(map, count) find_next_zero_bit(map, count, 0)
#define for_each_set_bit(at, map, count) for (at = 0; (at = find_next_bit(map, count, at)) < (count); at++)
#define bitmap_zero(map, count) memset(map, 0, 8 * BITS_TO_LONGS(count))
#define bitmap_empty(map, count) (find_first_bit(map, count) == (count))

typedef struct refcount_struct { atomic_t refs; } refcount_t;
#define REFCOUNT_INIT(count) { { (count) } }
enum refcount_saturation_type {
  REFCOUNT_ADD_NOT_ZERO_OVF, REFCOUNT_ADD_OVF, REFCOUNT_ADD_UAF, REFCOUNT_SUB_UAF, REFCOUNT_DEC_LEAK
};
void refcount_warn_saturate(refcount_t *r, enum refcount_saturation_type why) {
  if (why == REFCOUNT_ADD_UAF) __k_fail(__text("use-after-free"), __text("takes a reference when the count is zero"));
  if (why == REFCOUNT_SUB_UAF) __k_fail(__text("use-after-free"), __text("drops a reference that nobody holds"));
  if (why == REFCOUNT_DEC_LEAK)
    __k_fail(__text("api-misuse"), __text("drops the last reference without releasing the object"));
  __k_fail(__text("api-misuse"), __text("overflows a reference count"));
}
void refcount_set(refcount_t *r, int count) { atomic_set(&r->refs, count); }
unsigned refcount_read(const refcount_t *r) { return atomic_read(&r->refs); }
void refcount_add(int count, refcount_t *r) {
  if (atomic_fetch_add(count, &r->refs) <= 0) refcount_warn_saturate(r, REFCOUNT_ADD_UAF);
}
void refcount_inc(refcount_t *r) { refcount_add(1, r); }
bool refcount_add_not_zero(int count, refcount_t *r) { return atomic_add_unless(&r->refs, count, 0); }
bool refcount_inc_not_zero(refcount_t *r) { return refcount_add_not_zero(1, r); }
bool refcount_sub_and_test(int count, refcount_t *r) {
  int left = atomic_sub_return(count, &r->refs);
  if (left < 0) refcount_warn_saturate(r, REFCOUNT_SUB_UAF);
  return left == 0;
}
bool refcount_dec_and_test(refcount_t *r) { return refcount_sub_and_test(1, r); }
void refcount_dec(refcount_t *r) { if (refcount_dec_and_test(r)) refcount_warn_saturate(r, REFCOUNT_DEC_LEAK); }
bool refcount_dec_if_one(refcount_t *r) { return atomic_cmpxchg(&r->refs, 1, 0) == 1; }
bool refcount_dec_not_one(refcount_t *r) { return atomic_add_unless(&r->refs, -1, 1); }
bool refcount_dec_and_lock(refcount_t *r, spinlock_t *lock) { return atomic_dec_and_lock(&r->refs, lock); }
bool refcount_dec_and_mutex_lock(refcount_t *r, struct mutex *lock) {
  if (refcount_dec_not_one(r)) return false;
  mutex_lock(lock);
  if (refcount_dec_and_test(r)) return true;
  mutex_unlock(lock);
  return false;
}

struct kref { refcount_t refcount; };
#define KREF_INIT(count) { REFCOUNT_INIT(count) }
void kref_init(struct kref *);
unsigned kref_read(const struct kref *);
void kref_get(struct kref *);
int kref_get_unless_zero(struct kref *);
int kref_put(struct kref *ref, void (*release)(struct kref *)) { return __k_kref_put(ref) && (release(ref), 1); }
int kref_put_lock(struct kref *ref, void (*release)(struct kref *), spinlock_t *lock) {
  return refcount_dec_and_lock(&ref->refcount, lock) && (release(ref), 1);
}
int kref_put_mutex(struct kref *ref, void (*release)(struct kref *), struct mutex *lock) {
  return refcount_dec_and_mutex_lock(&ref->refcount, lock) && (release(ref), 1);
}
`;
