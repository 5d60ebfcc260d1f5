// SPDX-License-Identifier: GPL-2.0 OR MIT
/* kthread_stop() ends an interruptible wait, as a signal would. */
#include <linux/completion.h>
#include <linux/err.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/sched/signal.h>
#include <linux/semaphore.h>

static DECLARE_COMPLETION(started);
static DECLARE_COMPLETION(never);
static struct semaphore empty;
static int downed, waited;

static int sleeper(void *unused)
{
	complete(&started);
	downed = down_interruptible(&empty);
	waited = wait_for_completion_interruptible(&never);
	return 0;
}

static int __init start(void)
{
	struct task_struct *task;

	sema_init(&empty, 0);
	task = kthread_run(sleeper, NULL, "sleeper");
	if (IS_ERR(task))
		return PTR_ERR(task);
	wait_for_completion(&started);
	kthread_stop(task);
	pr_info("RESULT: down=%d wait=%d\n", downed, waited);
	return 0;
}

static void __exit stop(void)
{
}

module_init(start);
module_exit(stop);
MODULE_DESCRIPTION("Stopping a thread in an interruptible wait");
MODULE_LICENSE("Dual MIT/GPL");
