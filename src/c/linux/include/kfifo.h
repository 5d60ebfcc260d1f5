/*
 * Queues in a ring. One reader and one writer need no lock: each side reads its own index plainly
 * and every other access to an index is marked, so two writers race, and so do two readers.
 */

// The indices count modulo twice the size, so that a queue in steady use comes back to a known state.
struct __kfifo { unsigned in, out, mask; void *data; };

unsigned __kfifo_used(struct __kfifo *ring) {
  return (READ_ONCE(ring->in) - READ_ONCE(ring->out)) & (2 * ring->mask + 1);
}

enum { __KFIFO_USER = 1, __KFIFO_PEEK = 2, __KFIFO_INTO = 4 };

bool __kfifo_move(char *slots, char *other, size_t bytes, int how) {
  if (!bytes) return true;
  if (how & __KFIFO_USER)
    return !(how & __KFIFO_INTO ? copy_from_user(slots, other, bytes) : copy_to_user(other, slots, bytes));
  return how & __KFIFO_INTO ? memcpy(slots, other, bytes) : memcpy(other, slots, bytes);
}

// Copies `count` elements to or from the ring at `index`. It fails if a user's memory faults.
bool __kfifo_copy(struct __kfifo *ring, unsigned mask, size_t unit, unsigned index, char *other,
                  unsigned count, int how) {
  if (!count) return true;
  if (!mask) __k_fail(__text("api-misuse"), __text("uses a kfifo that is not initialised, or is freed"));
  char *data = ring->data;
  unsigned slot = index & mask, first = count < mask + 1 - slot ? count : mask + 1 - slot;
  return __kfifo_move(data + slot * unit, other, first * unit, how) &&
         __kfifo_move(data, other + first * unit, (count - first) * unit, how);
}

// In a queue of records, `prefix` bytes before each give its length.
unsigned __kfifo_length_at(struct __kfifo *ring, unsigned mask, unsigned index, int prefix) {
  unsigned char *data = ring->data;
  return data[index & mask] | (prefix > 1 ? data[(index + 1) & mask] << 8 : 0);
}

// These two give the number of elements, or -EFAULT.
int __kfifo_write(struct __kfifo *ring, size_t unit, int prefix, const void *from, size_t count, int how) {
  unsigned mask = ring->mask, in = ring->in;
  unsigned room = mask + 1 - ((in - READ_ONCE(ring->out)) & (2 * mask + 1));
  if (prefix && count + prefix > room) return 0;
  if (count > room) count = room;
  for (int at = 0; at < prefix; at++) ((char *)ring->data)[(in + at) & mask] = count >> 8 * at;
  if (!__kfifo_copy(ring, mask, unit, in + prefix, (char *)from, count, how | __KFIFO_INTO)) return -EFAULT;
  WRITE_ONCE(ring->in, (in + prefix + count) & (2 * mask + 1));
  return count;
}

int __kfifo_read(struct __kfifo *ring, size_t unit, int prefix, void *to, size_t count, int how) {
  unsigned mask = ring->mask, out = ring->out, held = (READ_ONCE(ring->in) - out) & (2 * mask + 1);
  if (!held) return 0;
  if (prefix) held = __kfifo_length_at(ring, mask, out, prefix);
  if (count > held) count = held;
  if (!__kfifo_copy(ring, mask, unit, out + prefix, to, count, how)) return -EFAULT;
  if (!(how & __KFIFO_PEEK)) WRITE_ONCE(ring->out, (out + (prefix ? prefix + held : count)) & (2 * mask + 1));
  return count;
}

void __kfifo_reset(struct __kfifo *ring) { ring->in = ring->out = 0; }

// Gives -EINVAL unless there is room for two elements.
int __kfifo_setup(struct __kfifo *ring, void *data, unsigned count) {
  __kfifo_reset(ring);
  ring->data = data;
  ring->mask = data && count > 1 ? rounddown_pow_of_two(count) - 1 : 0;
  return count < 2 ? -EINVAL : data ? 0 : -ENOMEM;
}

void __kfifo_free(struct __kfifo *ring) {
  kfree(ring->data);
  __kfifo_setup(ring, NULL, 0);
}

#ifdef __LINUX_6_12
#define __kfifo_body(type, size, prefix) \
  { struct __kfifo kfifo; char __prefix[0][prefix]; typeof(type) buf[size]; }
#define __kfifo_sized(type, size, prefix) \
  struct __kfifo_body(type, (size) > 1 && !((size) & ((size) - 1)) ? (long)(size) : -1, prefix)

