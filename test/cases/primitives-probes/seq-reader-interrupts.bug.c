#include <linux/module.h>
#include <linux/seqlock.h>
#include <linux/timer.h>

struct sample {
	u64 value, stamp;
};

static DEFINE_SEQLOCK(lock);
static struct sample latest;

static void report(struct timer_list *unused)
{
	struct sample copy;
	unsigned int start;

	do {
		start = read_seqbegin(&lock);
		copy = latest;
	} while (read_seqretry(&lock, start));
	WARN_ON(copy.value != copy.stamp);
}
static DEFINE_TIMER(reporter, report);

static int __init probe_init(void)
{
	mod_timer(&reporter, jiffies + 1);
	write_seqlock(&lock);
	latest.value++;
	latest.stamp++;
	write_sequnlock(&lock);
	return 0;
}

static void __exit probe_exit(void)
{
	del_timer_sync(&reporter);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
