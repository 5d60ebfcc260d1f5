/*
 * N channels that share nothing. Each has an interrupt that schedules a tasklet, which wakes a thread.
 * The exit takes down all the interrupts, then all the tasklets, then all the threads.
 */
#include <linux/interrupt.h>
#include <linux/kthread.h>
#include <linux/module.h>
#include <linux/slab.h>
#include <linux/wait.h>

#ifndef N
#define N 2
#endif

struct channel {
	spinlock_t lock;
	int received, ready, served;
	struct tasklet_struct tasklet;
	wait_queue_head_t wait;
	struct task_struct *thread;
};

static struct channel *channels;

static irqreturn_t channel_irq(int irq, void *data)
{
	struct channel *channel = data;

	spin_lock(&channel->lock);
	channel->received++;
	spin_unlock(&channel->lock);
	tasklet_schedule(&channel->tasklet);
	return IRQ_HANDLED;
}

static void channel_tasklet(struct tasklet_struct *tasklet)
{
	struct channel *channel = from_tasklet(channel, tasklet, tasklet);

	spin_lock_irq(&channel->lock);
	WRITE_ONCE(channel->ready, channel->ready + channel->received);
	channel->received = 0;
	spin_unlock_irq(&channel->lock);
	wake_up(&channel->wait);
}

static int channel_thread(void *data)
{
	struct channel *channel = data;

	for (;;) {
		wait_event(channel->wait, READ_ONCE(channel->ready) || kthread_should_stop());
		if (kthread_should_stop())
			return 0;
		spin_lock_irq(&channel->lock);
		channel->served += channel->ready;
		WRITE_ONCE(channel->ready, 0);
		spin_unlock_irq(&channel->lock);
	}
}

static int __init channels_init(void)
{
	channels = kcalloc(N, sizeof(*channels), GFP_KERNEL);
	for (int i = 0; i < N; i++) {
		struct channel *channel = &channels[i];

		spin_lock_init(&channel->lock);
		init_waitqueue_head(&channel->wait);
		tasklet_setup(&channel->tasklet, channel_tasklet);
		channel->thread = kthread_run(channel_thread, channel, "channel%d", i);
		if (request_irq(32 + i, channel_irq, 0, "channel", channel))
			return -EBUSY;
	}
	return 0;
}

static void __exit channels_exit(void)
{
	for (int i = 0; i < N; i++)
		free_irq(32 + i, &channels[i]);
	for (int i = 0; i < N; i++)
		tasklet_kill(&channels[i].tasklet);
	for (int i = 0; i < N; i++)
		kthread_stop(channels[i].thread);
	kfree(channels);
}

module_init(channels_init);
module_exit(channels_exit);
MODULE_LICENSE("Dual MIT/GPL");
