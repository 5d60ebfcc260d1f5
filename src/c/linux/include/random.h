/* Random numbers. Each is a choice that the search makes. */

#define get_random_u32() __random(1ul << 32)
#define get_random_int() __random(1ul << 32)
#define prandom_u32() __random(1ul << 32)
#define random32() __random(1ul << 32)
#define get_random_u16() __random(1 << 16)
#define get_random_u8() __random(1 << 8)
#define get_random_u32_below(limit) __random(limit)
#define prandom_u32_max(limit) __random(limit)
#define get_random_u32_inclusive(low, high) ((low) + __random((u64)(high) - (low) + 1))

void get_random_bytes(void *to, size_t size) {
  u32 value = __random(1ul << 8 * min(size, 4ul));
  if (size > 4) __k_assume(__text("get_random_bytes() gives zeros after its first four bytes"));
  memset(to, 0, size);
  memcpy(to, &value, min(size, 4ul));
}
