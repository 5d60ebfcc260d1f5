/* The version and options that a module is built for. #undef marks an option as known to be off. */

#define __KERNEL__ 1
#define MODULE 1
#define __LITTLE_ENDIAN 1234
#define __LITTLE_ENDIAN_BITFIELD
#undef __BIG_ENDIAN

#define KERNEL_VERSION(major, minor, patch) \
  ((major) * 65536 + (minor) * 256 + ((patch) < 255 ? (patch) : 255))

#define __COMMA_IF_1 ,
#define __second(first, second, ...) second
#define __second_of(...) __second(__VA_ARGS__)
#define __is_one(value) __second_of(__COMMA_IF_##value 1, 0)
#define __expands_to_one(option) __is_one(option)
#define IS_BUILTIN(option) __is_one(option)
#define IS_MODULE(option) __expands_to_one(option##_MODULE)
#define IS_ENABLED(option) (__is_one(option) || __expands_to_one(option##_MODULE))
#define IS_REACHABLE IS_ENABLED
#define __spelt(...) #__VA_ARGS__
#define __stringify(...) __spelt(__VA_ARGS__)

#define CONFIG_HZ HZ
#define CONFIG_NR_CPUS NR_CPUS
#define CONFIG_64BIT 1
#define CONFIG_X86 1
#define CONFIG_X86_64 1
#define CONFIG_SMP 1
#define CONFIG_MMU 1
#define CONFIG_MODULES 1
#define CONFIG_MODULE_UNLOAD 1
#define CONFIG_PRINTK 1
#define CONFIG_BUG 1
#define CONFIG_PROC_FS 1
#define CONFIG_SYSFS 1
#define CONFIG_SYSCTL 1
#define CONFIG_DEBUG_FS 1
#define CONFIG_HAS_IOMEM 1
#define CONFIG_HAS_IOPORT 1
#undef CONFIG_ARM
#undef CONFIG_ARM64
#undef CONFIG_MIPS
#undef CONFIG_PPC
#undef CONFIG_PPC32
#undef CONFIG_PPC64
#undef CONFIG_RISCV
#undef CONFIG_S390
#undef CONFIG_SPARC
#undef CONFIG_SPARC64
#undef CONFIG_M68K
#undef CONFIG_X86_32
#undef CONFIG_CPU_BIG_ENDIAN
#undef CONFIG_HIGHMEM

#ifdef __LINUX_2_6_31
#define LINUX_VERSION_CODE KERNEL_VERSION(2, 6, 31)
#define UTS_RELEASE "2.6.31"
#define HAVE_UNLOCKED_IOCTL 1
#define HAVE_COMPAT_IOCTL 1
#endif

#ifdef __LINUX_6_12
#define LINUX_VERSION_CODE KERNEL_VERSION(6, 12, 0)
#define LINUX_VERSION_MAJOR 6
#define LINUX_VERSION_PATCHLEVEL 12
#define LINUX_VERSION_SUBLEVEL 0
#define UTS_RELEASE "6.12.0"

// As Debian 12 configures its 6.12 kernel for x86-64.
#define CONFIG_ACPI 1
#define CONFIG_AUDIT 1
#define CONFIG_BLOCK 1
#define CONFIG_BPF 1
#define CONFIG_CGROUPS 1
#define CONFIG_COMPAT 1
#define CONFIG_CPU_FREQ 1
#define CONFIG_CPU_IDLE 1
#define CONFIG_CRYPTO 1
#define CONFIG_DEBUG_KERNEL 1
#define CONFIG_DEBUG_LIST 1
#define CONFIG_DEVTMPFS 1
#define CONFIG_DMI 1
#define CONFIG_DYNAMIC_DEBUG 1
#define CONFIG_EFI 1
#define CONFIG_EPOLL 1
#define CONFIG_FREEZER 1
#define CONFIG_FTRACE 1
#define CONFIG_FW_LOADER 1
#define CONFIG_GPIOLIB 1
#define CONFIG_HAS_DMA 1
#define CONFIG_HIBERNATION 1
#define CONFIG_HIGH_RES_TIMERS 1
#define CONFIG_HOTPLUG_CPU 1
#define CONFIG_HWMON 1
#define CONFIG_HZ_250 1
#define CONFIG_I2C 1
#define CONFIG_INET 1
#define CONFIG_INPUT 1
#define CONFIG_IPV6 1
#define CONFIG_IRQ_WORK 1
#define CONFIG_JUMP_LABEL 1
#define CONFIG_KALLSYMS 1
#define CONFIG_KPROBES 1
#define CONFIG_LEDS_CLASS 1
#define CONFIG_MAGIC_SYSRQ 1
#define CONFIG_MODVERSIONS 1
#define CONFIG_NET 1
#define CONFIG_NETFILTER 1
#define CONFIG_NO_HZ_COMMON 1
#define CONFIG_NUMA 1
#define CONFIG_PCI 1
#define CONFIG_PCI_MSI 1
#define CONFIG_PERF_EVENTS 1
#define CONFIG_PM 1
#define CONFIG_PM_SLEEP 1
#define CONFIG_PNP 1
#define CONFIG_POSIX_TIMERS 1
#define CONFIG_PREEMPTION 1
#define CONFIG_PREEMPT_COUNT 1
#define CONFIG_PREEMPT_RCU 1
#define CONFIG_RTC_CLASS 1
#define CONFIG_SECURITY 1
#define CONFIG_SLUB 1
#define CONFIG_SPI 1
#define CONFIG_STACKTRACE 1
#define CONFIG_SUSPEND 1
#define CONFIG_THERMAL 1
#define CONFIG_THREAD_INFO_IN_TASK 1
#define CONFIG_TRACEPOINTS 1
#define CONFIG_TRACING 1
#define CONFIG_TREE_RCU 1
#define CONFIG_TTY 1
#define CONFIG_WATCHDOG 1
#undef CONFIG_OF
#undef CONFIG_PREEMPT_RT
#undef CONFIG_LOCKDEP
#undef CONFIG_PROVE_LOCKING
#undef CONFIG_DEBUG_LOCK_ALLOC
#undef CONFIG_DEBUG_SPINLOCK
#undef CONFIG_DEBUG_MUTEXES
#undef CONFIG_DEBUG_ATOMIC_SLEEP
#undef CONFIG_DEBUG_PREEMPT
#undef CONFIG_KASAN
#undef CONFIG_KCSAN
#endif
