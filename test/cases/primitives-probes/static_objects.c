#include <linux/err.h>
#include <linux/irq_work.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/sched.h>
#include <linux/seqlock.h>
#include <linux/smp.h>
#include <linux/srcu.h>

static struct kthread_worker *worker;
static int cpu, own, passes;
DEFINE_STATIC_SRCU(domain);
static DEFINE_SEQLOCK(lock);

static void in_thread(struct kthread_work *work)
{
	cpu = smp_processor_id();
	own = current == worker->task;
}
static DEFINE_KTHREAD_WORK(item, in_thread);

static void in_irq_work(struct irq_work *work)
{
	kthread_queue_work(worker, &item);
}
static DEFINE_IRQ_WORK(kick, in_irq_work);

static int __init probe_init(void)
{
	int index, pass = 0;

	worker = kthread_create_worker_on_cpu(1, 0, "bound/%u", 1);
	if (IS_ERR(worker))
		return PTR_ERR(worker);
	sched_set_fifo(worker->task);
	irq_work_queue(&kick);
	irq_work_sync(&kick);
	kthread_destroy_worker(worker);

	index = srcu_read_lock(&domain);
	srcu_read_unlock(&domain, index);
	synchronize_srcu_expedited(&domain);
	do {
		read_seqbegin_or_lock(&lock, &pass);
		passes++;
	} while (need_seqretry(&lock, pass));
	done_seqretry(&lock, pass);
	pr_info("RESULT: cpu=%d own=%d index=%d passes=%d\n", cpu, own, index < 2, passes);
	return 0;
}

static void __exit probe_exit(void)
{

}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
