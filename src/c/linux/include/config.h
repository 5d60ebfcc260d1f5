/* The compiler, architecture, version and options that a module is built for. */

#define __KERNEL__ 1
#define MODULE 1
#define __STDC__ 1
#define __GNUC__ 12
#define __linux__ 1
#define __x86_64__ 1

#define CONFIG_SMP 1
#define CONFIG_64BIT 1
#define CONFIG_X86 1
#define CONFIG_X86_64 1
#define CONFIG_MODULES 1
#define CONFIG_MODULE_UNLOAD 1
#define CONFIG_PRINTK 1
#define CONFIG_PROC_FS 1

#define KERNEL_VERSION(major, minor, patch) ((major) * 65536 + (minor) * 256 + (patch))

#define __COMMA_IF_1 ,
#define __second(first, second, ...) second
#define __second_of(...) __second(__VA_ARGS__)
#define __is_one(value) __second_of(__COMMA_IF_##value 1, 0)
#define IS_ENABLED(option) __is_one(option)
#define __spelt(...) #__VA_ARGS__
#define __stringify(...) __spelt(__VA_ARGS__)

#ifdef __LINUX_6_12
#define LINUX_VERSION_CODE KERNEL_VERSION(6, 12, 0)
#define UTS_RELEASE "6.12.0"
#endif

#ifdef __LINUX_2_6_31
#define LINUX_VERSION_CODE KERNEL_VERSION(2, 6, 31)
#define UTS_RELEASE "2.6.31"
#endif