struct kfifo { struct __kfifo kfifo; char __prefix[0][0]; unsigned char buf[0]; };
struct kfifo_rec_ptr_1 { struct __kfifo kfifo; char __prefix[0][1]; unsigned char buf[0]; };
struct kfifo_rec_ptr_2 { struct __kfifo kfifo; char __prefix[0][2]; unsigned char buf[0]; };
#define STRUCT_KFIFO(type, size) __kfifo_sized(type, size, 0)
#define STRUCT_KFIFO_PTR(type) struct __kfifo_body(type, 0, 0)
#define STRUCT_KFIFO_REC_1(size) __kfifo_sized(unsigned char, size, 1)
#define STRUCT_KFIFO_REC_2(size) __kfifo_sized(unsigned char, size, 2)
#define DECLARE_KFIFO(name, type, size) STRUCT_KFIFO(type, size) name
#define DECLARE_KFIFO_PTR(name, type) STRUCT_KFIFO_PTR(type) name
#define DEFINE_KFIFO(name, type, size) DECLARE_KFIFO(name, type, size) = { { 0, 0, (size) - 1, name.buf } }

#define kfifo_esize(fifo) ((unsigned)sizeof((fifo)->buf[0]))
#define kfifo_recsize(fifo) sizeof((fifo)->__prefix[0])
#define __kfifo_is_inline(fifo) (sizeof((fifo)->buf) > 0)
#define __kfifo_of(fifo) &(fifo)->kfifo, kfifo_esize(fifo), kfifo_recsize(fifo)

#define INIT_KFIFO(fifo) ((void)__kfifo_setup(&(fifo).kfifo, (fifo).buf, ARRAY_SIZE((fifo).buf)))
#define kfifo_init(fifo, buffer, bytes) \
  (__kfifo_is_inline(fifo) ? -EINVAL : __kfifo_setup(&(fifo)->kfifo, buffer, (bytes) / kfifo_esize(fifo)))
#define kfifo_alloc(fifo, size, flags) \
  (__kfifo_is_inline(fifo) ? -EINVAL : ({ \
    unsigned __elements = roundup_pow_of_two(size); \
    typeof((fifo)->buf[0]) *kfifo_buffer = \
        __elements < 2 ? NULL : kmalloc_array(__elements, kfifo_esize(fifo), flags); \
    __kfifo_setup(&(fifo)->kfifo, kfifo_buffer, __elements); \
  }))
#define kfifo_free(fifo) (__kfifo_is_inline(fifo) ? (void)0 : __kfifo_free(&(fifo)->kfifo))
#define kfifo_reset(fifo) __kfifo_reset(&(fifo)->kfifo)
#define kfifo_reset_out(fifo) __kfifo_skip(&(fifo)->kfifo, 0, -1)

bool __kfifo_is_full(struct __kfifo *ring) { return __kfifo_used(ring) > ring->mask; }

unsigned __kfifo_avail(struct __kfifo *ring, int prefix) {
  int room = ring->mask + 1 - __kfifo_used(ring), longest = prefix == 1 ? 0xff : 0xffff;
  return !prefix ? room : clamp(room - prefix, 0, longest);
}

unsigned __kfifo_peek_len(struct __kfifo *ring, size_t unit, int prefix) {
  return prefix ? __kfifo_length_at(ring, ring->mask, ring->out, prefix) : unit * __kfifo_used(ring);
}

// A count of -1 stands for all.
void __kfifo_skip(struct __kfifo *ring, int prefix, int count) {
  unsigned mask = ring->mask, out = ring->out, held = (READ_ONCE(ring->in) - out) & (2 * mask + 1);
  if (prefix && held) count = prefix + __kfifo_length_at(ring, mask, out, prefix);
  if (count > (int)held) __k_fail(__text("api-misuse"), __text("skips more than its kfifo holds"));
  WRITE_ONCE(ring->out, (out + (count < 0 ? held : count)) & (2 * mask + 1));
}

#define kfifo_initialized(fifo) ((fifo)->kfifo.mask)
#define kfifo_size(fifo) ((fifo)->kfifo.mask + 1)
#define kfifo_len(fifo) __kfifo_used(&(fifo)->kfifo)
#define kfifo_is_empty(fifo) (!kfifo_len(fifo))
#define kfifo_is_full(fifo) __kfifo_is_full(&(fifo)->kfifo)
#define kfifo_avail(fifo) __kfifo_avail(&(fifo)->kfifo, kfifo_recsize(fifo))
#define kfifo_peek_len(fifo) __kfifo_peek_len(__kfifo_of(fifo))
#define kfifo_skip_count(fifo, count) __kfifo_skip(&(fifo)->kfifo, kfifo_recsize(fifo), count)
#define kfifo_skip(fifo) kfifo_skip_count(fifo, 1)

