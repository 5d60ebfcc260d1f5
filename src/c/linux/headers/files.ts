/** Files, the devices that lead to them, and user memory. */
import { each } from '../../entries.js';

/** `proc_ops` is laid out like `file_operations`, so that a process can call through either. */
const operations = (prefix: string, seek: string, ioctl: string): string => `
  loff_t (*${prefix}${seek})(struct file *, loff_t, int);
  ssize_t (*${prefix}read)(struct file *, char *, size_t, loff_t *);
  ssize_t (*${prefix}write)(struct file *, const char *, size_t, loff_t *);
  __poll_t (*${prefix}poll)(struct file *, struct poll_table_struct *);
  long (*${prefix}${ioctl})(struct file *, unsigned, unsigned long);
  long (*${prefix}compat_ioctl)(struct file *, unsigned, unsigned long);
  int (*${prefix}mmap)(struct file *, struct vm_area_struct *);
  int (*${prefix}open)(struct inode *, struct file *);
  int (*${prefix}release)(struct inode *, struct file *);
  unsigned long (*${prefix}get_unmapped_area)();
  int (*${prefix}flush)(struct file *, void *);`;

const fileOperations = (extra: string): string => `
struct file_operations {
  struct module *owner;${operations('', 'llseek', 'unlocked_ioctl')}${extra}
  int (*fsync)();
};`;

