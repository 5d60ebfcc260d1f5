/* Benchmark: one worker per CPU queues either of two work items, twice. Twin: works.pml. */
#include <linux/completion.h>
#include <linux/workqueue.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/random.h>

#ifndef N
#define N 2
#endif

static struct work_struct works[2];
static atomic_t inside[2], runs[2];
static DECLARE_COMPLETION(done);

static void handler(struct work_struct *t)
{
	int i = t - works;

	BUG_ON(atomic_inc_return(&inside[i]) != 1);
	atomic_inc(&runs[i]);
	atomic_dec(&inside[i]);
}

static int worker(void *unused)
{
	for (int k = 0; k < 2; k++)
		schedule_work(&works[get_random_u32_below(2)]);
	kthread_complete_and_exit(&done, 0);
}

static int __init bench_init(void)
{
	INIT_WORK(&works[0], handler);
	INIT_WORK(&works[1], handler);
	for (int cpu = 0; cpu < N; cpu++)
		kthread_run_on_cpu(worker, NULL, cpu, "worker/%u");
	return 0;
}

static void __exit bench_exit(void)
{
	for (int cpu = 0; cpu < N; cpu++)
		wait_for_completion(&done);
	flush_work(&works[0]);
	flush_work(&works[1]);
	BUG_ON(atomic_read(&runs[0]) + atomic_read(&runs[1]) == 0);
}

module_init(bench_init);
module_exit(bench_exit);
MODULE_LICENSE("Dual MIT/GPL");
