/* Character devices, which a user process can open once they are added, and their numbers. */

#define __DYNAMIC_MAJOR 240
#define __MAJOR_RANGE "the range of device numbers %u:"
#define __range(first, count) \
  __format(__MAJOR_RANGE "%u-%u", MAJOR(first), MINOR(first), MINOR(first) + (count) - 1)

unsigned __free_major(void) {
  unsigned major = __DYNAMIC_MAJOR;
  while (__k_is_claimed(__format(__MAJOR_RANGE, major))) major--;
  return major;
}

int __claim_numbers(__value call, dev_t first, unsigned count) {
  if (__k_may_fail(call)) return -ENOMEM;
  return __k_claim_resource(call, __range(first, count)) ? 0 : -EBUSY;
}

int register_chrdev_region(dev_t first, unsigned count, const char *name) {
  return __claim_numbers(__text("register_chrdev_region"), first, count);
}

int alloc_chrdev_region(dev_t *first, unsigned minor, unsigned count, const char *name) {
  dev_t number = MKDEV(__free_major(), minor);
  int error = __claim_numbers(__text("alloc_chrdev_region"), number, count);
  if (!error) *first = number;
  return error;
}

// Only the exact range is given back. Any other is passed over in silence, and so leaks.
void unregister_chrdev_region(dev_t first, unsigned count) {
  __may_block("unregister_chrdev_region");
  __k_release_resource(__text("unregister_chrdev_region"), __range(first, count));
}

#define __add_device(call, name, kind, operations, data, first, count, traits, references) \
  __k_add_device(__text(call), name, (bool)true, __list(kind, operations, data, first), traits, 0, \
                 __list(count, 0, 0, 0), references)

int register_chrdev(unsigned major, const char *name, const struct file_operations *operations) {
  unsigned given = major ?: __free_major();
  int error = __claim_numbers(__text("register_chrdev"), MKDEV(given, 0), 256);
  if (error) return error;
  __add_device("register_chrdev", __format("%u", given), __CHARACTER_DEVICE, operations, 0,
               MKDEV(given, 0), 256, __ownership(operations), NULL);
  return major ? 0 : given;
}

void unregister_chrdev(unsigned major, const char *name) {
  __may_block("unregister_chrdev");
  __k_release_resource(__text("unregister_chrdev"), __range(MKDEV(major, 0), 256));
  __remove_device("unregister_chrdev", __format("%u", major));
}

struct cdev {
  struct module *owner;
  const struct file_operations *ops;
  dev_t dev;
  unsigned count;
  struct kobject kobj;
};

// References to a cdev matter only if the last one frees something: the cdev, or its parent.
#define __COUNTS_CDEVS \
  (__mentioned("cdev_alloc") || __mentioned("cdev_set_parent") || \
   __mentioned("cdev_device_add") || __mentioned(".kobj"))

void __release_cdev(struct kobject *object) { kobject_put(__peek(object->parent)); }

void __free_cdev(struct kobject *object) {
  struct kobject *parent = __peek(object->parent);
  __k_free_object(container_of(object, struct cdev, kobj));
  kobject_put(parent);
}

const struct kobj_type __embedded_cdev = { __release_cdev };
const struct kobj_type __allocated_cdev = { __free_cdev };

void cdev_init(struct cdev *cdev, const struct file_operations *operations) {
  __poke(cdev->owner, NULL);
  __poke(cdev->kobj.__references, 1);
  __COUNTS_CDEVS && (__poke(cdev->kobj.parent, NULL), kobject_init(&cdev->kobj, &__embedded_cdev), 0);
  cdev->ops = operations;
}

struct cdev *cdev_alloc(void) {
  if (__may_fail("cdev_alloc")) return NULL;
  struct cdev *cdev = __make(struct cdev, __text("the cdev"), true);
  kobject_init(&cdev->kobj, &__allocated_cdev);
  return cdev;
}

void cdev_set_parent(struct cdev *cdev, struct kobject *parent) { __poke(cdev->kobj.parent, parent); }

int cdev_add(struct cdev *cdev, dev_t first, unsigned count) {
  if (__mentioned(".dev")) cdev->dev = first;
  __poke(cdev->count, count);
  if (__may_fail("cdev_add")) return -ENOMEM;
  const struct file_operations *operations = cdev->ops;
  unsigned traits = __peek(cdev->owner) ? __PINS_MODULE : __ownership(operations);
  __COUNTS_CDEVS && kobject_get(__peek(cdev->kobj.parent));
  __add_device("cdev_add", __format("%p", cdev), __CHARACTER_DEVICE, operations, cdev, first, count,
               traits, __COUNTS_CDEVS ? &cdev->kobj.__references : NULL);
  return 0;
}

void cdev_del(struct cdev *cdev) {
  __may_block("cdev_del");
  (void)cdev->ops;
  if (!__COUNTS_CDEVS) {
    if (__peek(cdev->kobj.__references) != 1)
      __misuse("calls cdev_del() on %p, which is deleted already or was never initialised", cdev);
    __poke(cdev->kobj.__references, 0);
  }
  __remove_device("cdev_del", __format("%p", cdev));
  __COUNTS_CDEVS && (kobject_put(&cdev->kobj), 0);
}

int cdev_device_add(struct cdev *cdev, struct device *device) {
  dev_t number = __peek(device->devt);
  int error = number ? (cdev_set_parent(cdev, &device->kobj), cdev_add(cdev, number, 1)) : 0;
  if (error) return error;
  error = device_add(device);
  if (error && number) cdev_del(cdev);
  return error;
}

void cdev_device_del(struct cdev *cdev, struct device *device) {
  device_del(device);
  if (__peek(device->devt)) cdev_del(cdev);
}
