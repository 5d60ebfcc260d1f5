#include <linux/completion.h>
#include <linux/hrtimer.h>
#include <linux/module.h>

static DECLARE_COMPLETION(settled);

static enum hrtimer_restart settle_fn(struct hrtimer *t)
{
	complete(&settled);
	return HRTIMER_NORESTART;
}

static int __init probe_init(void)
{
	struct hrtimer settle;

	hrtimer_init_on_stack(&settle, CLOCK_MONOTONIC, HRTIMER_MODE_REL);
	settle.function = settle_fn;
	hrtimer_start(&settle, ktime_set(0, 1000), HRTIMER_MODE_REL);
	wait_for_completion_timeout(&settled, HZ);
	hrtimer_cancel(&settle);
	destroy_hrtimer_on_stack(&settle);
	return 0;
}

static void __exit probe_exit(void)
{

}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
