/* What gcc 12 predefines and builds in, on x86-64 with the kernel's flags. */

#define __STDC__ 1
#define __STDC_HOSTED__ 1
#define __STDC_VERSION__ 201112L
#define __GNUC__ 12
#define __GNUC_MINOR__ 2
#define __GNUC_PATCHLEVEL__ 0
#define __GNUC_STDC_INLINE__ 1
#define __VERSION__ "12.2.0"
#define __OPTIMIZE__ 1
#define __ELF__ 1
#define __linux 1
#define __linux__ 1
#define __gnu_linux__ 1
#define __unix 1
#define __unix__ 1
#define __x86_64 1
#define __x86_64__ 1
#define __amd64 1
#define __amd64__ 1
#define _LP64 1
#define __LP64__ 1
#undef __cplusplus
#undef __clang__
#undef __i386__
#undef __arm__
#undef __aarch64__
#undef _WIN32

#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __ORDER_PDP_ENDIAN__ 3412
#define __BYTE_ORDER__ __ORDER_LITTLE_ENDIAN__

#define __CHAR_BIT__ 8
#define __SIZEOF_SHORT__ 2
#define __SIZEOF_INT__ 4
#define __SIZEOF_LONG__ 8
#define __SIZEOF_LONG_LONG__ 8
#define __SIZEOF_INT128__ 16
#define __SIZEOF_POINTER__ 8
#define __SIZEOF_SIZE_T__ 8
#define __SIZEOF_PTRDIFF_T__ 8
#define __BIGGEST_ALIGNMENT__ 16
#define __SCHAR_MAX__ 0x7f
#define __SHRT_MAX__ 0x7fff
#define __INT_MAX__ 0x7fffffff
#define __LONG_MAX__ 0x7fffffffffffffffL
#define __LONG_LONG_MAX__ 0x7fffffffffffffffLL
#define __SIZE_MAX__ 0xffffffffffffffffUL
#define __SIZE_TYPE__ unsigned long
#define __PTRDIFF_TYPE__ long
#define __INTPTR_TYPE__ long
#define __UINTPTR_TYPE__ unsigned long

// Linux has been built with -funsigned-char since 6.2. The compiler reads this macro too.
#ifdef __LINUX_6_12
#define __CHAR_UNSIGNED__ 1
#endif

#define __builtin_offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define __builtin_types_compatible_p(a, b) __same_target((typeof(a) *)0, (typeof(b) *)0)
#define __builtin_trap() ((void)__k_fail(__text("assertion"), __text("fails: __builtin_trap()")))
#define __builtin_unreachable() \
  ((void)__k_fail(__text("assertion"), __text("reaches code that it marks as unreachable")))
#define __builtin_prefetch(address, ...) ((void)(address))
#define __builtin_memcpy memcpy
#define __builtin_memmove memmove
#define __builtin_memset memset
#define __builtin_memcmp memcmp
#define __builtin_strlen strlen
#define __builtin_strcmp strcmp
#define __builtin_popcount(word) hweight32(word)
#define __builtin_popcountl(word) hweight64(word)
#define __builtin_popcountll(word) hweight64(word)
#define __builtin_ffs(word) ffs(word)
#define __builtin_ctz(word) (ffs(word) - 1)
#define __builtin_ctzl(word) ((int)__ffs(word))
#define __builtin_ctzll(word) ((int)__ffs(word))
#define __builtin_clz(word) (32 - fls(word))
#define __builtin_clzl(word) (64 - fls64(word))
#define __builtin_clzll(word) (64 - fls64(word))
#define __builtin_bswap16(word) swab16(word)
#define __builtin_bswap32(word) swab32(word)
#define __builtin_bswap64(word) swab64(word)

#define __overflows(a, operator, b, result) \
  ({ \
    __auto_type __a = (a); \
    __auto_type __b = (b); \
    __auto_type __to = (result); \
    !__is_exact(#operator, __a, __b, *__to = (long long)__a operator __b); \
  })
#define __builtin_add_overflow(a, b, result) __overflows(a, +, b, result)
#define __builtin_sub_overflow(a, b, result) __overflows(a, -, b, result)
#define __builtin_mul_overflow(a, b, result) __overflows(a, *, b, result)
