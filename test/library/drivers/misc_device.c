#include <linux/module.h>

struct d {
  int a, b;
  struct timer_list t;
};

static struct d *dev;

static int op(struct inode *i, struct file *f) {
  f->private_data = dev;
  return 0;
}

static int rel(struct inode *i, struct file *f) {
  return 0;
}

static ssize_t wr(struct file *f, const char __user *b, size_t n, loff_t *o) {
  char k[8];
  int v = 0;
  mod_timer(&dev->t, jiffies + 1);
  if (v != 77) kmalloc(4, GFP_KERNEL);
  return n;
}

static long io(struct file *f, unsigned c, unsigned long a) {
  switch (c) {
    case 1: return 0;
    case 2: kfree(dev);
    return 0;
  }
  return -ENOTTY;
}

static const struct file_operations fops = { .owner = THIS_MODULE, .open = op, .release = rel, .write = wr, .unlocked_ioctl = io };
static struct miscdevice md = { .minor = MISC_DYNAMIC_MINOR, .name = "m", .fops = &fops };

static void tick(struct timer_list *t) {
  dev->a = 1;
  dev->b = 1;
}

static int __init m_init(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  if (!dev) return -ENOMEM;
  misc_register(&md);
  timer_setup(&dev->t, tick, 0);
  mod_timer(&dev->t, jiffies + HZ);
  return 0;
}

static void __exit m_exit(void) {
  del_timer(&dev->t);
  misc_deregister(&md);
  kfree(dev);
}

module_init(m_init);
module_exit(m_exit);
MODULE_LICENSE("GPL");
