/** Files in /proc, sysfs and debugfs. The pointer to an entry is the string of its path. */
import { each } from '../../entries.js';

export const TREES = String.raw`
void *__entry(const char *root, const void *parent, const char *name) {
  return (void *)__k_string_of(__format("%s/%s", parent ?: root, name));
}
void *__add_file(__value call, void *entry, const void *operations, const void *data) {
  __k_add_device(call, (__value)entry, (bool)false, __list(__TREE_FILE, operations, data, 0));
  return entry;
}

struct proc_dir_entry { long __opaque; };
struct proc_dir_entry *proc_create_data(const char *name, umode_t mode, void *parent, const void *operations, void *data) {
  return __add_file(__text("proc_create"), __entry("/proc", parent, name), operations, data);
}
#define proc_create(name, mode, parent, operations) proc_create_data(name, mode, parent, operations, NULL)
struct proc_dir_entry *proc_mkdir(const char *name, struct proc_dir_entry *parent) { return __entry("/proc", parent, name); }
void proc_remove(struct proc_dir_entry *entry) { if (entry) __remove_device("proc_remove", entry); }
${each('entry subtree', 'void remove_proc_@(const char *name, void *parent) { __remove_device("remove_proc_@", __entry("/proc", parent, name)); }')}
${each('proc_set_size proc_set_user', 'void @() {}')}
${each('UID GID', '#define GLOBAL_ROOT_@ 0')}
${each('pde_data PDE_DATA', 'void *@(const struct inode *inode) { return inode->i_private; }')}

struct dentry *debugfs_create_dir(const char *name, struct dentry *parent) { return __entry("debugfs", parent, name); }
struct dentry *debugfs_create_file(const char *name, umode_t mode, void *parent, void *data, const struct file_operations *operations) {
  return __add_file(__text("debugfs_create_file"), __entry("debugfs", parent, name), operations, data);
}
${each('remove remove_recursive', 'void debugfs_@(struct dentry *entry) { if (entry) __remove_device("debugfs_@", entry); }')}

struct kobject { long __opaque; };
#define kernel_kobj ((struct kobject *)"/sys/kernel")
struct kobject *kobject_create_and_add(const char *name, struct kobject *parent) { return __entry("/sys", parent, name); }
${each('put del', 'void kobject_@(struct kobject *object) { if (object) __remove_device("kobject_@", object); }')}
struct attribute { const char *name; umode_t mode; };
struct attribute_group { const char *name; struct attribute **attrs; };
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
const struct file_operations __attribute_operations = { .read = __show_attribute, .write = __store_attribute };
int sysfs_create_file(struct kobject *object, const struct attribute *attribute) {
  __add_file(__text("sysfs_create_file"), __entry("/sys", object, attribute->name), &__attribute_operations, attribute);
  return 0;
}
void sysfs_remove_file(struct kobject *object, const struct attribute *attribute) {
  __remove_device("sysfs_remove_file", __entry("/sys", object, attribute->name));
}
${each(
  'create remove',
  `int sysfs_@_group(struct kobject *object, const struct attribute_group *group) {
  for (struct attribute **each = group->attrs; *each; each++) sysfs_@_file(object, *each);
  return 0;
}`,
)}
`;
