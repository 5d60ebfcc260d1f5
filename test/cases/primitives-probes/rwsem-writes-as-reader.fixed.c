#include <linux/module.h>
#include <linux/rwsem.h>
#include <linux/workqueue.h>

static DECLARE_RWSEM(table_lock);
static int lookups;

static void lookup(struct work_struct *work)
{
	down_write(&table_lock);
	lookups++;
	downgrade_write(&table_lock);
	up_read(&table_lock);
}
static DECLARE_WORK(other, lookup);

static int __init probe_init(void)
{
	schedule_work(&other);
	lookup(NULL);
	return 0;
}

static void __exit probe_exit(void)
{
	flush_work(&other);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
