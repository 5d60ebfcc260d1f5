#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

struct pump {
	struct hrtimer timer;
	struct work_struct work;
	spinlock_t lock;
	bool stopping;
};

static struct pump *pump;

static enum hrtimer_restart pump_due(struct hrtimer *t)
{
	schedule_work(&container_of(t, struct pump, timer)->work);
	return HRTIMER_NORESTART;
}

static void pump_run(struct work_struct *work)
{
	struct pump *p = container_of(work, struct pump, work);

	spin_lock(&p->lock);
	if (!p->stopping)
		hrtimer_start(&p->timer, ms_to_ktime(2), HRTIMER_MODE_REL_SOFT);
	spin_unlock(&p->lock);
}

static int __init probe_init(void)
{
	pump = kzalloc(sizeof(*pump), GFP_KERNEL);
	if (!pump)
		return -ENOMEM;
	spin_lock_init(&pump->lock);
	INIT_WORK(&pump->work, pump_run);
	hrtimer_init(&pump->timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_SOFT);
	pump->timer.function = pump_due;
	schedule_work(&pump->work);
	return 0;
}

static void __exit probe_exit(void)
{
	spin_lock(&pump->lock);
	pump->stopping = true;
	spin_unlock(&pump->lock);
	hrtimer_cancel(&pump->timer);
	cancel_work_sync(&pump->work);
	kfree(pump);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
