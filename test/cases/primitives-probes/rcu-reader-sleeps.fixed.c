#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/rcupdate.h>
#include <linux/spinlock.h>

static DEFINE_SPINLOCK(lock);

static int __init probe_init(void)
{
	rcu_read_lock();
	spin_lock(&lock);
	spin_unlock(&lock);
	rcu_read_unlock();
	return 0;
}

static void __exit probe_exit(void)
{

}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
