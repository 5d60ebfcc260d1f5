#include <linux/module.h>
#include <linux/rwsem.h>
#include <linux/fs.h>
#include <linux/miscdevice.h>
#include <linux/uaccess.h>

static DECLARE_RWSEM(sem);

static int demo_open(struct inode *i, struct file *f) { down_read(&sem); return 0; }
static int demo_release(struct inode *i, struct file *f) { up_read(&sem); return 0; }

static const struct file_operations fops = { .owner = THIS_MODULE, .open = demo_open, .release = demo_release };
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
