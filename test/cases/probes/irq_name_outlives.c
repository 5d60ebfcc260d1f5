#include <linux/module.h>
#include <linux/interrupt.h>
#include <linux/slab.h>

static char *name;
static irqreturn_t isr(int irq, void *id) { return IRQ_HANDLED; }

static int __init demo_init(void)
{
	name = kstrdup("d", GFP_KERNEL);
	if (request_irq(5, isr, 0, name, NULL))
		return -EBUSY;
	return 0;
}

static void __exit demo_exit(void)
{
	free_irq(5, NULL);
	kfree(name);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
