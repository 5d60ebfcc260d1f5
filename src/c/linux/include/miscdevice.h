/* Character devices that share the misc major number. */

#define MISC_MAJOR 10
#define MISC_DYNAMIC_MINOR 255

struct miscdevice {
  int minor;
  const char *name;
  const struct file_operations *fops;
  struct device *parent, *this_device;
  const char *nodename;
  umode_t mode;
};

int misc_register(struct miscdevice *misc) {
  __add_device("misc_register", __format("%p", misc), __MISC_DEVICE, misc->fops, misc,
               MKDEV(MISC_MAJOR, misc->minor));
  return 0;
}

int misc_deregister(struct miscdevice *misc) {
  __remove_device("misc_deregister", __format("%p", misc));
  return 0;
}
