#include <linux/module.h>

struct d {
  int a, b;
  struct timer_list t;
};

static struct d *dev;
static int n = 1;
module_param(n, int, 0644);

static void tick(struct timer_list *t) {
  dev->a = 1;
  dev->b = 1;
}

static int __init m_init(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  if (!dev) return -ENOMEM;
  dev->a = n;
  timer_setup(&dev->t, tick, 0);
  mod_timer(&dev->t, jiffies + HZ);
  return 0;
}

static void __exit m_exit(void) {
  del_timer(&dev->t);
  kfree(dev);
}

module_init(m_init);
module_exit(m_exit);
MODULE_LICENSE("GPL");
