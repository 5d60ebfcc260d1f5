/** Modules, the log, assertions and allocation. */
import { each } from '../../entries.js';

export const MODULE = String.raw`
#define module_init(function) static void *__init_function = function;
#define module_exit(function) static void *__exit_function = function;
${each('core postcore arch subsys fs device late', '#define @_initcall module_init')}
${each(
  'LICENSE AUTHOR DESCRIPTION VERSION ALIAS INFO PARM_DESC SUPPORTED_DEVICE DEVICE_TABLE IMPORT_NS ALIAS_MISCDEV',
  '#define MODULE_@(...)',
)}
// Parameters keep their defaults.
${each('module_param module_param_named module_param_array module_param_string EXPORT_SYMBOL EXPORT_SYMBOL_GPL', '#define @(...)')}
#define KBUILD_MODNAME "module"
struct module { const char *name; };
struct module __this_module = { KBUILD_MODNAME };
#define THIS_MODULE (&__this_module)
#define module_name(module) ((module)->name)
#define try_module_get(module) ((bool)__k_try_module_get())
#define __module_get(module) ((void)__k_try_module_get())
#define module_put(module) ((void)__k_module_put())

${each('EMERG ALERT CRIT ERR WARNING NOTICE INFO DEBUG DEFAULT CONT', '#define KERN_@ ""')}
#define printk(...) ((int)__k_printk((__log)__format(__VA_ARGS__)))
#define pr_fmt(format) format
${each(
  'emerg alert crit err warn warning notice info cont',
  `#define pr_@(format, ...) printk(pr_fmt(format), ##__VA_ARGS__)
#define pr_@_ratelimited pr_@
#define dev_@(device, ...) ((void)(device), printk(__VA_ARGS__))`,
)}
#define printk_ratelimited printk
#define printk_ratelimit() 1
#define printk_once(...) ({ static atomic_t printed; if (!atomic_xchg(&printed, 1)) printk(__VA_ARGS__); })
${each('err warn info', '#define pr_@_once(format, ...) printk_once(pr_fmt(format), ##__VA_ARGS__)')}
// Debugging output can be switched on at any time, so its arguments are read.
#define pr_debug(...) ((void)__format(__VA_ARGS__))
#define pr_devel pr_debug
#define dev_dbg(device, ...) ((void)(device), pr_debug(__VA_ARGS__))
#define dump_stack() ((void)0)

#define __warn_if(test, what) ((test) ? (__k_assertion_failed(__text(what)), 1) : 0)
#define __stop(what) ((void)__k_fail(__text("assertion"), what))
#define WARN_ON(test) __warn_if(test, "WARN_ON(" #test ")")
#define WARN_ON_ONCE(test) __warn_if(test, "WARN_ON_ONCE(" #test ")")
#define WARN(test, ...) __warn_if(test, "WARN(" #test ")")
#define WARN_ONCE(test, ...) __warn_if(test, "WARN_ONCE(" #test ")")
#define BUG_ON(test) ((test) ? __stop(__text("fails: BUG_ON(" #test ")")) : (void)0)
#define BUG() __stop(__text("fails: BUG()"))
#define panic(...) __stop(__format("panics: %s", __format(__VA_ARGS__)))

#define GFP_USER GFP_KERNEL
#define __GFP_ZERO GFP_ZERO
${each('GFP_DMA GFP_DMA32 __GFP_NOWARN __GFP_HIGHMEM SLAB_HWCACHE_ALIGN SLAB_PANIC SLAB_POISON', '#define @ 0')}
#define kmalloc(size, flags) ((void *)__k_kmalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kzalloc(size, flags) ((void *)__k_kzalloc(__layout(), (size_t)(size), (gfp_t)(flags)))
#define kcalloc(count, size, flags) ((void *)__k_kcalloc(__layout(), (size_t)(count) * (size), (gfp_t)(flags)))
#define kmalloc_array(count, size, flags) kmalloc((size_t)(count) * (size), flags)
#define kvmalloc kmalloc
#define kvzalloc kzalloc
#define kvcalloc kcalloc
#define vmalloc(size) kmalloc(size, GFP_KERNEL)
#define vzalloc(size) kzalloc(size, GFP_KERNEL)
void kfree(const void *);
${each('kvfree vfree kzfree kfree_sensitive', 'void @(const void *memory) { kfree(memory); }')}
#define __get_free_pages(flags, order) ((unsigned long)kmalloc(PAGE_SIZE << (order), flags))
#define __get_free_page(flags) __get_free_pages(flags, 0)
#define get_zeroed_page(flags) ((unsigned long)kzalloc(PAGE_SIZE, flags))
void free_page(unsigned long page) { kfree((void *)page); }
void free_pages(unsigned long page, unsigned order) { free_page(page); }
void *__duplicate(__value layout, const void *from, size_t size, size_t zeros, gfp_t flags) {
  char *copy = (char *)__k_kmalloc(layout, size + zeros, flags);
  if (copy) memset((char *)memcpy(copy, from, size) + size, 0, zeros);
  return copy;
}
char *__duplicate_string(__value layout, const char *from, size_t limit, gfp_t flags) {
  return from ? __duplicate(layout, from, strnlen(from, limit), 1, flags) : NULL;
}
#define kmemdup(from, size, flags) __duplicate(__layout(), from, size, 0, flags)
#define kstrdup(from, flags) __duplicate_string(__layout(), from, -1, flags)
#define kstrndup(from, limit, flags) __duplicate_string(__layout(), from, limit, flags)
#define kasprintf(flags, ...) kstrdup((char *)__k_string_of(__format(__VA_ARGS__)), flags)

struct kmem_cache { size_t __size; void (*__prepare)(void *); };
struct kmem_cache *kmem_cache_create(const char *name, size_t size, size_t align, unsigned long flags, void (*prepare)(void *)) {
  struct kmem_cache *cache = kmalloc(sizeof *cache, GFP_KERNEL);
  if (cache) *cache = (struct kmem_cache){ size, prepare };
  return cache;
}
#define KMEM_CACHE(tag, flags) kmem_cache_create(#tag, sizeof(struct tag), 0, flags, NULL)
void kmem_cache_destroy(struct kmem_cache *cache) { kfree(cache); }
void *__from_cache(__value layout, struct kmem_cache *cache, gfp_t flags) {
  void *object = (void *)__k_kmalloc(layout, cache->__size, flags);
  if (object && cache->__prepare) cache->__prepare(object);
  return object;
}
#define kmem_cache_alloc(cache, flags) __from_cache(__layout(), cache, flags)
#define kmem_cache_zalloc(cache, flags) kmem_cache_alloc(cache, (flags) | __GFP_ZERO)
void kmem_cache_free(struct kmem_cache *cache, void *object) { (void)cache->__size; kfree(object); }
`;
