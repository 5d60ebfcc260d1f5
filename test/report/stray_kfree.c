#include <linux/module.h>
#include <linux/slab.h>
#include <linux/timer.h>
#include <linux/workqueue.h>

struct meter {
  int samples, total;
  struct timer_list timer;
  struct work_struct work;
};

static struct meter *meter;
static int busy;

static void sample(struct timer_list *timer) {
  busy = 1;
  meter->samples++;
  schedule_work(&meter->work);
}

static void report(struct work_struct *work) {
  meter->total += 10;
  kfree(meter); /* The stray one. */
}

static int __init meter_init(void) {
  meter = kzalloc(sizeof(*meter), GFP_KERNEL);
  if (!meter) return -ENOMEM;
  INIT_WORK(&meter->work, report);
  timer_setup(&meter->timer, sample, 0);
  mod_timer(&meter->timer, jiffies + HZ);
  busy = 0; /* A harmless race, with a shorter schedule. */
  schedule_work(&meter->work);
  return 0;
}

static void __exit meter_exit(void) {
  timer_shutdown_sync(&meter->timer);
  cancel_work_sync(&meter->work);
  pr_info("%d\n", meter->total);
  kfree(meter);
}

module_init(meter_init);
module_exit(meter_exit);
MODULE_LICENSE("GPL");
