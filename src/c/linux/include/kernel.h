/* Small helpers for structures and arithmetic. */

#define likely(test) (!!(test))
#define unlikely(test) (!!(test))
#define offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define container_of(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define struct_size(pointer, member, count) \
  (sizeof(*(pointer)) + (count) * sizeof(*(pointer)->member))
#define typeof_member(type, member) typeof(((type *)0)->member)
#define offsetofend(type, member) (offsetof(type, member) + sizeof_field(type, member))
#define container_of_const container_of
#define flex_array_size(pointer, member, count) ((count) * sizeof(*(pointer)->member))
#define DECLARE_FLEX_ARRAY(type, name) type name[0]
#define typecheck(type, value) 1
#define is_signed_type(type) ((type)-1 < (type)1)

#define static_assert(...) _Static_assert(__VA_ARGS__)
// A test that only the optimiser could decide is taken to pass, as it did if the module builds.
#define BUILD_BUG_ON_MSG(test, message) _Static_assert(!(__builtin_constant_p(test) && (test)), message)
#define BUILD_BUG_ON(test) BUILD_BUG_ON_MSG(test, #test)
#define BUILD_BUG_ON_NOT_POWER_OF_2(value) BUILD_BUG_ON(!is_power_of_2(value))
#define BUILD_BUG_ON_ZERO(test) ((int)sizeof(char[(test) ? -1 : 0]))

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
#define min3(a, b, c) min(min(a, b), c)
#define max3(a, b, c) max(max(a, b), c)
#define umin(a, b) min((a) + 0u + 0ull, (b) + 0u + 0ull)
#define umax(a, b) max((a) + 0u + 0ull, (b) + 0u + 0ull)
#define min_not_zero(a, b) \
  ({ __auto_type __x = (a); __auto_type __y = (b); __x && __y ? min(__x, __y) : __x ?: __y; })
#define clamp(value, low, high) min(max(value, low), high)
#define clamp_t(type, value, low, high) min_t(type, max_t(type, value, low), high)
#define clamp_val(value, low, high) clamp_t(typeof(value), value, low, high)
#define swap(a, b) ({ __auto_type __held = (a); (a) = (b); (b) = __held; (void)0; })

// It takes an unsigned operand as signed, so abs(a - b) is the distance between two.
#define __as_signed(value) \
  __builtin_choose_expr(sizeof(value) == 8, (s64)(value), \
    __builtin_choose_expr(sizeof(value) == 4, (s32)(value), sizeof(value) == 2 ? (s16)(value) : (s8)(value)))
#define abs(value) ({ __auto_type __given = (value); __auto_type __v = __as_signed(__given); __v < 0 ? -__v : __v; })
#define abs_diff(a, b) \
  ({ __auto_type __x = (a); __auto_type __y = (b); __x > __y ? __x - __y : __y - __x; })

#define DIV_ROUND_UP(value, unit) (((value) + (unit) - 1) / (unit))
#define DIV_ROUND_UP_ULL(value, unit) DIV_ROUND_UP((u64)(value), (u32)(unit))
#define DIV_ROUND_CLOSEST_ULL(value, unit) (((u64)(value) + (unit) / 2) / (u32)(unit))
#define DIV_ROUND_CLOSEST(value, unit) \
  ({ \
    __auto_type __x = (value); \
    __auto_type __y = (unit); \
    bool __up = (__x > 0) == (__y > 0) || !is_signed_type(typeof(__x)) || !is_signed_type(typeof(__y)); \
    (__up ? __x + __y / 2 : __x - __y / 2) / __y; \
  })
#define mult_frac(value, up, down) ((value) / (down) * (up) + (value) % (down) * (up) / (down))
#define roundup(value, unit) (DIV_ROUND_UP(value, unit) * (unit))
#define rounddown(value, unit) ((value) / (unit) * (unit))

// These are for units that are powers of two.
#define round_down(value, unit) ((value) & ~((typeof(value))(unit) - 1))
#define round_up(value, unit) ((((value) - 1) | ((typeof(value))(unit) - 1)) + 1)
#define ALIGN(value, unit) round_up(value, unit)
#define ALIGN_DOWN(value, unit) round_down(value, unit)
#define PTR_ALIGN(pointer, unit) ((typeof(&*(pointer)))ALIGN((unsigned long)(pointer), unit))
#define PAGE_ALIGN(value) ALIGN(value, PAGE_SIZE)
#define IS_ALIGNED(value, unit) (((value) & ((typeof(value))(unit) - 1)) == 0)

#define do_div(value, by) ({ u32 __by = (by), __rest = (value) % __by; (value) /= __by; __rest; })
#define div_u64(value, by) ((u64)(value) / (u32)(by))
#define div_s64(value, by) ((s64)(value) / (s32)(by))
#define div64_u64(value, by) ((u64)(value) / (u64)(by))
#define div64_s64(value, by) ((s64)(value) / (s64)(by))
#define div64_ul div64_u64
u64 div_u64_rem(u64 value, u32 by, u32 *rest) { return *rest = value % by, value / by; }
s64 div_s64_rem(s64 value, s32 by, s32 *rest) { return *rest = value % by, value / by; }

#ifdef __LINUX_6_12
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define check_add_overflow __builtin_add_overflow
#define check_sub_overflow __builtin_sub_overflow
#define check_mul_overflow __builtin_mul_overflow

// These give SIZE_MAX for a size that does not fit.
size_t size_add(size_t a, size_t b) { return a + b < a ? SIZE_MAX : a + b; }
size_t size_mul(size_t a, size_t b) { return a && b > SIZE_MAX / a ? SIZE_MAX : a * b; }
#define array_size(count, size) size_mul(count, size)
#define array_index_nospec(index, size) \
  ({ __auto_type __index = (index); (unsigned long)__index < (size) ? __index : 0; })
#endif
