/* Device classes and their attributes. */

struct class {
  const char *name;
  struct module *owner;
  const struct attribute_group **class_groups, **dev_groups;
  char *(*devnode)(struct device *, umode_t *);
  int (*dev_uevent)(struct device *, struct kobj_uevent_env *);
  void (*dev_release)(struct device *);
};

#define __class_key(class) __format("the class at %lx", class)
#define __directory_of_class(class) ((struct __class_directory *)__find(__class_key(class)))

// A driver may declare a class const, so its directory is another object.
struct __class_directory {
  struct kobject kobj;
  struct class *class;
  bool created;
};

ssize_t __show_of_class(struct kobject *object, struct attribute *attribute, char *page) {
  void *class = __peek(((struct __class_directory *)object)->class);
  struct kobj_attribute *usual = (void *)attribute;
#ifdef __LINUX_2_6_31
  return usual->show ? ((ssize_t (*)())usual->show)(class, page) : -EIO;
#else
  return usual->show ? usual->show(class, usual, page) : -EIO;
#endif
}

ssize_t __store_of_class(struct kobject *object, struct attribute *attribute, const char *text,
                         size_t size) {
  void *class = __peek(((struct __class_directory *)object)->class);
  struct kobj_attribute *usual = (void *)attribute;
#ifdef __LINUX_2_6_31
  return usual->store ? ((ssize_t (*)())usual->store)(class, text, size) : -EIO;
#else
  return usual->store ? usual->store(class, usual, text, size) : -EIO;
#endif
}

const struct sysfs_ops __class_operations = { __show_of_class, __store_of_class };
const struct kobj_type __class_type = { NULL, &__class_operations };

int __register_class(const char *call, struct class *class, bool created) {
  const char *path = __string("/sys/class/%s", __peek(class->name));
  struct __class_directory *directory = __make(struct __class_directory, (__value)path, false);
  __poke(directory->kobj.ktype, &__class_type);
  __poke(directory->class, class);
  __poke(directory->created, created);
  int error = __link(call, &directory->kobj, NULL, path, __class_key(class));
  __mentioned(".class_groups") && !error &&
      (error = sysfs_create_groups(&directory->kobj, __peek(class->class_groups))) &&
      __unlink(call, &directory->kobj);
  return error;
}

int class_register(const struct class *class) {
  return __register_class("class_register", (struct class *)class, false);
}

struct class *__create_class(const char *name) {
  name = __string("%s", name);
  struct class *class = __make(struct class, __format("the class %s", name), false);
  __poke(class->name, name);
  int error = __register_class("class_create", class, true);
  return error ? ERR_PTR(error) : class;
}

// Before 6.4 the name follows an owner.
#define __last_of_two(first, second, ...) second
#define class_create(first, ...) __create_class(__last_of_two(first, ##__VA_ARGS__, first))

void __unregister_class(const char *call, const struct class *class) {
  __k_may_block((__value)call);
#ifdef __LINUX_2_6_31
  (void)__peek(class->name);
#endif
  struct __class_directory *directory = __directory_of_class(class);
  if (!directory) return;
  __unlink(call, &directory->kobj);
  if (__peek(directory->created)) __k_free_object(class);
}

void class_unregister(const struct class *class) { __unregister_class("class_unregister", class); }

void class_destroy(const struct class *class) {
  if (!IS_ERR_OR_NULL(class)) __unregister_class("class_destroy", class);
}

struct class_attribute {
  struct attribute attr;
  ssize_t (*show)();
  ssize_t (*store)();
};

#define CLASS_ATTR(name, mode, show, store) \
  struct class_attribute class_attr_##name = { { #name, mode }, show, store }
#define CLASS_ATTR_RO(name) \
  struct class_attribute class_attr_##name = { { #name, 0444 }, name##_show, NULL }
#define CLASS_ATTR_WO(name) \
  struct class_attribute class_attr_##name = { { #name, 0200 }, NULL, name##_store }
#define CLASS_ATTR_RW(name) \
  struct class_attribute class_attr_##name = { { #name, 0644 }, name##_show, name##_store }

int class_create_file(const struct class *class, const struct class_attribute *attribute) {
  struct __class_directory *directory = __directory_of_class(class);
  return directory ? __create_file("class_create_file", &directory->kobj, &attribute->attr) : -EINVAL;
}

void class_remove_file(const struct class *class, const struct class_attribute *attribute) {
  struct __class_directory *directory = __directory_of_class(class);
  if (directory) __remove_file("class_remove_file", &directory->kobj, __peek(attribute->attr.name));
}
