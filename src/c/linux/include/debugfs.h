/* Files in debugfs. */

// Until 4.7 a removal does not wait for the calls in progress, and a failure gives NULL.
#ifdef __LINUX_2_6_31
#define __DEBUGFS_TRAITS 0
#define __debugfs_failure(error) NULL
#else
#define __DEBUGFS_TRAITS __DRAINED
#define __debugfs_failure(error) ERR_PTR(error)
#endif

struct __debugfs_entry {
  struct dentry dentry;
  // Of the variable that it shows, and where the driver exposed that.
  size_t size;
  const char *file;
  int line;
};

const char *__debugfs_path(const char *name, const struct dentry *parent) {
  return __string("%s/%s", parent ? __peek(parent->__path) : "debugfs", name);
}

struct dentry *__new_dentry(const char *call, const char *name, struct dentry *parent) {
  if (IS_ERR(parent)) return parent;
  if (__k_may_fail((__value)call)) return __debugfs_failure(-ENOMEM);
  const char *path = __debugfs_path(name, parent);
  if (__exists(path)) return __debugfs_failure(-EEXIST);
  struct dentry *entry = &__make(struct __debugfs_entry, __format("the entry %s", path), false)->dentry;
  __poke(entry->__path, path);
  __poke(entry->d_name.name, __string("%s", name));
  return entry;
}

struct dentry *__add_dentry(const char *call, struct dentry *entry) {
  if (!IS_ERR_OR_NULL(entry))
    __k_add_entry((__value)call, (__value)__peek(entry->__path), entry, (bool)true);
  return entry;
}

struct dentry *debugfs_create_dir(const char *name, struct dentry *parent) {
  return __add_dentry("debugfs_create_dir", __new_dentry("debugfs_create_dir", name, parent));
}

struct dentry *__create_in_debugfs(const char *name, void *parent, void *data,
                                   const struct file_operations *operations, unsigned traits) {
  struct dentry *entry = __new_dentry("debugfs_create_file", name, parent);
  if (IS_ERR_OR_NULL(entry) || !operations) return __add_dentry("debugfs_create_file", entry);
  __add_file(__text("debugfs_create_file"), __peek(entry->__path), traits | __ownership(operations),
             operations, data, entry, NULL, NULL, 0);
  return entry;
}

struct dentry *debugfs_create_file(const char *name, umode_t mode, void *parent, void *data,
                                   const struct file_operations *operations) {
  return __create_in_debugfs(name, parent, data, operations, __DEBUGFS_TRAITS);
}

#define debugfs_create_file_size(name, mode, parent, data, operations, size) \
  debugfs_create_file(name, mode, parent, data, operations)

// Its removal waits only for operations that see to that themselves, as DEFINE_DEBUGFS_ATTRIBUTE's do.
struct dentry *debugfs_create_file_unsafe(const char *name, umode_t mode, void *parent, void *data,
                                          const struct file_operations *operations) {
  bool guards = operations && __peek(operations->read) == __read_by_getter;
  return __create_in_debugfs(name, parent, data, operations, guards ? __DEBUGFS_TRAITS : 0);
}

void __remove_dentry(const char *call, struct dentry *entry) {
  if (IS_ERR_OR_NULL(entry)) return;
  __k_may_block((__value)call);
  __k_remove_device((__value)call, (__value)__peek(entry->__path));
}

void debugfs_remove(struct dentry *entry) { __remove_dentry("debugfs_remove", entry); }
void debugfs_remove_recursive(struct dentry *entry) { __remove_dentry("debugfs_remove_recursive", entry); }

void debugfs_lookup_and_remove(const char *name, struct dentry *parent) {
  if (IS_ERR(parent)) return;
  __may_block("debugfs_lookup_and_remove");
  __remove_device("debugfs_lookup_and_remove", __debugfs_path(name, parent));
}

ssize_t __read_variable(struct file *file, char *to, size_t size, loff_t *at) {
  struct __debugfs_entry *entry = __session_of(file)->object;
  __k_inspect(file->f_inode->i_private, __peek(entry->size));
  return 1;
}

