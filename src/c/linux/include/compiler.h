/* Annotations for the compiler and for sparse. Only __packed changes what a program means. */

#define __init
#define __exit
#define __initdata
#define __exitdata
#define __initconst
#define __devinit
#define __devexit
#define __user
#define __iomem
#define __kernel
#define __force
#define __rcu
#define __must_check
#define __maybe_unused
#define __always_unused
#define __used
#define __unused
#define __cold
#define __pure
#define __noreturn
#define __weak
#define __read_mostly
#define __ro_after_init
#define __sched
#define __always_inline
#define noinline
#define asmlinkage
#define notrace
#define fallthrough
#define ____cacheline_aligned
#define ____cacheline_aligned_in_smp
#define __cacheline_aligned
#define __bitwise
#define __visible

#define __aligned(...)
#define __printf(...)
#define __section(...)
#define __acquires(...)
#define __releases(...)
#define __must_hold(...)
#define __counted_by(...)
#define __packed __attribute__((packed))
