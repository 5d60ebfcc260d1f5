/* Modules, the log and assertions. */

#define module_init(function) static void *__init_function = function;
#define module_exit(function) static void *__exit_function = function;
#define core_initcall module_init
#define postcore_initcall module_init
#define arch_initcall module_init
#define subsys_initcall module_init
#define fs_initcall module_init
#define device_initcall module_init
#define late_initcall module_init

#define MODULE_LICENSE(...)
#define MODULE_AUTHOR(...)
#define MODULE_DESCRIPTION(...)
#define MODULE_VERSION(...)
#define MODULE_ALIAS(...)
#define MODULE_INFO(...)
#define MODULE_PARM_DESC(...)
#define MODULE_SUPPORTED_DEVICE(...)
#define MODULE_DEVICE_TABLE(...)
#define MODULE_IMPORT_NS(...)
#define MODULE_ALIAS_MISCDEV(...)

#define EXPORT_SYMBOL(...)
#define EXPORT_SYMBOL_GPL(...)

// For a name that came after 6.12.
#define __later_text(name) #name " is from a later kernel, and was checked with 6.12's behaviour"
#define __later(name, value) __assuming(__later_text(name), value)

#define KBUILD_MODNAME "module"
struct module { const char *name; };
struct module __this_module = { KBUILD_MODNAME };
#define THIS_MODULE (&__this_module)
#define module_name(module) ((module)->name)
#define try_module_get(module) ((bool)(!(module) || __k_try_module_get()))
#define __module_get(module) ((void)try_module_get(module))
#define module_put(module) ((module) ? (void)__k_module_put() : (void)0)

#define KERN_EMERG ""
#define KERN_ALERT ""
#define KERN_CRIT ""
#define KERN_ERR ""
#define KERN_WARNING ""
#define KERN_NOTICE ""
#define KERN_INFO ""
#define KERN_DEBUG ""
#define KERN_DEFAULT ""
#define KERN_CONT ""

#define printk(...) ((int)__k_printk((__log)__format(__VA_ARGS__)))
#define pr_fmt(format) format
#define pr_emerg(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_emerg_ratelimited pr_emerg
#define pr_alert(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_alert_ratelimited pr_alert
#define pr_crit(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_crit_ratelimited pr_crit
#define pr_err(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_err_ratelimited pr_err
#define pr_warn(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_warn_ratelimited pr_warn
#define pr_warning(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_warning_ratelimited pr_warning
#define pr_notice(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_notice_ratelimited pr_notice
#define pr_info(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_info_ratelimited pr_info
#define pr_cont(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_cont_ratelimited pr_cont

#define printk_ratelimited printk
#define printk_ratelimit() 1

#define printk_once(...) \
  ({ \
    static atomic_t printed; \
    if (!atomic_xchg(&printed, 1)) printk(__VA_ARGS__); \
  })

#define pr_notice_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)
#define pr_crit_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)
#define pr_err_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)
#define pr_warn_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)
#define pr_info_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)

// Without DEBUG, the arguments of pr_debug() are evaluated only while it is switched on.
#define __DEBUG (sizeof __stringify(DEBUG) != sizeof "DEBUG")
#define no_printk(...) (0 ? printk(__VA_ARGS__) : 0)
#define pr_devel(format, ...) ((void)(__DEBUG ? printk(pr_fmt(format), ##__VA_ARGS__) : 0))
#define pr_debug(format, ...) \
  (__DEBUG ? pr_devel(format, ##__VA_ARGS__) \
           : (void)(0 __VA_OPT__(|| (__k_debug_is_on() && (__format(format, __VA_ARGS__), 0)))))
#define pr_debug_ratelimited pr_debug
#define pr_debug_once pr_debug
#define dump_stack() ((void)0)

enum { DUMP_PREFIX_NONE, DUMP_PREFIX_ADDRESS, DUMP_PREFIX_OFFSET };

void print_hex_dump(const char *level, const char *prefix, int numbering, int row, int group,
                    const void *bytes, size_t size, bool ascii) {
  __k_hex_dump(__format("%s", prefix), numbering, row, group, bytes, size, ascii);
}

#define print_hex_dump_debug(...) \
  (__DEBUG || __k_debug_is_on() ? print_hex_dump(KERN_DEBUG, __VA_ARGS__) : (void)0)
#define print_hex_dump_bytes(prefix, numbering, bytes, size) \
  print_hex_dump_debug(prefix, numbering, 16, 1, bytes, size, true)

#define __warn_if(test, what) ((test) ? (__k_assertion_failed(__text(what)), 1) : 0)
#define __stop(what) ((void)__k_fail(__text("assertion"), what))
#define WARN_ON(test) __warn_if(test, "WARN_ON(" #test ")")
#define WARN_ON_ONCE(test) __warn_if(test, "WARN_ON_ONCE(" #test ")")
#define WARN(test, ...) __warn_if(test, "WARN(" #test ")")
#define WARN_ONCE(test, ...) __warn_if(test, "WARN_ONCE(" #test ")")
#define BUG_ON(test) ((test) ? __stop(__text("fails: BUG_ON(" #test ")")) : (void)0)
#define BUG() __stop(__text("fails: BUG()"))
#define panic(...) __stop(__format("panics: %s", __format(__VA_ARGS__)))
