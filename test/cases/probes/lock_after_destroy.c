#include <linux/module.h>
#include <linux/mutex.h>

static struct mutex lock;

static int __init demo_init(void)
{
	mutex_init(&lock);
	return 0;
}

static void __exit demo_exit(void)
{
	mutex_destroy(&lock);
	mutex_lock(&lock);
	mutex_unlock(&lock);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
