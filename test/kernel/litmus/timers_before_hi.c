// SPDX-License-Identifier: GPL-2.0 OR MIT
/* A high-priority tasklet that one timer schedules can wait for another timer of the same pass. */
#include <linux/completion.h>
#include <linux/interrupt.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/timer.h>

static DECLARE_COMPLETION(done);
static int fired, seen;

static void urgent_fn(struct tasklet_struct *t)
{
	seen = fired;
	complete(&done);
}
static DECLARE_TASKLET(urgent, urgent_fn);

static void fire(struct timer_list *t)
{
	if (++fired == 1)
		tasklet_hi_schedule(&urgent);
}
static DEFINE_TIMER(one, fire);
static DEFINE_TIMER(two, fire);

static int __init start(void)
{
	one.expires = two.expires = jiffies + 1;
	add_timer_on(&one, 1);
	add_timer_on(&two, 1);
	wait_for_completion(&done);
	del_timer_sync(&one);
	del_timer_sync(&two);
	tasklet_kill(&urgent);
	pr_info("RESULT: timers=%d\n", seen);
	return 0;
}

static void __exit stop(void)
{
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("Two timers and a high-priority tasklet");
MODULE_LICENSE("Dual MIT/GPL");
