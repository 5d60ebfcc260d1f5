#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/module.h>

static struct kthread_worker *worker;

static void poll_fn(struct kthread_work *work)
{
}
static DEFINE_KTHREAD_DELAYED_WORK(poll, poll_fn);

static int __init probe_init(void)
{
	worker = kthread_create_worker(0, "poll/%d", 0);
	if (IS_ERR(worker))
		return PTR_ERR(worker);
	kthread_queue_delayed_work(worker, &poll, 0);
	return 0;
}

static void __exit probe_exit(void)
{
	kthread_cancel_delayed_work_sync(&poll);
	kthread_destroy_worker(worker);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
