#include <linux/cleanup.h>
#include <linux/hashtable.h>
#include <linux/module.h>
#include <linux/rculist.h>

struct item {
	int key;
	struct hlist_node chain;
	struct list_head list;
};

static struct item items[] = { { 0 }, { 1 }, { 2 }, { 3 }, { 4 }, { 5 }, { 7 }, { 8 } };
static HLIST_HEAD(chain);
static LIST_HEAD(list);
static DEFINE_HASHTABLE(table, 1);

static int __init probe_init(void)
{
	int bucket, in_chain = 0, after = 0, in_list = 0, hashed = 0, all = 0;
	struct item *it;

	hlist_add_head_rcu(&items[1].chain, &chain);
	hlist_add_tail_rcu(&items[2].chain, &chain);
	hlist_add_before_rcu(&items[3].chain, &items[1].chain);
	hlist_add_behind_rcu(&items[4].chain, &items[2].chain);
	hlist_add_head_rcu(&items[0].chain, &chain);
	hlist_replace_rcu(&items[1].chain, &items[5].chain);
	hlist_del_init_rcu(&items[0].chain);
	list_add_rcu(&items[1].list, &list);
	list_add_rcu(&items[4].list, &list);
	list_replace_rcu(&items[4].list, &items[2].list);
	hash_add_rcu(table, &items[6].chain, 7);
	hash_add_rcu(table, &items[7].chain, 8);

	guard(rcu)();
	hlist_for_each_entry_rcu(it, &chain, chain)
		in_chain = 10 * in_chain + it->key;
	it = &items[3];
	hlist_for_each_entry_continue_rcu(it, chain)
		after = 10 * after + it->key;
	list_for_each_entry_rcu(it, &list, list, true)
		in_list = 10 * in_list + it->key;
	list_add_tail_rcu(&items[3].list, &list);
	hash_for_each_possible_rcu(table, it, chain, 7)
		hashed += it->key == 7 ? 7 : 0;
	hash_for_each_rcu(table, bucket, it, chain)
		all += it->key;
	pr_info("RESULT: chain=%d after=%d list=%d next=%d first=%d hashed=%d all=%d\n",
		in_chain, after, in_list,
		list_next_or_null_rcu(&list, &items[1].list, struct item, list)->key,
		list_first_or_null_rcu(&list, struct item, list)->key, hashed, all);
	return 0;
}

static void __exit probe_exit(void)
{

}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
