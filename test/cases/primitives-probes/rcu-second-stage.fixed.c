#include <linux/module.h>
#include <linux/rcupdate.h>

static struct rcu_head head;

static void second(struct rcu_head *h)
{
}

static void first(struct rcu_head *h)
{
	call_rcu(h, second);
}

static int __init probe_init(void)
{
	call_rcu(&head, first);
	return 0;
}

static void __exit probe_exit(void)
{
	rcu_barrier();
	rcu_barrier();
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
