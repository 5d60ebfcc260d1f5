/* Device numbers, inodes, open files and their operations. */

#define MINORBITS 20
#define MKDEV(major, minor) ((major) << MINORBITS | (minor))
#define MAJOR(number) ((unsigned)(number) >> MINORBITS)
#define MINOR(number) ((unsigned)(number) & 0xfffff)

enum {
  O_RDONLY,
  O_WRONLY,
  O_RDWR,
  O_ACCMODE,
  O_TRUNC = 01000,
  O_APPEND = 02000,
  O_NONBLOCK = 04000
};

enum { FMODE_READ = 1, FMODE_WRITE };
enum { SEEK_SET, SEEK_CUR, SEEK_END };

enum {
  S_IWOTH = 02,
  S_IROTH = 04,
  S_IWGRP = 020,
  S_IRGRP = 040,
  S_IWUSR = 0200,
  S_IRUSR = 0400,
  S_IWUGO = 0222,
  S_IRUGO = 0444,
  S_IFREG = 0100000
};

struct inode {
  dev_t i_rdev;
  struct cdev *i_cdev;
  void *i_private;
};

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
int nonseekable_open(struct inode *inode, struct file *file) { return 0; }
int stream_open(struct inode *inode, struct file *file) { return 0; }
loff_t no_llseek(struct file *file, loff_t to, int from) { return 0; }
loff_t noop_llseek(struct file *file, loff_t to, int from) { return 0; }
loff_t default_llseek(struct file *file, loff_t to, int from) { return 0; }
loff_t seq_lseek(struct file *file, loff_t to, int from) { return 0; }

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
  int (*flush)(struct file *, void *);
#ifdef __LINUX_2_6_31
  int (*ioctl)(struct inode *, struct file *, unsigned, unsigned long);
#endif
  int (*fsync)();
};
