/* Device numbers, inodes, open files and their operations. */

#define MINORBITS 20
#define MINORMASK 0xfffffu
#define MKDEV(major, minor) ((major) << MINORBITS | (minor))
#define MAJOR(number) ((unsigned)(number) >> MINORBITS)
#define MINOR(number) ((unsigned)(number) & MINORMASK)

enum {
  O_RDONLY,
  O_WRONLY,
  O_RDWR,
  O_ACCMODE,
  O_EXCL = 0200,
  O_TRUNC = 01000,
  O_APPEND = 02000,
  O_NONBLOCK = 04000,
  O_NDELAY = 04000,
  FASYNC = 020000
};

enum { FMODE_READ = 1, FMODE_WRITE };
enum { SEEK_SET, SEEK_CUR, SEEK_END };

enum {
  S_IXOTH = 01,
  S_IWOTH = 02,
  S_IROTH = 04,
  S_IRWXO = 07,
  S_IXGRP = 010,
  S_IWGRP = 020,
  S_IRGRP = 040,
  S_IRWXG = 070,
  S_IXUSR = 0100,
  S_IWUSR = 0200,
  S_IRUSR = 0400,
  S_IRWXU = 0700,
  S_IXUGO = 0111,
  S_IWUGO = 0222,
  S_IRUGO = 0444,
  S_IRWXUGO = 0777,
  S_IFDIR = 040000,
  S_IFREG = 0100000
};

struct inode {
  dev_t i_rdev;
  struct cdev *i_cdev;
  void *i_private;
};

struct qstr { const unsigned char *name; };

struct dentry {
  const char *__path;
  struct qstr d_name;
};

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

unsigned iminor(const struct inode *inode) { return MINOR(inode->i_rdev); }
unsigned imajor(const struct inode *inode) { return MAJOR(inode->i_rdev); }
#define file_inode(file) ((file)->f_inode)

int simple_open(struct inode *inode, struct file *file) {
  if (inode->i_private) file->private_data = inode->i_private;
  return 0;
}

int nonseekable_open(struct inode *inode, struct file *file) {
  __poke(__session_of(file)->unseekable, true);
  return 0;
}

int stream_open(struct inode *inode, struct file *file) { return nonseekable_open(inode, file); }

loff_t fixed_size_llseek(struct file *file, loff_t to, int from, loff_t size) {
  to += from == SEEK_CUR ? file->f_pos : from == SEEK_END ? size : 0;
  return to < 0 || to > size ? -EINVAL : (file->f_pos = to);
}

loff_t default_llseek(struct file *file, loff_t to, int from) {
  to += from == SEEK_CUR ? file->f_pos : 0;
  return to < 0 ? -EINVAL : (file->f_pos = to);
}

loff_t generic_file_llseek(struct file *file, loff_t to, int from) {
  return default_llseek(file, to, from);
}

loff_t no_llseek(struct file *file, loff_t to, int from) { return -ESPIPE; }
loff_t noop_llseek(struct file *file, loff_t to, int from) { return file->f_pos; }

long compat_ptr_ioctl(struct file *file, unsigned command, unsigned long argument) {
  return file->f_op->unlocked_ioctl(file, command, argument);
}

#define compat_ptr(address) ((void *)(unsigned long)(address))

// The list says only whether a file is on it. No process asks for the signal.
struct fasync_struct { long __opaque; };

int fasync_helper(int descriptor, struct file *file, int on, struct fasync_struct **list) {
  if (on && __may_fail("fasync_helper")) return -ENOMEM;
  void *first = (void *)__k_inspect(list, sizeof *list);
  unsigned flags = __peek(file->f_flags);
  if (!on == !(flags & FASYNC)) return 0;
  __poke(file->f_flags, flags ^ FASYNC);
  if (on || first == file) __k_overwrite(list, sizeof *list, on ? file : NULL);
  return 1;
}

void kill_fasync(struct fasync_struct **list, int signal, int band) { (void)__peek(*list); }
enum { POLL_IN = 1, POLL_OUT, POLL_MSG, POLL_ERR, POLL_PRI, POLL_HUP };

typedef void *fl_owner_t;

struct file_operations {
  struct module *owner;
  loff_t (*llseek)(struct file *, loff_t, int);
  ssize_t (*read)(struct file *, char *, size_t, loff_t *);
  ssize_t (*write)(struct file *, const char *, size_t, loff_t *);
  __poll_t (*poll)(struct file *, struct poll_table_struct *);
  long (*unlocked_ioctl)(struct file *, unsigned, unsigned long);
  long (*compat_ioctl)(struct file *, unsigned, unsigned long);
  int (*mmap)(struct file *, struct vm_area_struct *);
  int (*open)(struct inode *, struct file *);
  int (*release)(struct inode *, struct file *);
  unsigned long (*get_unmapped_area)();
  int (*flush)(struct file *, fl_owner_t);
#ifdef __LINUX_2_6_31
  int (*ioctl)(struct inode *, struct file *, unsigned, unsigned long);
#endif
  int (*fsync)();
  int (*fasync)(int, struct file *, int);
  ssize_t (*read_iter)(struct kiocb *, struct iov_iter *);
  ssize_t (*write_iter)(struct kiocb *, struct iov_iter *);
};