ssize_t __write_variable(struct file *file, const char *from, size_t size, loff_t *at) {
  struct __debugfs_entry *entry = __session_of(file)->object;
  long value = simple_strtol((char *)__k_user_text(from), NULL, 0);
  __k_overwrite(file->f_inode->i_private, __peek(entry->size), value, (__value)__peek(entry->file),
                __peek(entry->line));
  return size;
}

// By whether it is written.
const struct file_operations __variable_operations[2] = {
  { .read = __read_variable }, { .read = __read_variable, .write = __write_variable }
};

// Reading a variable matters only if it can be freed. It is written only with --thorough.
struct dentry *__expose(const char *name, umode_t mode, struct dentry *parent, void *variable,
                        size_t size, const char *file, int line) {
  const char *call = "debugfs_create";
  struct __debugfs_entry *entry = (void *)__new_dentry(call, name, parent);
  if (IS_ERR_OR_NULL(entry)) return (void *)entry;
  const char *path = __peek(entry->dentry.__path);
  bool writes = mode & S_IWUGO && __k_thorough();
  if (mode & S_IWUGO && !writes) __k_not_tried(__format("a write to %s", path), __text("--thorough"));
  if (!writes && __k_is_static(variable)) return __add_dentry(call, &entry->dentry);
  __poke(entry->size, size);
  __poke(entry->file, file);
  __poke(entry->line, line);
  __add_file((__value)call, path, __DEBUGFS_TRAITS, &__variable_operations[writes], variable, entry,
             entry, variable, 0);
  return &entry->dentry;
}

#define __expose_as(type, name, mode, parent, variable) \
  __expose(name, mode, parent, variable, sizeof(type), __FILE__, __LINE__)
#define debugfs_create_u8(...) __expose_as(u8, __VA_ARGS__)
#define debugfs_create_u16(...) __expose_as(u16, __VA_ARGS__)
#define debugfs_create_u32(...) __expose_as(u32, __VA_ARGS__)
#define debugfs_create_u64(...) __expose_as(u64, __VA_ARGS__)
#define debugfs_create_x8 debugfs_create_u8
#define debugfs_create_x16 debugfs_create_u16
#define debugfs_create_x32 debugfs_create_u32
#define debugfs_create_x64 debugfs_create_u64
#define debugfs_create_ulong debugfs_create_u64
#define debugfs_create_size_t debugfs_create_u64
#define debugfs_create_atomic_t debugfs_create_u32
#define debugfs_create_bool debugfs_create_u8

// A file that holds one number, behind two functions of the driver's.
int __open_number(struct file *file, int (*get)(void *, u64 *), int (*set)(void *, u64)) {
  struct __session *s = __session_of(file);
  s->object = (void *)get;
  s->consumer = (void *)set;
  s->parameter = 1;
  return 0;
}

ssize_t __read_by_getter(struct file *file, char *to, size_t size, loff_t *at) {
  int (*get)(void *, u64 *) = __session_of(file)->object;
  u64 value;
  return get ? get(file->f_inode->i_private, &value) : -EACCES;
}

ssize_t __write_by_setter(struct file *file, const char *from, size_t size, loff_t *at) {
  int (*set)(void *, u64) = (void *)__session_of(file)->consumer;
  long value = simple_strtol((char *)__k_user_text(from), NULL, 0);
  return set ? set(file->f_inode->i_private, value) : -EACCES;
}

#define DEFINE_SIMPLE_ATTRIBUTE(name, get, set, format) \
  static int name##_open(struct inode *inode, struct file *file) { \
    return __open_number(file, get, set); \
  } \
  static const struct file_operations name = { \
    .owner = THIS_MODULE, .open = name##_open, .read = __read_by_getter, .write = __write_by_setter \
  }

#define DEFINE_SIMPLE_ATTRIBUTE_SIGNED DEFINE_SIMPLE_ATTRIBUTE
#define DEFINE_DEBUGFS_ATTRIBUTE DEFINE_SIMPLE_ATTRIBUTE
#define DEFINE_DEBUGFS_ATTRIBUTE_SIGNED DEFINE_SIMPLE_ATTRIBUTE
