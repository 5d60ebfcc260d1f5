#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/slab.h>

struct pump {
	struct kthread_worker worker;
	struct kthread_delayed_work work;
	struct task_struct *task;
};

static struct pump *pump;

static void pump_fn(struct kthread_work *work)
{
	struct pump *p = container_of(work, struct pump, work.work);

	kthread_queue_delayed_work(&p->worker, &p->work, HZ);
}

static int __init probe_init(void)
{
	pump = kzalloc(sizeof(*pump), GFP_KERNEL);
	if (!pump)
		return -ENOMEM;
	kthread_init_worker(&pump->worker);
	kthread_init_delayed_work(&pump->work, pump_fn);
	pump->task = kthread_run(kthread_worker_fn, &pump->worker, "pump");
	if (IS_ERR(pump->task)) {
		kfree(pump);
		return -ENOMEM;
	}
	kthread_queue_work(&pump->worker, &pump->work.work);
	return 0;
}

static void __exit probe_exit(void)
{
	kthread_cancel_delayed_work_sync(&pump->work);
	kthread_stop(pump->task);
	kfree(pump);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
