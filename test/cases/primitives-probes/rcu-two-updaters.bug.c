#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/rcupdate.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

struct config {
	int rate;
	struct rcu_head rcu;
};

static struct config __rcu *config;
static DEFINE_MUTEX(update_lock);

static void replace(struct config *fresh)
{
	struct config *old;

	old = rcu_access_pointer(config);
	rcu_assign_pointer(config, fresh);
	if (old)
		kfree_rcu(old, rcu);
}

static void reset(struct work_struct *work)
{
	replace(NULL);
}
static DECLARE_WORK(resetter, reset);

static int __init probe_init(void)
{
	replace(kzalloc(sizeof(struct config), GFP_KERNEL));
	schedule_work(&resetter);
	return 0;
}

static void __exit probe_exit(void)
{
	replace(NULL);
	flush_work(&resetter);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
