#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/seqlock.h>
#include <linux/workqueue.h>

static DEFINE_MUTEX(lock);
static seqcount_mutex_t count = SEQCNT_MUTEX_ZERO(count, &lock);
static u64 packets, bytes;

static void account(struct work_struct *work)
{
	mutex_lock(&lock);
	write_seqcount_begin(&count);
	packets += 1;
	bytes += 64;
	write_seqcount_end(&count);
	mutex_unlock(&lock);
}
static DECLARE_WORK(accountant, account);

static u64 read_bytes(void)
{
	return bytes;
}

static int __init probe_init(void)
{
	unsigned int start;
	u64 n, size;

	schedule_work(&accountant);
	do {
		start = read_seqcount_begin(&count);
		n = packets;
		size = read_bytes();
	} while (read_seqcount_retry(&count, start));
	WARN_ON(size != 64 * n);
	return 0;
}

static void __exit probe_exit(void)
{
	flush_work(&accountant);
}

module_init(probe_init);
module_exit(probe_exit);
MODULE_LICENSE("GPL");
