/* Files in /proc. */

struct proc_dir_entry { const char *__path; };

const char *__proc_path(const char *name, const struct proc_dir_entry *parent) {
  return __string("%s/%s", parent ? __peek(parent->__path) : "/proc", name);
}

struct proc_dir_entry *__new_proc_entry(const char *call, const char *name, void *parent) {
  if (__k_may_fail((__value)call)) return NULL;
  const char *path = __proc_path(name, parent);
  struct proc_dir_entry *entry = __make(struct proc_dir_entry, __format("the entry %s", path), false);
  __poke(entry->__path, path);
  return entry;
}

struct proc_dir_entry *__create_proc(const char *name, void *parent,
                                     const struct file_operations *operations, void *data,
                                     const void *object) {
  struct proc_dir_entry *entry = __new_proc_entry("proc_create", name, parent);
  if (!entry) return NULL;
  unsigned traits = __DRAINED | (__peek(operations->release) ? __REVOKED : 0);
  __add_file(__text("proc_create"), __peek(entry->__path), traits, operations, data, entry, object,
             NULL, 0);
  return entry;
}

struct proc_dir_entry *proc_create_data(const char *name, umode_t mode, void *parent,
                                        const void *operations, void *data) {
  return __create_proc(name, parent, operations, data, NULL);
}

#define proc_create(name, mode, parent, operations) \
  proc_create_data(name, mode, parent, operations, NULL)

int __open_single(struct inode *inode, struct file *file) {
  return single_open(file, __session_of(file)->object, inode->i_private);
}

int __open_sequence(struct inode *inode, struct file *file) {
  return seq_open(file, __session_of(file)->object);
}

const struct file_operations __single_operations = { .open = __open_single, .read = seq_read,
                                                     .release = single_release };
const struct file_operations __sequence_operations = { .open = __open_sequence, .read = seq_read,
                                                       .release = seq_release };

#define proc_create_single_data(name, mode, parent, show, data) \
  __create_proc(name, parent, &__single_operations, data, (void *)(show))
#define proc_create_single(name, mode, parent, show) \
  proc_create_single_data(name, mode, parent, show, NULL)
#define proc_create_seq_data(name, mode, parent, operations, data) \
  __create_proc(name, parent, &__sequence_operations, data, operations)
#define proc_create_seq(name, mode, parent, operations) \
  proc_create_seq_data(name, mode, parent, operations, NULL)

struct proc_dir_entry *proc_mkdir(const char *name, struct proc_dir_entry *parent) {
  struct proc_dir_entry *entry = __new_proc_entry("proc_mkdir", name, parent);
  if (entry) __k_add_entry(__text("proc_mkdir"), (__value)__peek(entry->__path), entry, (bool)true);
  return entry;
}

#define proc_mkdir_mode(name, mode, parent) proc_mkdir(name, parent)

// A file that is still open is released here, and not when its process closes it.
void __remove_proc(const char *call, const char *path) {
  __value revoked = __ask("remove_device", (__value)call, (__value)path);
  if (!__k_is_list(revoked)) return;
  for (struct file *file; (file = (struct file *)__k_next_opener(revoked)); )
    __peek(__peek(file->f_op)->release)(__peek(file->f_inode), file);
}

void proc_remove(struct proc_dir_entry *entry) {
  if (!entry) return;
  __may_block("proc_remove");
  __remove_proc("proc_remove", __peek(entry->__path));
}

void remove_proc_entry(const char *name, void *parent) {
  __may_block("remove_proc_entry");
  const char *path = __proc_path(name, parent);
  if (!__exists(path)) return __misuse("removes %s, which does not exist", path);
  __value child = __ask("first_child", (__value)path);
  if (__k_is_given(child)) __misuse("removes %s, which still holds %s", path, child);
  __remove_proc("remove_proc_entry", path);
}

int remove_proc_subtree(const char *name, void *parent) {
  __may_block("remove_proc_subtree");
  const char *path = __proc_path(name, parent);
  if (!__exists(path)) return -ENOENT;
  __remove_proc("remove_proc_subtree", path);
  return 0;
}

void proc_set_size(struct proc_dir_entry *entry, loff_t size) { (void)__peek(entry->__path); }
void proc_set_user(struct proc_dir_entry *entry, uid_t user, gid_t group) { (void)__peek(entry->__path); }
#define GLOBAL_ROOT_UID 0
#define GLOBAL_ROOT_GID 0
#define KUIDT_INIT(number) (number)
#define KGIDT_INIT(number) (number)
void *pde_data(const struct inode *inode) { return inode->i_private; }
void *PDE_DATA(const struct inode *inode) { return inode->i_private; }

#ifdef __LINUX_6_12
// Laid out like file_operations, so that a process can call through either.
struct proc_ops {
  unsigned long proc_flags;
  loff_t (*proc_lseek)(struct file *, loff_t, int);
  ssize_t (*proc_read)(struct file *, char *, size_t, loff_t *);
  ssize_t (*proc_write)(struct file *, const char *, size_t, loff_t *);
  __poll_t (*proc_poll)(struct file *, struct poll_table_struct *);
  long (*proc_ioctl)(struct file *, unsigned, unsigned long);
  long (*proc_compat_ioctl)(struct file *, unsigned, unsigned long);
  int (*proc_mmap)(struct file *, struct vm_area_struct *);
  int (*proc_open)(struct inode *, struct file *);
  int (*proc_release)(struct inode *, struct file *);
  unsigned long (*proc_get_unmapped_area)();
  void *__flush, *__fsync, *__fasync;
  ssize_t (*proc_read_iter)(struct kiocb *, struct iov_iter *);
  void *__write_iter;
};
#endif
