/* Small helpers for structures and arithmetic. */

#define likely(test) (!!(test))
#define unlikely(test) (!!(test))
#define offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define container_of(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define struct_size(pointer, member, count) \
  (sizeof(*(pointer)) + (count) * sizeof(*(pointer)->member))
#define static_assert(...) _Static_assert(__VA_ARGS__)
#define BUILD_BUG_ON(test) _Static_assert(!(test), #test)

#define __pick(a, test, b) \
  ({ \
    __auto_type __a = (a); \
    __auto_type __b = (b); \
    __a test __b ? __a : __b; \
  })

#define min(a, b) __pick(a, <, b)
#define max(a, b) __pick(a, >, b)
#define min_t(type, a, b) min((type)(a), (type)(b))
#define max_t(type, a, b) max((type)(a), (type)(b))
#define clamp(value, low, high) min(max(value, low), high)
#define clamp_t(type, value, low, high) min_t(type, max_t(type, value, low), high)
#define clamp_val(value, low, high) clamp_t(typeof(value), value, low, high)
#define abs(value) ({ __auto_type __v = (value); __v < 0 ? -__v : __v; })
#define swap(a, b) ({ __auto_type __held = (a); (a) = (b); (b) = __held; (void)0; })

#define DIV_ROUND_UP(value, unit) (((value) + (unit) - 1) / (unit))
#define roundup(value, unit) (DIV_ROUND_UP(value, unit) * (unit))
#define rounddown(value, unit) ((value) / (unit) * (unit))
#define ALIGN(value, unit) roundup(value, unit)
#define round_up(value, unit) roundup(value, unit)
#define round_down(value, unit) rounddown(value, unit)
#define do_div(value, by) ({ u32 __by = (by), __rest = (value) % __by; (value) /= __by; __rest; })
#define div_u64(value, by) ((u64)(value) / (u32)(by))
#define div_s64(value, by) ((s64)(value) / (s32)(by))
#define div64_u64(value, by) ((u64)(value) / (u64)(by))

#define BIT(index) (1ul << (index))
#define BIT_ULL(index) (1ull << (index))
#define GENMASK(high, low) (~0ul >> (63 - (high)) & ~0ul << (low))
#define lower_32_bits(value) ((u32)(value))
#define upper_32_bits(value) ((u32)((u64)(value) >> 32))

bool is_power_of_2(unsigned long value) { return value && !(value & (value - 1)); }

int fls64(u64 word) {
  int count = 0;
  for (; word; word >>= 1) count++;
  return count;
}

int fls(unsigned word) { return fls64(word); }
int ffs(int word) { return fls(word & -word); }
int ilog2(u64 value) { return fls64(value) - 1; }

int hweight_long(unsigned long word) {
  int count = 0;
  for (; word; word >>= 1) count += word & 1;
  return count;
}

int hweight32(u32 word) { return hweight_long(word); }