export const FILES = String.raw`
#define MINORBITS 20
#define MKDEV(major, minor) ((major) << MINORBITS | (minor))
#define MAJOR(number) ((unsigned)(number) >> MINORBITS)
#define MINOR(number) ((unsigned)(number) & 0xfffff)
#define _IOC_NONE 0u
#define _IOC_WRITE 1u
#define _IOC_READ 2u
#define _IOC(direction, type, number, size) ((unsigned)(direction) << 30 | (unsigned)(size) << 16 | (type) << 8 | (number))
#define _IO(type, number) _IOC(_IOC_NONE, type, number, 0)
#define _IOR(type, number, data) _IOC(_IOC_READ, type, number, sizeof(data))
#define _IOW(type, number, data) _IOC(_IOC_WRITE, type, number, sizeof(data))
#define _IOWR(type, number, data) _IOC(_IOC_READ | _IOC_WRITE, type, number, sizeof(data))
#define _IOC_DIR(command) ((unsigned)(command) >> 30)
#define _IOC_SIZE(command) ((command) >> 16 & 0x3fff)
#define _IOC_TYPE(command) ((command) >> 8 & 0xff)
#define _IOC_NR(command) ((command) & 0xff)
enum { O_RDONLY, O_WRONLY, O_RDWR, O_ACCMODE, O_TRUNC = 01000, O_APPEND = 02000, O_NONBLOCK = 04000 };
enum { FMODE_READ = 1, FMODE_WRITE };
enum { SEEK_SET, SEEK_CUR, SEEK_END };
enum { S_IWOTH = 02, S_IROTH = 04, S_IWGRP = 020, S_IRGRP = 040, S_IWUSR = 0200, S_IRUSR = 0400, S_IWUGO = 0222,
  S_IRUGO = 0444, S_IFREG = 0100000 };
enum { POLLIN = 1, POLLPRI, POLLOUT = 4, POLLERR = 8, POLLHUP = 16, POLLRDNORM = 64, POLLWRNORM = 256 };
${each('IN PRI OUT ERR HUP RDNORM WRNORM', '#define EPOLL@ POLL@')}
typedef struct poll_table_struct { long __opaque; } poll_table;
void poll_wait(struct file *file, wait_queue_head_t *queue, poll_table *table) {}

struct inode { dev_t i_rdev; struct cdev *i_cdev; void *i_private; };
struct qstr { const unsigned char *name; };
struct dentry { struct qstr d_name; };
const struct dentry __dentry = { { "file" } };
struct path { struct dentry *dentry; };
struct file {
  struct path f_path;
  const struct file_operations *f_op;
  struct inode *f_inode;
  unsigned f_flags;
  fmode_t f_mode;
  loff_t f_pos;
  void *private_data;
};
#define iminor(inode) MINOR((inode)->i_rdev)
#define imajor(inode) MAJOR((inode)->i_rdev)
#define file_inode(file) ((file)->f_inode)
${each('nonseekable_open stream_open', 'int @(struct inode *inode, struct file *file) { return 0; }')}
${each('no_llseek noop_llseek default_llseek seq_lseek', 'loff_t @(struct file *file, loff_t to, int from) { return 0; }')}

// A user pointer that is not a string stands for memory that holds the pointer's own value.
unsigned long copy_from_user(void *to, const void *from, unsigned long size) {
  unsigned long value = (unsigned long)from;
  __k_copy_from_user();
  if (__k_is_memory(from)) strncpy(to, from, size);
  else __k_put_integer(to, size, value);
  return 0;
}
unsigned long copy_to_user(void *to, const void *from, unsigned long size) {
  __k_copy_to_user();
  if (size) __k_read_range(from, size);
  return 0;
}
#define __copy_from_user copy_from_user
#define __copy_to_user copy_to_user
#define put_user(value, to) ((void)(value), (int)copy_to_user(to, NULL, 0))
#define get_user(variable, from)
  ({ typeof(*(from)) __got; copy_from_user(&__got, from, sizeof __got); (variable) = __got; 0; })
#define __put_user put_user
#define __get_user get_user
#define access_ok(...) 1
#define capable(capability) 1
#define clear_user(to, size) copy_to_user(to, NULL, 0)
long strncpy_from_user(char *to, const char *from, long size) { copy_from_user(to, from, size); return strnlen(to, size); }
void *__duplicate_user(__value layout, const void *from, size_t size, size_t zeros) {
  void *copy = (void *)__k_kzalloc(layout, size + zeros, GFP_KERNEL);
  return copy ? (copy_from_user(copy, from, size), copy) : ERR_PTR(-ENOMEM);
}
#define memdup_user(from, size) __duplicate_user(__layout(), from, size, 0)
#define memdup_user_nul(from, size) __duplicate_user(__layout(), from, size, 1)
size_t __advance(loff_t *at, size_t wanted, size_t size) {
  size_t count = *at < size ? min(wanted, size - (size_t)*at) : 0;
  *at += count;
  return count;
}
ssize_t simple_read_from_buffer(void *to, size_t wanted, loff_t *at, const void *from, size_t size) {
  size_t count = __advance(at, wanted, size);
  return count - copy_to_user(to, (char *)from + *at - count, count);
}
ssize_t simple_write_to_buffer(void *to, size_t size, loff_t *at, const void *from, size_t wanted) {
  size_t count = __advance(at, wanted, size);
  return count - copy_from_user((char *)to + *at - count, from, count);
}

enum { __CHARACTER_DEVICE, __MISC_DEVICE, __TREE_FILE };
void __note_owner(void) {
  if (!__mentioned(".owner"))
    __k_assume(__text("an open device holds off the unload, which a real kernel does only with .owner = THIS_MODULE"));
}
#define __add_device(call, name, kind, operations, data, number)
  (__note_owner(), __k_add_device(__text(call), name, (bool)true, __list(kind, operations, data, number)))
#define __remove_device(call, name) ((void)__k_remove_device(__text(call), (__value)(name)))
#define __DYNAMIC_MAJOR 240
int register_chrdev_region(dev_t first, unsigned count, const char *name) { return 0; }
int alloc_chrdev_region(dev_t *first, unsigned minor, unsigned count, const char *name) {
  *first = MKDEV(__DYNAMIC_MAJOR, minor);
  return 0;
}
void unregister_chrdev_region(dev_t first, unsigned count) {}
int register_chrdev(unsigned major, const char *name, const struct file_operations *operations) {
  unsigned given = major ?: __DYNAMIC_MAJOR;
  __add_device("register_chrdev", __format("%u", given), __CHARACTER_DEVICE, operations, 0, MKDEV(given, 0));
  return major ? 0 : __DYNAMIC_MAJOR;
}
void unregister_chrdev(unsigned major, const char *name) { __remove_device("unregister_chrdev", __format("%u", major)); }
struct cdev { struct module *owner; const struct file_operations *ops; dev_t dev; unsigned count; };
void cdev_init(struct cdev *cdev, const struct file_operations *operations) { cdev->ops = operations; }
#define cdev_alloc() ((struct cdev *)__k_kzalloc(__layout("kernel"), sizeof(struct cdev), GFP_KERNEL))
int cdev_add(struct cdev *cdev, dev_t first, unsigned count) {
  if (__mentioned(".dev")) cdev->dev = first;
  __add_device("cdev_add", __format("%p", cdev), __CHARACTER_DEVICE, cdev->ops, cdev, first);
  return 0;
}
void cdev_del(struct cdev *cdev) { (void)cdev->ops; __remove_device("cdev_del", __format("%p", cdev)); }

#define MISC_MAJOR 10
#define MISC_DYNAMIC_MINOR 255
struct miscdevice {
  int minor;
  const char *name;
  const struct file_operations *fops;
  struct device *parent, *this_device;
  const char *nodename;
  umode_t mode;
};
int misc_register(struct miscdevice *misc) {
  __add_device("misc_register", __format("%p", misc), __MISC_DEVICE, misc->fops, misc, MKDEV(MISC_MAJOR, misc->minor));
  return 0;
}
int misc_deregister(struct miscdevice *misc) { __remove_device("misc_deregister", __format("%p", misc)); return 0; }

// Classes and their nodes only make names under /dev.
struct class { void *devnode, *dev_uevent; };
struct device { long __opaque; };
struct class __class;
struct device __device;
struct class *class_create() { return &__class; }
struct device *device_create() { return &__device; }
${each('class_destroy class_unregister device_destroy', 'void @() {}')}

struct seq_operations {
  void *(*start)(struct seq_file *, loff_t *);
  void (*stop)(struct seq_file *, void *);
  void *(*next)(struct seq_file *, void *, loff_t *);
  int (*show)(struct seq_file *, void *);
};
struct seq_file { void *private; size_t count, size; const struct seq_operations *op; int (*__show)(struct seq_file *, void *); };
#define SEQ_START_TOKEN ((void *)1)
int seq_open(struct file *file, const struct seq_operations *operations) {
  struct seq_file *seq_file = file->private_data = kzalloc(sizeof *seq_file, GFP_KERNEL);
  if (!seq_file) return -ENOMEM;
  seq_file->op = operations;
  seq_file->size = PAGE_SIZE;
  return 0;
}
int single_open(struct file *file, int (*show)(struct seq_file *, void *), void *data) {
  if (seq_open(file, NULL)) return -ENOMEM;
  struct seq_file *m = file->private_data;
  m->__show = show;
  m->private = data;
  return 0;
}
${each('seq_release single_release', 'int @(struct inode *inode, struct file *file) { kfree(file->private_data); return 0; }')}
// One read shows the first two records.
ssize_t seq_read(struct file *file, char *to, size_t size, loff_t *at) {
  struct seq_file *m = file->private_data;
  loff_t index = 0;
  if ((*at)++) return 0;
  if (m->__show) return m->__show(m, SEQ_START_TOKEN) ?: m->count;
  void *record = m->op->start(m, &index);
  for (int shown = 0; !IS_ERR_OR_NULL(record) && shown < 2 && m->op->show(m, record) >= 0; shown++)
    record = m->op->next(m, record, &index);
  m->op->stop(m, record);
  return m->count;
}
int __seq_add(struct seq_file *m, __value text) { if (__mentioned(".count")) m->count += __k_put_text(NULL, 0, text); return 0; }
#define seq_printf(m, ...) __seq_add(m, __format(__VA_ARGS__))
#define seq_puts(m, text) seq_printf(m, "%s", text)
#define seq_putc(m, c) seq_printf(m, "%c", c)
`;

export const NEW_FILES = String.raw`
${fileOperations('')}
#define __old_ioctl(operations) ((int (*)())0)
struct proc_ops {
  unsigned long proc_flags;${operations('proc_', 'lseek', 'ioctl')}
};
`;

export const OLD_FILES = String.raw`
${fileOperations('\n  int (*ioctl)(struct inode *, struct file *, unsigned, unsigned long);')}
#define __old_ioctl(operations) (operations)->ioctl
`;
