#include <linux/irq_work.h>
#include <linux/module.h>
#include <linux/slab.h>

struct event {
	struct irq_work work;
	int seen;
};

static struct event *event;

static void deliver(struct irq_work *work)
{
	struct event *e = container_of(work, struct event, work);

	e->seen = 1;
}

static int __init probe_init(void)
{
	event = kzalloc(sizeof(*event), GFP_KERNEL);
	if (!event)
		return -ENOMEM;
	event->work = IRQ_WORK_INIT_HARD(deliver);
	irq_work_queue(&event->work);
	return 0;
}

static void __exit probe_exit(void)
{
	irq_work_sync(&event->work);
	kfree(event);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
