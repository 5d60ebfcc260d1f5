#include <linux/module.h>
#include <linux/rwsem.h>
#include <linux/workqueue.h>

static DECLARE_RWSEM(sem);
static void run(struct work_struct *w) { down_read(&sem); }
static DECLARE_WORK(work, run);

static int __init demo_init(void)
{
	schedule_work(&work);
	return 0;
}

static void __exit demo_exit(void)
{
	cancel_work_sync(&work);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
