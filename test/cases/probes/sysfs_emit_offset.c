#include <linux/module.h>
#include <linux/kobject.h>
#include <linux/sysfs.h>

static struct kobject *dir;

static ssize_t rates_show(struct kobject *k, struct kobj_attribute *a, char *buf)
{
	int len = sysfs_emit(buf, "%d ", 50);

	return len + sysfs_emit(buf + len, "%d\n", 60);
}
static struct kobj_attribute rates = __ATTR_RO(rates);

static int __init demo_init(void)
{
	dir = kobject_create_and_add("demo", kernel_kobj);
	if (!dir)
		return -ENOMEM;
	if (sysfs_create_file(dir, &rates.attr)) {
		kobject_put(dir);
		return -ENOMEM;
	}
	return 0;
}

static void __exit demo_exit(void)
{
	kobject_put(dir);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
