#include <linux/module.h>

struct d {
  int a, b;
  struct timer_list t;
};

static struct d *dev;

static void tick(unsigned long t) {
  mod_timer(&dev->t, jiffies + 1);
  dev->a = 1;
  mod_timer(&dev->t, jiffies + 1);
  dev->b = 1;
}

static int __init m_init(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  if (!dev) return -ENOMEM;
  init_timer(&dev->t);
  dev->t.function = tick;
  dev->t.data = (unsigned long)dev;
  dev->t.expires = jiffies + HZ;
  add_timer(&dev->t);
  return 0;
}

static void __exit m_exit(void) {
  del_timer(&dev->t);
  kfree(dev);
}

module_init(m_init);
module_exit(m_exit);
MODULE_LICENSE("GPL");
