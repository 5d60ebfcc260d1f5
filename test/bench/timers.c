/* Benchmark: one worker per CPU arms either of two pinned timers, twice. Twin: timers.pml. */
#include <linux/completion.h>
#include <linux/timer.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>

#ifndef N
#define N 2
#endif

static struct timer_list timers[2];
static atomic_t inside[2], runs[2];
static DECLARE_COMPLETION(done);

static void handler(struct timer_list *t)
{
	int i = t - timers;

	BUG_ON(atomic_inc_return(&inside[i]) != 1);
	atomic_inc(&runs[i]);
	atomic_dec(&inside[i]);
}

static int worker(void *unused)
{
	for (int k = 0; k < 2; k++)
		mod_timer(&timers[get_random_u32_below(2)], jiffies + 1);
	kthread_complete_and_exit(&done, 0);
}

static int __init bench_init(void)
{
	timer_setup(&timers[0], handler, TIMER_PINNED);
	timer_setup(&timers[1], handler, TIMER_PINNED);
	for (int cpu = 0; cpu < N; cpu++)
		kthread_run_on_cpu(worker, NULL, cpu, "worker/%u");
	return 0;
}

static void __exit bench_exit(void)
{
	for (int cpu = 0; cpu < N; cpu++)
		wait_for_completion(&done);
	del_timer_sync(&timers[0]);
	del_timer_sync(&timers[1]);
	BUG_ON(atomic_read(&inside[0]) + atomic_read(&inside[1]) != 0);
	BUG_ON(atomic_read(&runs[0]) + atomic_read(&runs[1]) > 2 * N);
}

module_init(bench_init);
module_exit(bench_exit);
MODULE_LICENSE("Dual MIT/GPL");
