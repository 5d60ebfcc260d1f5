/* What the headers of files, devices and hardware share. */

// The kernel's own accesses: checked for a lifetime, but never shown, and no race among themselves.
#define __peek(object) ((typeof(object))__k_peek(&(object), sizeof(object)))
#define __poke(object, value) ((void)__k_poke(&(object), sizeof(object), (unsigned long)(value)))

#define __may_block(call) ((void)__k_may_block(__text(call)))
#define __may_fail(call) ((bool)__k_may_fail(__text(call)))
#define __misuse(...) ((void)__k_warn(__text("api-misuse"), __format(__VA_ARGS__)))
#define __string(...) ((const char *)__k_string_of(__format(__VA_ARGS__)))

// A block of the kernel's, which reports call `name`. If it is `owed`, keeping it is a leak.
#define __make(type, name, owed) \
  ({ \
    type *__made = (type *)__k_make_object(__layout("kernel"), name, sizeof(type), (bool)(owed)); \
    __made; \
  })

// Entries are known by their paths.
#define __exists(path) ((bool)__k_is_given(__ask("find_entry", (__value)(path))))
#define __find(key) ((void *)__k_find_entry(key))
#define __remove_device(call, path) ((void)__k_remove_device(__text(call), (__value)(path)))

enum { __CHARACTER_DEVICE, __MISC_DEVICE, __TREE_FILE };

/*
 * A file in /proc, sysfs or debugfs, whose `handle` goes with it. `object` is for its operations.
 * What is written to it reaches that `parameter` of the function `consumer`; if there is no
 * consumer, the file's own `write`.
 */
void __add_file(__value call, const char *path, unsigned traits, const void *operations,
                const void *data, void *handle, const void *object, const void *consumer,
                int parameter) {
  __k_add_device(call, (__value)path, (bool)false, __list(__TREE_FILE, operations, data, 0), traits,
                 handle, __list(1, object, consumer, parameter));
}

unsigned __ownership(const struct file_operations *operations) {
  return operations && __peek(operations->owner) ? __PINS_MODULE : __UNOWNED;
}
