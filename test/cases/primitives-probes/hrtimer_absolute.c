#include <linux/completion.h>
#include <linux/hrtimer.h>
#include <linux/module.h>
#include <linux/sched.h>

static DECLARE_COMPLETION(fired);
static struct hrtimer timer;
static int early;

static enum hrtimer_restart ring(struct hrtimer *t)
{
	early = ktime_before(hrtimer_cb_get_time(t), hrtimer_get_expires(t));
	complete(&fired);
	return HRTIMER_NORESTART;
}

static int __init probe_init(void)
{
	ktime_t when = ktime_add_ms(ktime_get_real(), 10), nap = ns_to_ktime(50000);
	int kept, slept;

	hrtimer_init(&timer, CLOCK_REALTIME, HRTIMER_MODE_ABS);
	timer.function = ring;
	hrtimer_set_expires(&timer, when);
	hrtimer_start_expires(&timer, HRTIMER_MODE_ABS);
	wait_for_completion(&fired);
	hrtimer_cancel(&timer);
	kept = hrtimer_get_expires(&timer) == when;

	hrtimer_start_range_ns(&timer, KTIME_MAX, 0, HRTIMER_MODE_ABS);
	set_current_state(TASK_UNINTERRUPTIBLE);
	slept = schedule_hrtimeout(&nap, HRTIMER_MODE_REL);
	pr_info("RESULT: kept=%d early=%d slept=%d never=%d\n", kept, early, slept,
		hrtimer_cancel(&timer));
	return 0;
}

static void __exit probe_exit(void)
{

}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
