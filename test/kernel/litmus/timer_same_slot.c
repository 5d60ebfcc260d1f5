// SPDX-License-Identifier: GPL-2.0 OR MIT
/* mod_timer() leaves a pending timer on its CPU if the new expiry falls in the same slot. */
#include <linux/completion.h>
#include <linux/jiffies.h>
#include <linux/module.h>
#include <linux/smp.h>
#include <linux/timer.h>
#include <linux/workqueue.h>

static DECLARE_COMPLETION(done);
static int pending, cpu;

static void fire(struct timer_list *t)
{
	cpu = smp_processor_id();
	complete(&done);
}
static DEFINE_TIMER(timer, fire);

static void move_fn(struct work_struct *work)
{
	timer.expires = jiffies + 70;
	add_timer_on(&timer, 1);
	pending = mod_timer_pending(&timer, jiffies + 71);
}
static DECLARE_WORK(move, move_fn);

static int __init start(void)
{
	schedule_work_on(0, &move);
	flush_work(&move);
	wait_for_completion(&done);
	del_timer_sync(&timer);
	pr_info("RESULT: pending=%d cpu=%d\n", pending, cpu);
	return 0;
}

static void __exit stop(void)
{
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("A small change to a pinned timer");
MODULE_LICENSE("Dual MIT/GPL");
