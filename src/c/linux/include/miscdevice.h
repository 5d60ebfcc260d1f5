/* Character devices that share the misc major number. */

#define MISC_MAJOR 10
#define MISC_DYNAMIC_MINOR 255
#define __FIRST_DYNAMIC_MINOR 63

struct miscdevice {
  int minor;
  const char *name;
  const struct file_operations *fops;
  struct device *parent, *this_device;
  const char *nodename;
  umode_t mode;
  const struct attribute_group **groups;
};

// A driver that cannot see the minor number or the device is spared their cost.
#define __SEES_MINORS (__mentioned("iminor") || __mentioned(".i_rdev"))
#define __SEES_MISC_DEVICE (__mentioned(".this_device") || __mentioned(".groups"))
#define __misc_minor(minor) __format("the misc minor %d", minor)

void __number_misc(struct miscdevice *misc) {
  int minor = __peek(misc->minor);
  if (minor == MISC_DYNAMIC_MINOR)
    for (minor = __FIRST_DYNAMIC_MINOR; __k_find_entry(__misc_minor(minor)); minor--) {}
  __poke(misc->minor, minor);
  __k_add_entry(__text("misc_register"), __format("%p/minor", misc), misc, (bool)false,
                __misc_minor(minor));
}

int __make_misc_device(struct miscdevice *misc) {
  struct device *device =
      __create_device(NULL, __peek(misc->parent), MKDEV(MISC_MAJOR, __peek(misc->minor)), misc,
                      __peek(misc->groups), __string("%s", __peek(misc->name)));
  __poke(misc->this_device, device);
  return IS_ERR(device) ? PTR_ERR(device) : 0;
}

int misc_register(struct miscdevice *misc) {
  if (__may_fail("misc_register")) return -ENOMEM;
  int error = __SEES_MISC_DEVICE ? __make_misc_device(misc) : 0;
  if (error) return error;
  const struct file_operations *operations = misc->fops;
  unsigned traits = __ownership(operations);
  if (operations && __k_drivers_own((void *)__peek(operations->open))) traits |= __SERIAL_OPEN;
  __k_lock_misc();
  __SEES_MINORS && (__number_misc(misc), 0);
  __add_device("misc_register", __format("%p", misc), __MISC_DEVICE, operations, misc,
               MKDEV(MISC_MAJOR, misc->minor), 1, traits, NULL);
  __k_unlock_misc();
  return 0;
}

int misc_deregister(struct miscdevice *misc) {
  __may_block("misc_deregister");
  (void)__peek(misc->fops);
  if (!__exists(__format("%p", misc))) {
    __misuse("calls misc_deregister() on %p, which is not registered", misc);
    return -EINVAL;
  }
  __k_lock_misc();
  __remove_device("misc_deregister", __format("%p", misc));
  __SEES_MISC_DEVICE && (device_unregister(__peek(misc->this_device)), 0);
  __k_unlock_misc();
  return 0;
}

#define module_misc_device(misc) \
  static int __register_misc(void) { return misc_register(&(misc)); } \
  static void __deregister_misc(void) { misc_deregister(&(misc)); } \
  module_init(__register_misc) module_exit(__deregister_misc)
