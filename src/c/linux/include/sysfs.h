/* Kobjects and their attributes in sysfs. */

struct kobject { long __opaque; };
#define kernel_kobj ((struct kobject *)"/sys/kernel")

struct kobject *kobject_create_and_add(const char *name, struct kobject *parent) {
  return __entry("/sys", parent, name);
}

void kobject_put(struct kobject *object) {
  if (object) __remove_device("kobject_put", object);
}

void kobject_del(struct kobject *object) {
  if (object) __remove_device("kobject_del", object);
}

struct attribute {
  const char *name;
  umode_t mode;
};

struct attribute_group {
  const char *name;
  struct attribute **attrs;
};

struct kobj_attribute {
  struct attribute attr;
  ssize_t (*show)(struct kobject *, struct kobj_attribute *, char *);
  ssize_t (*store)(struct kobject *, struct kobj_attribute *, const char *, size_t);
};

#define __ATTR(name, mode, show, store) { { #name, mode }, show, store }
#define __ATTR_RO(name) __ATTR(name, 0444, name##_show, NULL)
#define __ATTR_WO(name) __ATTR(name, 0200, NULL, name##_store)
#define __ATTR_RW(name) __ATTR(name, 0644, name##_show, name##_store)
#define sysfs_emit(page, ...) scnprintf(page, PAGE_SIZE, __VA_ARGS__)

ssize_t __show_attribute(struct file *file, char *to, size_t size, loff_t *at) {
  struct kobj_attribute *attribute = file->f_inode->i_private;
  char page[PAGE_SIZE];
  return attribute->show ? attribute->show(kernel_kobj, attribute, page) : -EIO;
}

ssize_t __store_attribute(struct file *file, const char *text, size_t size, loff_t *at) {
  struct kobj_attribute *attribute = file->f_inode->i_private;
  return attribute->store ? attribute->store(kernel_kobj, attribute, text, size) : -EIO;
}

const struct file_operations __attribute_operations = { .read = __show_attribute,
                                                        .write = __store_attribute };

int sysfs_create_file(struct kobject *object, const struct attribute *attribute) {
  __add_file(__text("sysfs_create_file"), __entry("/sys", object, attribute->name),
             &__attribute_operations, attribute);
  return 0;
}

void sysfs_remove_file(struct kobject *object, const struct attribute *attribute) {
  __remove_device("sysfs_remove_file", __entry("/sys", object, attribute->name));
}

int sysfs_create_group(struct kobject *object, const struct attribute_group *group) {
  for (struct attribute **each = group->attrs; *each; each++) sysfs_create_file(object, *each);
  return 0;
}

int sysfs_remove_group(struct kobject *object, const struct attribute_group *group) {
  for (struct attribute **each = group->attrs; *each; each++) sysfs_remove_file(object, *each);
  return 0;
}
