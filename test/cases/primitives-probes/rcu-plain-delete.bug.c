#include <linux/module.h>
#include <linux/rculist.h>
#include <linux/slab.h>
#include <linux/timer.h>

struct peer {
	struct list_head node;
	int id;
};

static LIST_HEAD(peers);
static int sum;

static void scan(struct timer_list *unused)
{
	struct peer *peer;

	list_for_each_entry_rcu(peer, &peers, node)
		sum += peer->id;
}
static DEFINE_TIMER(scanner, scan);

static int __init probe_init(void)
{
	struct peer *peer = kzalloc(sizeof(*peer), GFP_KERNEL);

	if (!peer)
		return -ENOMEM;
	list_add_tail_rcu(&peer->node, &peers);
	mod_timer(&scanner, jiffies + 1);
	list_del(&peer->node);
	synchronize_rcu();
	kfree(peer);
	return 0;
}

static void __exit probe_exit(void)
{
	del_timer_sync(&scanner);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
