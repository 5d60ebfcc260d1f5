/* Character devices, which a user process can open once they are added. */

enum { __CHARACTER_DEVICE, __MISC_DEVICE, __TREE_FILE };

void __note_owner(void) {
  if (!__mentioned(".owner"))
    __k_assume(__text(
      "an open device holds off the unload, which a real kernel does only with .owner = THIS_MODULE"
    ));
}

#define __add_device(call, name, kind, operations, data, number) \
  (__note_owner(), \
   __k_add_device(__text(call), name, (bool)true, __list(kind, operations, data, number)))

#define __remove_device(call, name) ((void)__k_remove_device(__text(call), (__value)(name)))
#define __DYNAMIC_MAJOR 240
int register_chrdev_region(dev_t first, unsigned count, const char *name) { return 0; }

int alloc_chrdev_region(dev_t *first, unsigned minor, unsigned count, const char *name) {
  *first = MKDEV(__DYNAMIC_MAJOR, minor);
  return 0;
}

void unregister_chrdev_region(dev_t first, unsigned count) {}

int register_chrdev(unsigned major, const char *name, const struct file_operations *operations) {
  unsigned given = major ?: __DYNAMIC_MAJOR;
  __add_device("register_chrdev", __format("%u", given), __CHARACTER_DEVICE, operations, 0,
               MKDEV(given, 0));
  return major ? 0 : __DYNAMIC_MAJOR;
}

void unregister_chrdev(unsigned major, const char *name) {
  __remove_device("unregister_chrdev", __format("%u", major));
}

struct cdev {
  struct module *owner;
  const struct file_operations *ops;
  dev_t dev;
  unsigned count;
};

void cdev_init(struct cdev *cdev, const struct file_operations *operations) {
  cdev->ops = operations;
}

#define cdev_alloc() \
  ((struct cdev *)__k_kzalloc(__layout("kernel"), sizeof(struct cdev), GFP_KERNEL))

int cdev_add(struct cdev *cdev, dev_t first, unsigned count) {
  if (__mentioned(".dev")) cdev->dev = first;
  __add_device("cdev_add", __format("%p", cdev), __CHARACTER_DEVICE, cdev->ops, cdev, first);
  return 0;
}

void cdev_del(struct cdev *cdev) {
  (void)cdev->ops;
  __remove_device("cdev_del", __format("%p", cdev));
}
