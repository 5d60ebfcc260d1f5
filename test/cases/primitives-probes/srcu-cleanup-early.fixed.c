#include <linux/delay.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/srcu.h>
#include <linux/workqueue.h>

struct hook {
	int calls;
	struct rcu_head rcu;
};

static struct hook __rcu *hook;
static struct srcu_struct hooks;

static void notify(struct work_struct *work)
{
	int index = srcu_read_lock(&hooks);
	struct hook *h = srcu_dereference(hook, &hooks);

	if (h) {
		msleep(1);
		h->calls++;
	}
	srcu_read_unlock(&hooks, index);
}
static DECLARE_WORK(notifier, notify);

static void reclaim(struct rcu_head *head)
{
	kfree(container_of(head, struct hook, rcu));
}

static int __init probe_init(void)
{
	int error = init_srcu_struct(&hooks);

	if (error)
		return error;
	rcu_assign_pointer(hook, kzalloc(sizeof(struct hook), GFP_KERNEL));
	schedule_work(&notifier);
	return 0;
}

static void __exit probe_exit(void)
{
	struct hook *old = rcu_replace_pointer(hook, NULL, true);

	if (old)
		call_srcu(&hooks, &old->rcu, reclaim);
	flush_work(&notifier);
	srcu_barrier(&hooks);
	cleanup_srcu_struct(&hooks);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
