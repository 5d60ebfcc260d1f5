/** Types, annotations, error codes and arithmetic helpers. */
import { each, numbered } from '../../entries.js';

const sized = (bits: number, type: string): string => `
typedef unsigned ${type} u${bits}, __u${bits}, uint${bits}_t, u_int${bits}_t, __le${bits}, __be${bits};
typedef signed ${type} s${bits}, __s${bits}, int${bits}_t;
#define U${bits}_MAX ((u${bits})~0ull)
#define S${bits}_MAX ((s${bits})(U${bits}_MAX >> 1))
#define S${bits}_MIN ((s${bits})(-S${bits}_MAX - 1))`;

export const BASICS = String.raw`
#define __KERNEL__ 1
#define MODULE 1
#define __STDC__ 1
#define __GNUC__ 12
#define __linux__ 1
#define __x86_64__ 1
${each('SMP 64BIT X86 X86_64 MODULES MODULE_UNLOAD PRINTK PROC_FS', '#define CONFIG_@ 1')}
#define KERNEL_VERSION(major, minor, patch) ((major) * 65536 + (minor) * 256 + (patch))
#define __COMMA_IF_1 ,
#define __second(first, second, ...) second
#define __second_of(...) __second(__VA_ARGS__)
#define __is_one(value) __second_of(__COMMA_IF_##value 1, 0)
#define IS_ENABLED(option) __is_one(option)
#define __spelt(...) #__VA_ARGS__
#define __stringify(...) __spelt(__VA_ARGS__)

${each(
  `__init __exit __initdata __exitdata __initconst __devinit __devexit __user __iomem __kernel __force
   __rcu __must_check __maybe_unused __always_unused __used __unused __cold __pure __noreturn __weak
   __read_mostly __ro_after_init __sched __always_inline noinline asmlinkage notrace fallthrough
   ____cacheline_aligned ____cacheline_aligned_in_smp __cacheline_aligned __bitwise __visible`,
  '#define @',
)}
${each('__aligned __printf __section __acquires __releases __must_hold __counted_by', '#define @(...)')}
#define __packed __attribute__((packed))

${sized(8, 'char')}
${sized(16, 'short')}
${sized(32, 'int')}
${sized(64, 'long long')}
typedef _Bool bool;
typedef unsigned long size_t, ulong, u_long, uintptr_t, dma_addr_t, phys_addr_t, resource_size_t, sector_t;
typedef long ssize_t, off_t, loff_t, ptrdiff_t, intptr_t, time_t, time64_t, ktime_t, clock_t;
typedef unsigned uint, u_int, gfp_t, dev_t, fmode_t, mode_t, uid_t, gid_t, __poll_t;
typedef unsigned short ushort, u_short, umode_t;
typedef unsigned char u_char, unchar;
typedef int pid_t;
enum { false, true };
#define NULL ((void *)0)
#define INT_MAX 0x7fffffff
#define INT_MIN (-INT_MAX - 1)
#define UINT_MAX 0xffffffffu
#define LONG_MAX 0x7fffffffffffffffl
#define LONG_MIN (-LONG_MAX - 1)
#define ULONG_MAX 0xfffffffffffffffful
#define LLONG_MAX LONG_MAX
#define ULLONG_MAX ULONG_MAX
#define SIZE_MAX ULONG_MAX
#define USHRT_MAX 0xffff
#define SHRT_MAX 0x7fff
#define BITS_PER_BYTE 8
#define BITS_PER_LONG 64
#define PAGE_SHIFT 12
#define PAGE_SIZE 4096ul
#define PAGE_MASK (~4095ul)

${numbered(
  1,
  `EPERM ENOENT ESRCH EINTR EIO ENXIO E2BIG ENOEXEC EBADF ECHILD EAGAIN ENOMEM EACCES EFAULT ENOTBLK
   EBUSY EEXIST EXDEV ENODEV ENOTDIR EISDIR EINVAL ENFILE EMFILE ENOTTY ETXTBSY EFBIG ENOSPC ESPIPE
   EROFS EMLINK EPIPE EDOM ERANGE EDEADLK ENAMETOOLONG ENOLCK ENOSYS ENOTEMPTY`,
)}
${numbered(61, 'ENODATA ETIME')}
${numbered(70, 'ECOMM EPROTO EMULTIHOP EDOTDOT EBADMSG EOVERFLOW')}
${numbered(104, 'ECONNRESET ENOBUFS EISCONN ENOTCONN ESHUTDOWN ETOOMANYREFS ETIMEDOUT')}
${numbered(114, 'EALREADY EINPROGRESS')}
${numbered(512, 'ERESTARTSYS ERESTARTNOINTR ERESTARTNOHAND ENOIOCTLCMD')}
#define EMSGSIZE 90
#define EOPNOTSUPP 95
#define ECANCELED 125
#define ENOTSUPP 524
#define EWOULDBLOCK EAGAIN
#define MAX_ERRNO 4095
#define ERR_PTR(error) ((void *)(long)(error))
#define ERR_CAST(pointer) ((void *)(pointer))
#define PTR_ERR(pointer) ((long)(pointer))
#define IS_ERR_VALUE(value) ((unsigned long)(value) > -4096ul)
#define IS_ERR(pointer) IS_ERR_VALUE(pointer)
bool IS_ERR_OR_NULL(const void *pointer) { return !pointer || IS_ERR(pointer); }
int PTR_ERR_OR_ZERO(const void *pointer) { return IS_ERR(pointer) ? PTR_ERR(pointer) : 0; }

#define likely(test) (!!(test))
#define unlikely(test) (!!(test))
#define offsetof(type, member) ((unsigned long)&((type *)0)->member)
#define sizeof_field(type, member) sizeof(((type *)0)->member)
#define container_of(pointer, type, member) ((type *)((char *)(pointer) - offsetof(type, member)))
#define ARRAY_SIZE(array) (sizeof(array) / sizeof(*(array)))
#define struct_size(pointer, member, count) (sizeof(*(pointer)) + (count) * sizeof(*(pointer)->member))
#define static_assert(...) _Static_assert(__VA_ARGS__)
#define BUILD_BUG_ON(test) _Static_assert(!(test), #test)

#define READ_ONCE(object) __once(object)
#define WRITE_ONCE(object, value) ((void)(__once(object) = (value)))
#define ACCESS_ONCE(object) __once(object)
#define data_race(object) __once(object)
#define smp_load_acquire(pointer) __once(*(pointer))
#define smp_store_release(pointer, value) WRITE_ONCE(*(pointer), value)
#define smp_store_mb(object, value) WRITE_ONCE(object, value)
// Memory is sequentially consistent, so there is nothing for a barrier to do.
${each(
  'barrier mb rmb wmb smp_mb smp_rmb smp_wmb smp_mb__before_atomic smp_mb__after_atomic smp_mb__before_clear_bit smp_mb__after_clear_bit',
  '#define @() ((void)0)',
)}

#define __pick(a, test, b) ({ __auto_type __a = (a); __auto_type __b = (b); __a test __b ? __a : __b; })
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
int fls64(u64 word) { int count = 0; for (; word; word >>= 1) count++; return count; }
int fls(unsigned word) { return fls64(word); }
int ffs(int word) { return fls(word & -word); }
int ilog2(u64 value) { return fls64(value) - 1; }
int hweight_long(unsigned long word) { int count = 0; for (; word; word >>= 1) count += word & 1; return count; }
int hweight32(u32 word) { return hweight_long(word); }
`;
