#include <linux/module.h>
#include <linux/slab.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/uaccess.h>

static char *report;

static ssize_t demo_read(struct file *f, char __user *to, size_t count, loff_t *pos)
{
	return copy_to_user(to, report, count) ? -EFAULT : count;
}

static const struct file_operations fops = { .owner = THIS_MODULE, .read = demo_read };
static struct miscdevice misc = { .minor = MISC_DYNAMIC_MINOR, .name = "demo", .fops = &fops };

static int __init demo_init(void)
{
	report = kzalloc(64, GFP_KERNEL);
	if (!report)
		return -ENOMEM;
	return misc_register(&misc);
}

static void __exit demo_exit(void)
{
	misc_deregister(&misc);
	kfree(report);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
