/* Files in debugfs. */

struct dentry *debugfs_create_dir(const char *name, struct dentry *parent) {
  return __entry("debugfs", parent, name);
}

struct dentry *debugfs_create_file(const char *name, umode_t mode, void *parent, void *data,
                                   const struct file_operations *operations) {
  return __add_file(__text("debugfs_create_file"), __entry("debugfs", parent, name), operations,
                    data);
}

void debugfs_remove(struct dentry *entry) {
  if (entry) __remove_device("debugfs_remove", entry);
}

void debugfs_remove_recursive(struct dentry *entry) {
  if (entry) __remove_device("debugfs_remove_recursive", entry);
}
