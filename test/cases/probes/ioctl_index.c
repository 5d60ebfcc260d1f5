#include <linux/module.h>
#include <linux/atomic.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/uaccess.h>

#define CHANNELS 4
static atomic_t hits[CHANNELS];

static long demo_ioctl(struct file *f, unsigned int cmd, unsigned long arg)
{
	if (arg > CHANNELS)
		return -EINVAL;
	atomic_inc(&hits[arg]);
	return 0;
}

static const struct file_operations fops = { .owner = THIS_MODULE, .unlocked_ioctl = demo_ioctl };
static struct miscdevice misc = { .minor = MISC_DYNAMIC_MINOR, .name = "demo", .fops = &fops };

static int __init demo_init(void)
{
	return misc_register(&misc);
}

static void __exit demo_exit(void)
{
	misc_deregister(&misc);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