#define kfifo_in(fifo, from, count) ((unsigned)__kfifo_write(__kfifo_of(fifo), from, count, 0))
#define kfifo_out(fifo, to, count) ((unsigned)__kfifo_read(__kfifo_of(fifo), to, count, 0))
#define kfifo_out_peek(fifo, to, count) ((unsigned)__kfifo_read(__kfifo_of(fifo), to, count, __KFIFO_PEEK))
#define kfifo_put(fifo, value) ({ typeof((fifo)->buf[0]) __element = (value); kfifo_in(fifo, &__element, 1); })
#define kfifo_get(fifo, to) kfifo_out(fifo, to, 1)
#define kfifo_peek(fifo, to) kfifo_out_peek(fifo, to, 1)

int __kfifo_copied(int count, size_t unit, unsigned *bytes) {
  *bytes = count < 0 ? 0 : count * unit;
  return count < 0 ? count : 0;
}

#define __kfifo_user(move, fifo, user, bytes, copied) \
  __kfifo_copied(move(__kfifo_of(fifo), user, (unsigned)(bytes) / kfifo_esize(fifo), __KFIFO_USER), \
                 kfifo_esize(fifo), copied)
#define kfifo_from_user(fifo, from, bytes, copied) __kfifo_user(__kfifo_write, fifo, from, bytes, copied)
#define kfifo_to_user(fifo, to, bytes, copied) __kfifo_user(__kfifo_read, fifo, to, bytes, copied)

#define __kfifo_noirqsave(lock, call) \
  ({ spin_lock(lock); unsigned __result = (call); spin_unlock(lock); __result; })
#define kfifo_in_spinlocked(fifo, from, count, lock) __kfifo_locked(lock, kfifo_in(fifo, from, count))
#define kfifo_out_spinlocked(fifo, to, count, lock) __kfifo_locked(lock, kfifo_out(fifo, to, count))
#define kfifo_is_empty_spinlocked(fifo, lock) __kfifo_locked(lock, kfifo_is_empty(fifo))
#define kfifo_in_spinlocked_noirqsave(fifo, from, count, lock) __kfifo_noirqsave(lock, kfifo_in(fifo, from, count))
#define kfifo_out_spinlocked_noirqsave(fifo, to, count, lock) __kfifo_noirqsave(lock, kfifo_out(fifo, to, count))
#define kfifo_is_empty_spinlocked_noirqsave(fifo, lock) __kfifo_noirqsave(lock, kfifo_is_empty(fifo))
#define kfifo_in_locked kfifo_in_spinlocked
#define kfifo_out_locked kfifo_out_spinlocked
#endif

#define __kfifo_locked(lock, call) \
  ({ \
    unsigned long __flags; \
    spin_lock_irqsave(lock, __flags); \
    unsigned __result = (call); \
    spin_unlock_irqrestore(lock, __flags); \
    __result; \
  })

// The old kfifo holds bytes, is always allocated, and knows its lock.
#ifdef __LINUX_2_6_31
struct kfifo { struct __kfifo kfifo; spinlock_t *lock; unsigned size; };

struct kfifo *kfifo_alloc(unsigned size, gfp_t flags, spinlock_t *lock) {
  size = roundup_pow_of_two(size);
  void *kfifo_buffer = kmalloc(size, flags);
  struct kfifo *kfifo = kfifo_buffer ? kmalloc(sizeof *kfifo, flags) : NULL;
  if (!kfifo) return kfree(kfifo_buffer), ERR_PTR(-ENOMEM);
  *kfifo = (struct kfifo){ { 0, 0, size - 1, kfifo_buffer }, lock, size };
  return kfifo;
}

void kfifo_free(struct kfifo *fifo) {
  kfree(fifo->kfifo.data);
  kfree(fifo);
}

#define __kfifo_put(fifo, from, count) ((unsigned)__kfifo_write(&(fifo)->kfifo, 1, 0, from, count, 0))
#define __kfifo_get(fifo, to, count) ((unsigned)__kfifo_read(&(fifo)->kfifo, 1, 0, to, count, 0))
#define __kfifo_len(fifo) __kfifo_used(&(fifo)->kfifo)
#define kfifo_put(fifo, from, count) __kfifo_locked((fifo)->lock, __kfifo_put(fifo, from, count))
#define kfifo_get(fifo, to, count) __kfifo_locked((fifo)->lock, __kfifo_get(fifo, to, count))
#define kfifo_len(fifo) __kfifo_locked((fifo)->lock, __kfifo_len(fifo))
#define kfifo_reset(fifo) ((void)__kfifo_locked((fifo)->lock, (__kfifo_reset(&(fifo)->kfifo), 0)))
#endif
