/* Devices and their attributes. */

struct device {
  struct kobject kobj;
  struct device *parent;
  const char *init_name;
  struct class *class;
  dev_t devt;
  u32 id;
  void *driver_data, *platform_data;
  const struct attribute_group **groups;
  void (*release)(struct device *);
};

#define kobj_to_dev(object) container_of(object, struct device, kobj)
void *dev_get_drvdata(const struct device *device) { return device->driver_data; }
void dev_set_drvdata(struct device *device, void *data) { device->driver_data = data; }
void *dev_get_platdata(const struct device *device) { return device->platform_data; }
#define dev_set_name(device, ...) kobject_set_name(&(device)->kobj, __VA_ARGS__)

const char *dev_name(const struct device *device) {
  return __peek(device->init_name) ?: kobject_name(&device->kobj);
}

void __release_device(struct kobject *object) {
  struct device *device = kobj_to_dev(object);
  void (*release)(struct device *) = __peek(device->release);
  if (!release && __peek(device->class)) release = __peek(__peek(device->class)->dev_release);
  if (release) return release(device);
  __misuse("drops the last reference to the device %p, which has no release()", device);
}

const struct kobj_type __device_type = { __release_device, &kobj_sysfs_ops };
void device_initialize(struct device *device) { kobject_init(&device->kobj, &__device_type); }

struct device *get_device(struct device *device) {
  __count("get_device", (struct kobject *)device, 1);
  return device;
}

void put_device(struct device *device) { __put("put_device", (struct kobject *)device); }

void __announce(struct device *device, struct class *class) {
  struct kobj_uevent_env event;
  umode_t mode = 0;
  if (__peek(class->devnode) && __peek(device->devt)) kfree(class->devnode(device, &mode));
  if (__peek(class->dev_uevent)) class->dev_uevent(device, &event);
}

// A driver that has a group of attributes has listed them.
#define __HAS_GROUPS __mentioned("attribute")
#define __node_key(class, number) __format("the device %u of %lx", number, class)

int __add_node(const char *call, struct device *device) {
  struct class *class = __peek(device->class);
  struct kobject *object = &device->kobj;
  const char *name = dev_name(device);
  if (!name) return -EINVAL;
  __poke(object->name, name);
  const char *path = __string("/sys/devices/%s/%s", class ? __peek(class->name) : "virtual", name);
  int error = __link(call, object, (struct kobject *)__peek(device->parent), path,
                     __node_key(class, __peek(device->devt)));
  if (error) return error;
  __HAS_GROUPS && class &&
      (error = sysfs_create_groups(object, __peek(class->dev_groups)));
  __HAS_GROUPS && !error &&
      (error = sysfs_create_groups(object, __peek(device->groups)));
  if (error) kobject_del(object);
  (__mentioned(".devnode") || __mentioned(".dev_uevent")) && class && !error &&
      (__announce(device, class), 0);
  return error;
}

int device_add(struct device *device) { return __add_node("device_add", device); }
int device_register(struct device *device) { return device_initialize(device), device_add(device); }

void __delete_device(const char *call, struct device *device) {
  __directory_of(call, &device->kobj);
  __put(call, __unlink(call, &device->kobj));
}

void device_del(struct device *device) { __delete_device("device_del", device); }

void device_unregister(struct device *device) {
  __delete_device("device_unregister", device);
  put_device(device);
}

void __free_device(struct device *device) { __k_free_object(device); }

struct device *__create_device(const struct class *class, struct device *parent, dev_t number,
                               void *data, const struct attribute_group **groups, const char *name) {
  struct device *device = __make(struct device, __format("the device %s", name), true);
  device_initialize(device);
  __poke(device->kobj.name, name);
  __poke(device->class, class);
  __poke(device->parent, parent);
  __poke(device->devt, number);
  __poke(device->driver_data, data);
  __poke(device->groups, groups);
  __poke(device->release, __free_device);
  int error = __add_node("device_create", device);
  return error ? (put_device(device), ERR_PTR(error)) : device;
}

struct device *__create_in_class(const struct class *class, struct device *parent, dev_t number,
                                 void *data, const struct attribute_group **groups,
                                 const char *name) {
  if (IS_ERR_OR_NULL(class)) return ERR_PTR(-ENODEV);
  return __create_device(class, parent, number, data, groups, name);
}

#define device_create(class, parent, number, data, ...) \
  __create_in_class(class, parent, number, data, NULL, __string(__VA_ARGS__))

#define device_create_with_groups(class, parent, number, data, groups, ...) \
  __create_in_class(class, parent, number, data, groups, __string(__VA_ARGS__))

void device_destroy(const struct class *class, dev_t number) {
  __may_block("device_destroy");
  if (!class) return;
  if (!__directory_of_class(class))
    return __misuse("calls device_destroy() for %p, which is not registered", class);
  struct device *device = __find(__node_key(class, number));
  if (!device) return;
  __delete_device("device_destroy", device);
  put_device(device);
}

struct device *root_device_register(const char *name) {
  return __create_device(NULL, NULL, 0, NULL, NULL, __string("%s", name));
}

void root_device_unregister(struct device *device) { device_unregister(device); }

struct device_attribute {
  struct attribute attr;
  ssize_t (*show)(struct device *, struct device_attribute *, char *);
  ssize_t (*store)(struct device *, struct device_attribute *, const char *, size_t);
};

#define DEVICE_ATTR(name, mode, show, store) \
  struct device_attribute dev_attr_##name = { { #name, mode }, show, store }
#define DEVICE_ATTR_RO(name) \
  struct device_attribute dev_attr_##name = { { #name, 0444 }, name##_show, NULL }
#define DEVICE_ATTR_WO(name) \
  struct device_attribute dev_attr_##name = { { #name, 0200 }, NULL, name##_store }
#define DEVICE_ATTR_RW(name) \
  struct device_attribute dev_attr_##name = { { #name, 0644 }, name##_show, name##_store }
#define DEVICE_ATTR_ADMIN_RO DEVICE_ATTR_RO
#define DEVICE_ATTR_ADMIN_RW DEVICE_ATTR_RW

int device_create_file(struct device *device, const struct device_attribute *attribute) {
  if (!device) return 0;
  umode_t mode = __peek(attribute->attr.mode);
  if ((mode & S_IWUGO && !__peek(attribute->store)) || (mode & S_IRUGO && !__peek(attribute->show)))
    __misuse("adds the attribute %s, whose mode allows a call that it has no function for",
             __peek(attribute->attr.name));
  return __create_file("device_create_file", &device->kobj, &attribute->attr);
}

void device_remove_file(struct device *device, const struct device_attribute *attribute) {
  if (device) __remove_file("device_remove_file", &device->kobj, __peek(attribute->attr.name));
}

#define device_add_group(device, group) sysfs_create_group(&(device)->kobj, group)
#define device_add_groups(device, groups) sysfs_create_groups(&(device)->kobj, groups)
#define device_remove_group(device, group) sysfs_remove_group(&(device)->kobj, group)
#define device_remove_groups(device, groups) sysfs_remove_groups(&(device)->kobj, groups)
