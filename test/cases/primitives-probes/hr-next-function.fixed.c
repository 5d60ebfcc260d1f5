#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/module.h>

static struct hrtimer pulse;

static enum hrtimer_restart pulse_end(struct hrtimer *t)
{
	udelay(1);
	return HRTIMER_NORESTART;
}

static enum hrtimer_restart pulse_begin(struct hrtimer *t)
{
	t->function = pulse_end;
	hrtimer_add_expires_ns(t, 500);
	return HRTIMER_RESTART;
}

static int __init probe_init(void)
{
	hrtimer_init(&pulse, CLOCK_REALTIME, HRTIMER_MODE_ABS);
	pulse.function = pulse_begin;
	hrtimer_start(&pulse, ktime_add_us(ktime_get_real(), 10), HRTIMER_MODE_ABS);
	return 0;
}

static void __exit probe_exit(void)
{
	hrtimer_cancel(&pulse);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
