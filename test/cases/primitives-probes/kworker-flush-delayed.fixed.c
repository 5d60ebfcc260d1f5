#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/module.h>

static struct kthread_worker *worker;
static struct kthread_delayed_work commit;

static void commit_fn(struct kthread_work *work)
{
}

static int __init probe_init(void)
{
	worker = kthread_create_worker(0, "commit");
	if (IS_ERR(worker))
		return PTR_ERR(worker);
	kthread_init_delayed_work(&commit, commit_fn);
	kthread_queue_delayed_work(worker, &commit, HZ);
	return 0;
}

static void __exit probe_exit(void)
{
	kthread_mod_delayed_work(worker, &commit, 0);
	kthread_flush_work(&commit.work);
	kthread_destroy_worker(worker);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
