/* Files in /proc. */

struct proc_dir_entry { long __opaque; };

struct proc_dir_entry *proc_create_data(const char *name, umode_t mode, void *parent,
                                        const void *operations, void *data) {
  return __add_file(__text("proc_create"), __entry("/proc", parent, name), operations, data);
}

#define proc_create(name, mode, parent, operations) \
  proc_create_data(name, mode, parent, operations, NULL)

struct proc_dir_entry *proc_mkdir(const char *name, struct proc_dir_entry *parent) {
  return __entry("/proc", parent, name);
}

void proc_remove(struct proc_dir_entry *entry) {
  if (entry) __remove_device("proc_remove", entry);
}

void remove_proc_entry(const char *name, void *parent) {
  __remove_device("remove_proc_entry", __entry("/proc", parent, name));
}

void remove_proc_subtree(const char *name, void *parent) {
  __remove_device("remove_proc_subtree", __entry("/proc", parent, name));
}

void proc_set_size() {}
void proc_set_user() {}
#define GLOBAL_ROOT_UID 0
#define GLOBAL_ROOT_GID 0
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
  int (*proc_flush)(struct file *, void *);
};
#endif
