/* Attributes in sysfs. */

struct attribute {
  const char *name;
  umode_t mode;
};

struct attribute_group {
  const char *name;
  struct attribute **attrs;
  umode_t (*is_visible)(struct kobject *, struct attribute *, int);
};

struct sysfs_ops {
  ssize_t (*show)(struct kobject *, struct attribute *, char *);
  ssize_t (*store)(struct kobject *, struct attribute *, const char *, size_t);
};

// A device's attribute is laid out alike, and its kobject comes first, so the same code calls both.
struct kobj_attribute {
  struct attribute attr;
  ssize_t (*show)(struct kobject *, struct kobj_attribute *, char *);
  ssize_t (*store)(struct kobject *, struct kobj_attribute *, const char *, size_t);
};

#define __ATTR(name, mode, show, store) { { #name, mode }, show, store }
#define __ATTR_RO(name) { { #name, 0444 }, name##_show, NULL }
#define __ATTR_RO_MODE(name, mode) { { #name, mode }, name##_show, NULL }
#define __ATTR_WO(name) { { #name, 0200 }, NULL, name##_store }
#define __ATTR_RW(name) { { #name, 0644 }, name##_show, name##_store }
#define __ATTR_RW_MODE(name, mode) { { #name, mode }, name##_show, name##_store }
#define __ATTR_NULL { { NULL } }
#define sysfs_attr_init(attribute) ((void)(attribute))

#define __ATTRIBUTE_GROUPS(name) \
  static const struct attribute_group *name##_groups[] = { &name##_group, NULL }
#define ATTRIBUTE_GROUPS(name) \
  static const struct attribute_group name##_group = { .attrs = name##_attrs }; \
  __ATTRIBUTE_GROUPS(name)

bool __may_emit(const char *page, int at) {
  if (!page || (unsigned long)page % PAGE_SIZE)
    return __misuse("emits to %p, which is not the start of a page; sysfs_emit_at() takes an offset", page), false;
  if (at < 0 || at >= PAGE_SIZE) return __misuse("emits at offset %d, which is outside the page", at), false;
  return true;
}

#define sysfs_emit(page, ...) sysfs_emit_at(page, 0, __VA_ARGS__)
#define sysfs_emit_at(page, at, ...) \
  ({ \
    char *__page = (page); \
    int __at = (at); \
    __may_emit(__page, __at) ? scnprintf(__page + __at, PAGE_SIZE - __at, __VA_ARGS__) : 0; \
  })

ssize_t __show_by_attribute(struct kobject *object, struct attribute *plain, char *page) {
  struct kobj_attribute *attribute = (void *)plain;
  return attribute->show ? attribute->show(object, attribute, page) : -EIO;
}

ssize_t __store_by_attribute(struct kobject *object, struct attribute *plain, const char *text,
                             size_t size) {
  struct kobj_attribute *attribute = (void *)plain;
  return attribute->store ? attribute->store(object, attribute, text, size) : -EIO;
}

const struct sysfs_ops kobj_sysfs_ops = { __show_by_attribute, __store_by_attribute };
#define __sysfs_ops_of(object) __peek(__peek((object)->ktype)->sysfs_ops)

ssize_t __show_attribute(struct file *file, char *to, size_t size, loff_t *at) {
  struct kobject *object = __session_of(file)->object;
  char page[PAGE_SIZE];
  memset(page, 0, sizeof page);
  return __sysfs_ops_of(object)->show(object, file->f_inode->i_private, page);
}

ssize_t __store_attribute(struct file *file, const char *from, size_t size, loff_t *at) {
  struct kobject *object = __session_of(file)->object;
  char page[PAGE_SIZE + 1];
  size = __fill_page(page, from, size);
  return __sysfs_ops_of(object)->store(object, file->f_inode->i_private, page, size);
}

// `page` has room for a page of text and a zero.
size_t __fill_page(char *page, const char *from, size_t size) {
  size = min(size, (size_t)PAGE_SIZE);
  memset(page, 0, PAGE_SIZE + 1);
  strncpy(page, (char *)__k_user_text(from), size);
  return size;
}

