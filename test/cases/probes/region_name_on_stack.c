#include <linux/module.h>
#include <linux/ioport.h>



static int __init demo_init(void)
{
	char name[8] = "demo";
	if (!request_region(0x300, 4, name))
		return -EBUSY;
	return 0;
}

static void __exit demo_exit(void)
{
	release_region(0x300, 4);
}

module_init(demo_init);
module_exit(demo_exit);
MODULE_LICENSE("GPL");
