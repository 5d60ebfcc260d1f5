/* Bit operations and bitmaps. The forms that start with __ are not atomic. */

#define BITS_TO_LONGS(count) DIV_ROUND_UP(count, 64)
#define DECLARE_BITMAP(name, count) unsigned long name[BITS_TO_LONGS(count)]
#define __bit_word(index, map) ((unsigned long *)__k_bit_word((unsigned long *)(map) + (index) / 64))

bool test_and_set_bit(long index, volatile void *map) {
  return __k_modify(__bit_word(index, map), 8, __text("or"), BIT(index % 64)) >> index % 64 & 1;
}

#define set_bit(index, map) ((void)test_and_set_bit(index, map))

bool __test_and_set_bit(long index, volatile void *map) {
  unsigned long *word = __bit_word(index, map), old = *word;
  *word = old | BIT(index % 64);
  return old >> index % 64 & 1;
}

#define __set_bit(index, map) ((void)__test_and_set_bit(index, map))

bool test_and_clear_bit(long index, volatile void *map) {
  return __k_modify(__bit_word(index, map), 8, __text("and"), ~BIT(index % 64)) >> index % 64 & 1;
}

#define clear_bit(index, map) ((void)test_and_clear_bit(index, map))

bool __test_and_clear_bit(long index, volatile void *map) {
  unsigned long *word = __bit_word(index, map), old = *word;
  *word = old & ~BIT(index % 64);
  return old >> index % 64 & 1;
}

#define __clear_bit(index, map) ((void)__test_and_clear_bit(index, map))

bool test_and_change_bit(long index, volatile void *map) {
  return __k_modify(__bit_word(index, map), 8, __text("xor"), BIT(index % 64)) >> index % 64 & 1;
}

#define change_bit(index, map) ((void)test_and_change_bit(index, map))

bool __test_and_change_bit(long index, volatile void *map) {
  unsigned long *word = __bit_word(index, map), old = *word;
  *word = old ^ BIT(index % 64);
  return old >> index % 64 & 1;
}

#define __change_bit(index, map) ((void)__test_and_change_bit(index, map))
#define test_and_set_bit_lock test_and_set_bit
#define clear_bit_unlock clear_bit

bool test_bit(long index, const volatile void *map) {
  return READ_ONCE(*__bit_word(index, map)) >> index % 64 & 1;
}

unsigned long __find_bit(const unsigned long *map, unsigned long count, unsigned long at,
                         bool wanted) {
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
#define for_each_set_bit(at, map, count) \
  for (at = 0; (at = find_next_bit(map, count, at)) < (count); at++)
#define bitmap_zero(map, count) memset(map, 0, 8 * BITS_TO_LONGS(count))
#define bitmap_empty(map, count) (find_first_bit(map, count) == (count))