// By whether it can be written and read. Even root is held to an attribute's mode.
const struct file_operations __attribute_operations[2][2] = {
  { { NULL }, { .read = __show_attribute } },
  { { .write = __store_attribute }, { .read = __show_attribute, .write = __store_attribute } }
};

const char *__directory_of(const char *call, struct kobject *object) {
  const char *path = object ? __peek(object->__path) : NULL;
  if (!path) __misuse("calls %s() on %p, which is not in sysfs", call, object);
  return path;
}

void __add_attribute(const char *call, struct kobject *object, const char *directory,
                     const struct attribute *attribute, umode_t mode) {
  const struct sysfs_ops *operations = __sysfs_ops_of(object);
  if (!operations) return __misuse("adds an attribute to %p, whose type has no sysfs_ops", object);
  const struct kobj_attribute *usual = __k_drivers_own((void *)__peek(operations->show)) ||
      __k_drivers_own((void *)__peek(operations->store)) ? NULL : (void *)attribute;
  void *show = usual ? (void *)__peek(usual->show) : (void *)__peek(operations->show);
  void *store = usual ? (void *)__peek(usual->store) : (void *)__peek(operations->store);
  __add_file((__value)call, __string("%s/%s", directory, __peek(attribute->name)), __DRAINED,
             &__attribute_operations[store && mode & S_IWUGO][show && mode & S_IRUGO], attribute,
             NULL, object, store, 2);
}

int __create_file(const char *call, struct kobject *object, const struct attribute *attribute) {
  if (__k_may_fail((__value)call)) return -ENOMEM;
  const char *directory = __directory_of(call, object);
  if (!directory) return -EINVAL;
  __add_attribute(call, object, directory, attribute, __peek(attribute->mode));
  return 0;
}

void __remove_file(const char *call, struct kobject *object, const char *name) {
  __k_may_block((__value)call);
  __k_remove_device((__value)call, __format("%s/%s", __directory_of(call, object), name));
}

int sysfs_create_file(struct kobject *object, const struct attribute *attribute) {
  return __create_file("sysfs_create_file", object, attribute);
}

void sysfs_remove_file(struct kobject *object, const struct attribute *attribute) {
  __remove_file("sysfs_remove_file", object, __peek(attribute->name));
}

int sysfs_create_group(struct kobject *object, const struct attribute_group *group) {
  const char *call = "sysfs_create_group", *name = __peek(group->name);
  if (__may_fail("sysfs_create_group")) return -ENOMEM;
  const char *directory = __directory_of(call, object);
  if (!directory) return -EINVAL;
  if (name) {
    directory = __string("%s/%s", directory, name);
    __k_add_entry((__value)call, (__value)directory, NULL, (bool)false);
  }
  struct attribute **all = __peek(group->attrs), *attribute;
  umode_t (*is_visible)(struct kobject *, struct attribute *, int) = __peek(group->is_visible);
  for (int index = 0; all && (attribute = __peek(all[index])); index++) {
    umode_t mode = is_visible ? is_visible(object, attribute, index) : __peek(attribute->mode);
    if (mode) __add_attribute(call, object, directory, attribute, mode);
  }
  return 0;
}

void sysfs_remove_group(struct kobject *object, const struct attribute_group *group) {
  const char *call = "sysfs_remove_group", *name = __peek(group->name);
  if (name) return __remove_file(call, object, name);
  for (struct attribute **each = __peek(group->attrs); each && __peek(*each); each++)
    __remove_file(call, object, __peek(__peek(*each)->name));
}

int sysfs_create_groups(struct kobject *object, const struct attribute_group **groups) {
  for (int index = 0; groups && __peek(groups[index]); index++) {
    int error = sysfs_create_group(object, __peek(groups[index]));
    if (!error) continue;
    while (index--) sysfs_remove_group(object, __peek(groups[index]));
    return error;
  }
  return 0;
}

void sysfs_remove_groups(struct kobject *object, const struct attribute_group **groups) {
  for (; groups && __peek(*groups); groups++) sysfs_remove_group(object, __peek(*groups));
}

// It looks the file up under a semaphore. No process polls an attribute.
void sysfs_notify(struct kobject *object, const char *directory, const char *name) {
  __may_block("sysfs_notify");
  (void)__peek(object->__path);
}
