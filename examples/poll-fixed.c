#include <linux/module.h>
#include <linux/slab.h>
#include <linux/timer.h>

static struct device_state { int polls; } *dev;
static struct timer_list timer;

static void poll(struct timer_list *t)
{
	dev->polls++;
}

static int __init poll_init(void)
{
	dev = kzalloc(sizeof(*dev), GFP_KERNEL);
	if (!dev)
		return -ENOMEM;
	timer_setup(&timer, poll, 0);
	mod_timer(&timer, jiffies + HZ);
	return 0;
}

static void __exit poll_exit(void)
{
	del_timer_sync(&timer);
	kfree(dev);
}

module_init(poll_init);
module_exit(poll_exit);
MODULE_LICENSE("Dual MIT/GPL");
