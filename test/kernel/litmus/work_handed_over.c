// SPDX-License-Identifier: GPL-2.0 OR MIT
/*
 * An item that is queued while it sleeps is handed to its own worker, which
 * runs it next even though another worker of the pool is runnable by then.
 */
#include <linux/atomic.h>
#include <linux/completion.h>
#include <linux/delay.h>
#include <linux/module.h>
#include <linux/workqueue.h>

static DECLARE_COMPLETION(asleep);
static DECLARE_COMPLETION(wake_other);
static DECLARE_COMPLETION(wake_twice);
static atomic_t runs = ATOMIC_INIT(0);
static int seen;

static void other_fn(struct work_struct *work)
{
	wait_for_completion(&wake_other);
	complete(&wake_twice);
	udelay(4000);
	seen = atomic_read(&runs);
}
static DECLARE_WORK(other, other_fn);

static void twice_fn(struct work_struct *work)
{
	if (atomic_inc_return(&runs) == 2)
		return;
	complete(&asleep);
	wait_for_completion(&wake_twice);
}
static DECLARE_WORK(twice, twice_fn);

static int __init start(void)
{
	schedule_work_on(1, &other);
	schedule_work_on(1, &twice);
	wait_for_completion(&asleep);
	schedule_work_on(1, &twice);
	msleep(5);
	complete(&wake_other);
	flush_work(&other);
	flush_work(&twice);
	pr_info("RESULT: runs=%d\n", seen);
	return 0;
}

static void __exit stop(void)
{
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("A work item handed to the worker that runs it");
MODULE_LICENSE("Dual MIT/GPL");
