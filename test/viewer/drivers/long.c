#include <linux/interrupt.h>
#include <linux/module.h>

static atomic_t runs;

static void count(struct tasklet_struct *unused)
{
	atomic_inc(&runs);
}

static DECLARE_TASKLET(counter, count);

static int __init long_init(void)
{
	for (int round = 0; round < 300; round++) {
		local_bh_disable();
		tasklet_schedule(&counter);
		local_bh_enable();
		pr_info("round %d\n", round);
	}
	return 0;
}

module_init(long_init);
MODULE_LICENSE("GPL");
