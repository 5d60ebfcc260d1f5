#include <linux/module.h>
#include <linux/kernel.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/uaccess.h>

static ssize_t demo_write(struct file *f, const char __user *from, size_t count, loff_t *pos)
{
	char text[32] = "";

	if (copy_from_user(text, from, count))
		return -EFAULT;
	pr_info("%c\n", text[0]);
	return count;
}

static const struct file_operations fops = { .owner = THIS_MODULE, .write = demo_write };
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
