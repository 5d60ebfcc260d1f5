/* Copying to and from user memory. */

// A user pointer that is not a string stands for memory that holds the pointer's own value.
unsigned long copy_from_user(void *to, const void *from, unsigned long size) {
  unsigned long value = (unsigned long)from;
  __k_copy_from_user();
  if (__k_is_memory(from))
    strncpy(to, from, size);
  else
    __k_put_integer(to, size, value);
  return 0;
}

unsigned long copy_to_user(void *to, const void *from, unsigned long size) {
  __k_copy_to_user();
  if (size) __k_read_range(from, size);
  return 0;
}

#define __copy_from_user copy_from_user
#define __copy_to_user copy_to_user
#define put_user(value, to) ((void)(value), (int)copy_to_user(to, NULL, 0))

#define get_user(variable, from) \
  ({ \
    typeof(*(from)) __got; \
    copy_from_user(&__got, from, sizeof __got); \
    (variable) = __got; \
    0; \
  })

#define __put_user put_user
#define __get_user get_user
#define access_ok(...) 1
#define capable(capability) 1
#define clear_user(to, size) copy_to_user(to, NULL, 0)

long strncpy_from_user(char *to, const char *from, long size) {
  copy_from_user(to, from, size);
  return strnlen(to, size);
}

void *__duplicate_user(__value layout, const void *from, size_t size, size_t zeros) {
  void *copy = (void *)__k_kzalloc(layout, size + zeros, GFP_KERNEL);
  return copy ? (copy_from_user(copy, from, size), copy) : ERR_PTR(-ENOMEM);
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
  return count - copy_to_user(to, (char *)from + *at - count, count);
}

ssize_t simple_write_to_buffer(void *to, size_t size, loff_t *at, const void *from, size_t wanted) {
  size_t count = __advance(at, wanted, size);
  return count - copy_from_user((char *)to + *at - count, from, count);
}
