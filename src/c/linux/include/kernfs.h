/* What /proc, sysfs and debugfs share. The pointer to an entry is the string of its path. */

void *__entry(const char *root, const void *parent, const char *name) {
  return (void *)__k_string_of(__format("%s/%s", parent ?: root, name));
}

void *__add_file(__value call, void *entry, const void *operations, const void *data) {
  __k_add_device(call, (__value)entry, (bool)false, __list(__TREE_FILE, operations, data, 0));
  return entry;
}
