#include <linux/module.h>

struct d {
  int a, b;
  struct timer_list t;
};

static struct d *dev;
static void *v, *w, *x;
static struct kmem_cache *c;

static void tick(struct timer_list *t) {
  dev->a = 1;
  dev->b = 1;
}

static int __init m_init(void) {
  dev = kzalloc(sizeof(*dev), GFP_KERNEL);
  if (!dev) return -ENOMEM;
  v = vmalloc(10);
  w = kstrdup("a", GFP_KERNEL);
  c = kmem_cache_create("c", 8, 0, 0, NULL);
  x = kmem_cache_alloc(c, GFP_KERNEL);
  timer_setup(&dev->t, tick, 0);
  mod_timer(&dev->t, jiffies + HZ);
  return 0;
}

static void __exit m_exit(void) {
  del_timer(&dev->t);
  vfree(v);
  kfree(w);
  kmem_cache_free(c, x);
  kmem_cache_destroy(c);
  kfree(dev);
}

module_init(m_init);
module_exit(m_exit);
MODULE_LICENSE("GPL");
