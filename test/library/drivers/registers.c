#include <linux/module.h>

struct d {
  int a, b;
  struct timer_list t;
};

static struct d *dev;
static void __iomem *r;

static void tick(struct timer_list *t) {
  if (readl(r + 4) & 1) writel(0, r);
  dev->a = 1;
  if (readl(r + 4) & 1) writel(0, r);
  dev->b = 1;
}

static int __init m_init(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  if (!dev) return -ENOMEM;
  r = ioremap(0x1000, 64);
  writel(1, r);
  timer_setup(&dev->t, tick, 0);
  mod_timer(&dev->t, jiffies + HZ);
  return 0;
}

static void __exit m_exit(void) {
  del_timer(&dev->t);
  iounmap(r);
  kfree(dev);
}

module_init(m_init);
module_exit(m_exit);
MODULE_LICENSE("GPL");
