/* Annotations for the compiler and for sparse. */

// These change what a program means.
#define __section(name) __attribute__((section(name)))
#define __init __section(".init.text")
#define __initdata __section(".init.data")
#define __initconst __section(".init.rodata")
#define __ro_after_init __attribute__((read_only_after_init))
#define __packed __attribute__((packed))
#define __aligned(bytes) __attribute__((aligned(bytes)))
#define __aligned_largest __attribute__((aligned))
#define __cleanup(function) __attribute__((cleanup(function)))
#define ____cacheline_aligned __aligned(64)
#define ____cacheline_aligned_in_smp __aligned(64)
#define ____cacheline_internodealigned_in_smp __aligned(64)
#define __cacheline_aligned __aligned(64)
#define __cacheline_aligned_in_smp __aligned(64)

// These do not.
#define __exit
#define __exitdata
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
#define __sched
#define __always_inline
#define noinline
#define asmlinkage
#define notrace
#define fallthrough
#define __bitwise
#define __visible
#define __percpu
#define __private
#define __safe
#define __nocast
#define __ref
#define __refdata
#define __refconst
#define __init_or_module
#define __devinitdata
#define __devinitconst
#define __cpuinit
#define __meminit
#define __deprecated
#define __attribute_const__
#define __malloc
#define __nonstring
#define __flatten
#define __latent_entropy
#define __randomize_layout
#define __designated_init
#define __no_sanitize_address
#define __kprobes
#define __irq_entry
#define noinline_for_stack
#define noinstr

#define __printf(...)
#define __acquires(...)
#define __releases(...)
#define __must_hold(...)
#define __counted_by(...)
#define __scanf(...)
#define __alloc_size(...)
#define __assume_aligned(...)
#define __cond_acquires(...)
#define __diag_push(...)
#define __diag_pop(...)
#define __diag_ignore(...)
#define __diag_ignore_all(...)

#define __acquire(lock) ((void)0)
#define __release(lock) ((void)0)
#define __cond_lock(lock, taken) (taken)
#define __exit_p(function) function
#define __devexit_p(function) function
#define unreachable() __builtin_unreachable()
#define __same_type(a, b) __builtin_types_compatible_p(a, b)
#define __is_constexpr(value) __builtin_constant_p(value)
#define __joined(a, b) a##b
#define __PASTE(a, b) __joined(a, b)
#define __UNIQUE_ID(prefix) __PASTE(__PASTE(__unique_, prefix), __COUNTER__)

#ifdef __LINUX_2_6_31
#define uninitialized_var(name) name
#endif
