/* Copying to and from user memory. Each copy gives the bytes that it did not copy. */

// The kernel's own memory is refused, as by access_ok().
#define __is_user(pointer) (__k_user_text(pointer) || !__k_is_memory(pointer))
bool __faults(const void *pointer) { return !__is_user(pointer) || __k_user_fault(); }

// An ioctl's argument serves as a pointer too, to memory that holds that same number.
unsigned long copy_from_user(void *to, const void *from, unsigned long size) {
  const char *text = (char *)__k_user_text(from);
  __k_copy_from_user();
  if (size && __faults(from)) return memset(to, 0, size), size;
  if (text)
    strncpy(to, text, size);
  else
    __k_put_integer(to, size, (unsigned long)from);
  return 0;
}

unsigned long copy_to_user(void *to, const void *from, unsigned long size) {
  __k_copy_to_user();
  __k_assume(__text("a process's buffer has room for all that is copied to it"));
  if (size) __k_read_range(from, size);
  return size && __faults(to) ? size : 0;
}

unsigned long clear_user(void *to, unsigned long size) {
  __k_copy_to_user();
  return size && __faults(to) ? size : 0;
}

#define __copy_from_user copy_from_user
#define __copy_to_user copy_to_user
#define raw_copy_from_user copy_from_user
#define raw_copy_to_user copy_to_user
#define put_user(value, to) ((void)(value), clear_user(to, 1) ? -EFAULT : 0)

#define get_user(variable, from) \
  ({ \
    typeof(*(from)) __got; \
    int __error = copy_from_user((void *)&__got, from, sizeof __got) ? -EFAULT : 0; \
    (variable) = __got; \
    __error; \
  })

#define __put_user put_user
#define __get_user get_user

// It says no only where the copy would fault, so that path is the copy's.
#define access_ok(...) 1

bool __is_capable(void) {
  __k_assume(__text("a process has every capability"));
  return true;
}

#define capable(capability) __is_capable()

long strncpy_from_user(char *to, const char *from, long size) {
  return copy_from_user(to, from, size) ? -EFAULT : (long)strnlen(to, size);
}

void *__duplicate_user(__value layout, const void *from, size_t size, size_t zeros) {
  void *copy = (void *)__k_kzalloc(layout, size + zeros, GFP_KERNEL);
  if (!copy) return ERR_PTR(-ENOMEM);
  return copy_from_user(copy, from, size) ? (kfree(copy), ERR_PTR(-EFAULT)) : copy;
}

#define memdup_user(from, size) __duplicate_user(__layout(), from, size, 0)
#define memdup_user_nul(from, size) __duplicate_user(__layout(), from, size, 1)

size_t __advance(loff_t *at, size_t wanted, size_t size) {
  size_t count = *at < size ? min(wanted, size - (size_t)*at) : 0;
  *at += count;
  return count;
}

ssize_t simple_read_from_buffer(void *to, size_t wanted, loff_t *at, const void *from,
                                size_t size) {
  size_t count = __advance(at, wanted, size);
  return copy_to_user(to, (char *)from + *at - count, count) ? (*at -= count, -EFAULT) : count;
}

ssize_t simple_write_to_buffer(void *to, size_t size, loff_t *at, const void *from, size_t wanted) {
  size_t count = __advance(at, wanted, size);
  return copy_from_user((char *)to + *at - count, from, count) ? (*at -= count, -EFAULT) : count;
}

#define IOCB_NOWAIT 8

struct kiocb {
  struct file *ki_filp;
  loff_t ki_pos;
  int ki_flags;
};

struct iov_iter {
  char *__at;
  size_t count;
};

size_t iov_iter_count(const struct iov_iter *buffer) { return buffer->count; }

size_t __consume(struct iov_iter *buffer, size_t size) {
  buffer->__at += size;
  buffer->count -= size;
  return size;
}

size_t copy_to_iter(const void *from, size_t size, struct iov_iter *to) {
  size = min(size, to->count);
  return __consume(to, size - copy_to_user(to->__at, from, size));
}

size_t copy_from_iter(void *to, size_t size, struct iov_iter *from) {
  size = min(size, from->count);
  return __consume(from, size - copy_from_user(to, from->__at, size));
}

bool copy_from_iter_full(void *to, size_t size, struct iov_iter *from) {
  return size <= from->count && copy_from_iter(to, size, from) == size;
}
