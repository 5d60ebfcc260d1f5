#include <linux/module.h>
#include <linux/rculist.h>
#include <linux/slab.h>
#include <linux/workqueue.h>

struct rule {
	int port;
	struct hlist_node node;
	struct rcu_head rcu;
};

static HLIST_HEAD(rules);
static int hits;

static void match(struct work_struct *work)
{
	struct rule *rule;

	rcu_read_lock();
	hlist_for_each_entry_rcu(rule, &rules, node)
		if (rule->port == 80)
			break;
	rcu_read_unlock();
	if (rule)
		hits += rule->port;
}
static DECLARE_WORK(matcher, match);

static int __init probe_init(void)
{
	struct rule *rule = kzalloc(sizeof(*rule), GFP_KERNEL);

	if (!rule)
		return -ENOMEM;
	schedule_work(&matcher);
	rule->port = 80;
	hlist_add_head_rcu(&rule->node, &rules);
	hlist_del_rcu(&rule->node);
	kfree_rcu(rule, rcu);
	return 0;
}

static void __exit probe_exit(void)
{
	flush_work(&matcher);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
