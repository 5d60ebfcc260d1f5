/* Kobjects: counted references, and a directory in sysfs. */

struct kobject {
  const char *__path;
  const char *name;
  struct kobject *parent;
  const struct kobj_type *ktype;
  int __references;
};

struct kobj_type {
  void (*release)(struct kobject *);
  const struct sysfs_ops *sysfs_ops;
  const struct attribute_group **default_groups;
  struct attribute **default_attrs;
};

// The kernel's own directories never go, so their references are not counted.
const struct kobj_type __permanent = { NULL, &kobj_sysfs_ops };
const struct kobject __kernel_kobj = { "/sys/kernel", "kernel", NULL, &__permanent };
const struct kobject __firmware_kobj = { "/sys/firmware", "firmware", NULL, &__permanent };
const struct kobject __fs_kobj = { "/sys/fs", "fs", NULL, &__permanent };
#define kernel_kobj ((struct kobject *)&__kernel_kobj)
#define firmware_kobj ((struct kobject *)&__firmware_kobj)
#define fs_kobj ((struct kobject *)&__fs_kobj)

const char *kobject_name(const struct kobject *object) { return __peek(object->name); }
#define kobject_set_name(object, ...) __set_name(object, __string(__VA_ARGS__))

int __set_name(struct kobject *object, const char *name) {
  __may_block("kobject_set_name");
  __poke(object->name, name);
  return 0;
}

void kobject_init(struct kobject *object, const struct kobj_type *type) {
  if (!type) __misuse("initialises the kobject %p without a type", object);
  __poke(object->__path, NULL);
  __poke(object->ktype, type);
  __poke(object->__references, 1);
}

// Gives whether that was the last reference.
bool __count(const char *call, struct kobject *object, int change) {
  if (!object || __peek(object->ktype) == &__permanent) return false;
  int had = __k_count_references((__value)call, object, &object->__references, change);
  if (had <= 0) __misuse("calls %s() on %p, to which nobody holds a reference", call, object);
  return had + change == 0;
}

struct kobject *kobject_get(struct kobject *object) {
  __count("kobject_get", object, 1);
  return object;
}

// Gives the parent, to which the caller now owes a put.
struct kobject *__unlink(const char *call, struct kobject *object) {
  const char *path = __peek(object->__path);
  if (!path) return NULL;
  __k_may_block((__value)call);
  __k_remove_device((__value)call, (__value)path);
  struct kobject *parent = __peek(object->parent);
  __poke(object->__path, NULL);
  __poke(object->parent, NULL);
  return parent;
}

void __put(const char *call, struct kobject *object) {
  if (!__count(call, object, -1)) return;
  struct kobject *parent = __unlink(call, object);
  void (*release)(struct kobject *) = __peek(__peek(object->ktype)->release);
  if (release) release(object);
  __put(call, parent);
}

void kobject_put(struct kobject *object) { __put("kobject_put", object); }

void kobject_del(struct kobject *object) {
  if (object) kobject_put(__unlink("kobject_del", object));
}

// `key` is another name to find it by.
int __link(const char *call, struct kobject *object, struct kobject *parent, const char *path,
           __value key) {
  if (__k_may_fail((__value)call)) return -ENOMEM;
  __poke(object->parent, kobject_get(parent));
  __poke(object->__path, path);
  __k_add_entry((__value)call, (__value)path, object, (bool)false, key);
  return 0;
}

int __add_defaults(struct kobject *object, const struct kobj_type *type) {
  struct attribute_group plain = { .attrs = __peek(type->default_attrs) };
  return sysfs_create_groups(object, __peek(type->default_groups)) ?: sysfs_create_group(object, &plain);
}

int __add_kobject(struct kobject *object, struct kobject *parent, const char *name) {
  __poke(object->name, name);
  const char *path = __string("%s/%s", parent ? __peek(parent->__path) : "/sys", name);
  int error = __link("kobject_add", object, parent, path, (__value)path);
  if (error) return error;
  (__mentioned(".default_groups") || __mentioned(".default_attrs")) &&
      (error = __add_defaults(object, __peek(object->ktype)));
  if (error) kobject_del(object);
  return error;
}

#define kobject_add(object, parent, ...) __add_kobject(object, parent, __string(__VA_ARGS__))

int __init_and_add(struct kobject *object, const struct kobj_type *type, struct kobject *parent,
                   const char *name) {
  kobject_init(object, type);
  return __add_kobject(object, parent, name);
}

#define kobject_init_and_add(object, type, parent, ...) \
  __init_and_add(object, type, parent, __string(__VA_ARGS__))

void __free_kobject(struct kobject *object) { __k_free_object(object); }
const struct kobj_type __allocated_kobject = { __free_kobject, &kobj_sysfs_ops };

struct kobject *kobject_create_and_add(const char *name, struct kobject *parent) {
  name = __string("%s", name);
  struct kobject *object = __make(struct kobject, __format("the kobject %s", name), true);
  if (!__init_and_add(object, &__allocated_kobject, parent, name)) return object;
  kobject_put(object);
  return NULL;
}

enum kobject_action { KOBJ_ADD, KOBJ_REMOVE, KOBJ_CHANGE, KOBJ_MOVE, KOBJ_ONLINE, KOBJ_OFFLINE };

// Nobody listens to events.
int kobject_uevent_env(struct kobject *object, enum kobject_action action, char **variables) {
  __may_block("kobject_uevent");
  (void)__peek(object->__path);
  return 0;
}

#define kobject_uevent(object, action) kobject_uevent_env(object, action, NULL)
struct kobj_uevent_env { long __opaque; };
#define add_uevent_var(event, ...) ((void)(event), (void)__format(__VA_ARGS__), 0)
