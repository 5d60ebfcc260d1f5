#include <linux/hrtimer.h>
#include <linux/module.h>

static struct hrtimer tick;

static enum hrtimer_restart tick_fn(struct hrtimer *t)
{
	hrtimer_forward(t, hrtimer_cb_get_time(t), ms_to_ktime(1));
	return HRTIMER_RESTART;
}

static int __init probe_init(void)
{
	hrtimer_setup(&tick, tick_fn, CLOCK_MONOTONIC, HRTIMER_MODE_ABS);
	hrtimer_start(&tick, ktime_add_ms(ktime_get(), 1), HRTIMER_MODE_ABS);
	return 0;
}

static void __exit probe_exit(void)
{
	hrtimer_cancel(&tick);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
