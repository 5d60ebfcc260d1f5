/* Module parameters: given with --param, and written through their files under /sys/module. */

struct kernel_param_ops {
  int (*set)(const char *, const struct kernel_param *);
  int (*get)(char *, const struct kernel_param *);
  unsigned flags;
};

enum { KERNEL_PARAM_OPS_FL_NOARG = 1 };

struct kernel_param {
  const char *name;
  const struct kernel_param_ops *ops;
  void *arg;
  const char *__type, *__file;
  int __line;
  // Of a string or an array.
  size_t __size, __element_size;
  const struct kernel_param_ops *__element_ops;
  unsigned *__count;
};

#define __parameter(name, mode, operations, variable, type, ...) \
  enum { __mode_of_parameter_##name = (mode) }; \
  static const struct kernel_param __parameter_##name = { \
    #name, operations, (void *)(variable), type, __FILE__, __LINE__, __VA_ARGS__ \
  }

#define module_param_named(name, variable, type, mode) \
  __parameter(name, mode, &param_ops_##type, &(variable), #type, 0)
#define module_param(name, type, mode) __parameter(name, mode, &param_ops_##type, &(name), #type, 0)
#define module_param_unsafe module_param
#define module_param_named_unsafe module_param_named
#define module_param_hw(name, type, hardware, mode) module_param(name, type, mode)
#define module_param_hw_named(name, variable, type, hardware, mode) \
  module_param_named(name, variable, type, mode)
#define module_param_string(name, text, size, mode) \
  __parameter(name, mode, &param_ops_string, text, "string", size)
#define module_param_array_named(name, array, type, count, mode) \
  __parameter(name, mode, &param_array_ops, array, "array of " #type, sizeof(array), \
              sizeof *(array), &param_ops_##type, count)
#define module_param_array(name, type, count, mode) \
  module_param_array_named(name, name, type, count, mode)
#define module_param_hw_array(name, type, hardware, count, mode) \
  module_param_array(name, type, count, mode)
#define module_param_cb(name, operations, argument, mode) \
  __parameter(name, (mode) | __HAS_HANDLERS, operations, argument, "with its own set()", 0)
#define module_param_call(name, set, get, argument, mode) \
  static const struct kernel_param_ops __operations_of_##name = { set, get }; \
  module_param_cb(name, &__operations_of_##name, argument, mode)

void __assign(const struct kernel_param *parameter, void *to, size_t size, unsigned long value) {
  __k_overwrite(to, size, value, (__value)parameter->__file, parameter->__line);
}

#define __set_with(type, parse) \
  type value; \
  int error = parse; \
  if (!error) __assign(parameter, parameter->arg, sizeof value, value); \
  return error

#define __get_as(type, format) sprintf(page, format "\n", (type)__k_inspect(parameter->arg, sizeof(type)))

int param_set_byte(const char *text, const struct kernel_param *parameter) {
  __set_with(u8, kstrtou8(text, 0, &value));
}

int param_get_byte(char *page, const struct kernel_param *parameter) {
  return __get_as(u8, "%u");
}

const struct kernel_param_ops param_ops_byte = { param_set_byte, param_get_byte };

int param_set_short(const char *text, const struct kernel_param *parameter) {
  __set_with(s16, kstrtos16(text, 0, &value));
}

int param_get_short(char *page, const struct kernel_param *parameter) {
  return __get_as(s16, "%d");
}

const struct kernel_param_ops param_ops_short = { param_set_short, param_get_short };

int param_set_ushort(const char *text, const struct kernel_param *parameter) {
  __set_with(u16, kstrtou16(text, 0, &value));
}

int param_get_ushort(char *page, const struct kernel_param *parameter) {
  return __get_as(u16, "%u");
}

const struct kernel_param_ops param_ops_ushort = { param_set_ushort, param_get_ushort };

int param_set_int(const char *text, const struct kernel_param *parameter) {
  __set_with(int, kstrtoint(text, 0, &value));
}

int param_get_int(char *page, const struct kernel_param *parameter) {
  return __get_as(int, "%d");
}

const struct kernel_param_ops param_ops_int = { param_set_int, param_get_int };

int param_set_uint(const char *text, const struct kernel_param *parameter) {
  __set_with(unsigned, kstrtouint(text, 0, &value));
}

int param_get_uint(char *page, const struct kernel_param *parameter) {
  return __get_as(unsigned, "%u");
}

const struct kernel_param_ops param_ops_uint = { param_set_uint, param_get_uint };

int param_set_long(const char *text, const struct kernel_param *parameter) {
  __set_with(long, kstrtol(text, 0, &value));
}

int param_get_long(char *page, const struct kernel_param *parameter) {
  return __get_as(long, "%ld");
}

const struct kernel_param_ops param_ops_long = { param_set_long, param_get_long };

int param_set_ulong(const char *text, const struct kernel_param *parameter) {
  __set_with(unsigned long, kstrtoul(text, 0, &value));
}

int param_get_ulong(char *page, const struct kernel_param *parameter) {
  return __get_as(unsigned long, "%lu");
}

const struct kernel_param_ops param_ops_ulong = { param_set_ulong, param_get_ulong };

int param_set_ullong(const char *text, const struct kernel_param *parameter) {
  __set_with(u64, kstrtoull(text, 0, &value));
}

int param_get_ullong(char *page, const struct kernel_param *parameter) {
  return __get_as(u64, "%llu");
}

const struct kernel_param_ops param_ops_ullong = { param_set_ullong, param_get_ullong };

const struct kernel_param_ops param_ops_hexint = { param_set_uint, param_get_uint };

int param_set_bool(const char *text, const struct kernel_param *parameter) {
  __set_with(bool, kstrtobool(text ?: "1", &value));
}

int param_get_bool(char *page, const struct kernel_param *parameter) {
  return sprintf(page, "%c\n", __k_inspect(parameter->arg, 1) ? 'Y' : 'N');
}

const struct kernel_param_ops param_ops_bool = { param_set_bool, param_get_bool,
                                                 KERNEL_PARAM_OPS_FL_NOARG };

int param_set_invbool(const char *text, const struct kernel_param *parameter) {
  __set_with(bool, kstrtobool(text, &value) ?: (value = !value, 0));
}

const struct kernel_param_ops param_ops_invbool = { param_set_invbool };

// The kernel keeps a copy, and frees it when the next one comes.
int param_set_charp(const char *text, const struct kernel_param *parameter) {
  char *copy = (char *)__k_make_object(__layout("kernel"), __format("the value of %s", parameter->name),
                                       strlen(text) + 1, (bool)false);
  char *old = (char *)__k_inspect(parameter->arg, sizeof copy);
  __assign(parameter, parameter->arg, sizeof copy, (unsigned long)strcpy(copy, text));
  if (__k_is_kernels(old)) __k_free_object(old);
  return 0;
}

int param_get_charp(char *page, const struct kernel_param *parameter) {
  return __get_as(char *, "%s");
}

const struct kernel_param_ops param_ops_charp = { param_set_charp, param_get_charp };

int param_set_copystring(const char *text, const struct kernel_param *parameter) {
  if (strlen(text) >= parameter->__size) return -ENOSPC;
  strcpy(parameter->arg, text);
  return 0;
}

const struct kernel_param_ops param_ops_string = { param_set_copystring };

int __set_array(const char *text, const struct kernel_param *array) {
  struct kernel_param element = *array;
  char word[1025];
  unsigned count = 0;
  for (bool more = true; more; count++) {
    size_t length = strcspn(text, ","), offset = count * array->__element_size;
    if (offset >= array->__size || length >= sizeof word) return -EINVAL;
    ((char *)memcpy(word, text, length))[length] = 0;
    element.arg = (char *)array->arg + offset;
    int error = array->__element_ops->set(word, &element);
    if (error) return error;
    more = text[length];
    text += length + 1;
  }
  if (array->__count) __assign(array, array->__count, sizeof count, count);
  return 0;
}

const struct kernel_param_ops param_array_ops = { __set_array };

struct mutex param_lock = __MUTEX_INITIALIZER(param_lock);
void kernel_param_lock(struct module *module) { mutex_lock(&param_lock); }
void kernel_param_unlock(struct module *module) { mutex_unlock(&param_lock); }

void __give_parameter(const struct kernel_param *parameter, const char *text) {
  const struct kernel_param_ops *operations = parameter->ops;
  bool usable = operations->set && (text || operations->flags & KERNEL_PARAM_OPS_FL_NOARG);
  if (usable && operations->set(text, parameter) >= 0) return;
  __k_refuse_parameter((__value)parameter->name, (__value)parameter->__type, (__value)text);
}

ssize_t __show_parameter(struct file *file, char *to, size_t size, loff_t *at) {
  const struct kernel_param *parameter = file->f_inode->i_private;
  char page[PAGE_SIZE];
  memset(page, 0, sizeof page);
  mutex_lock(&param_lock);
  int result = parameter->ops->get(page, parameter);
  mutex_unlock(&param_lock);
  return result;
}

ssize_t __store_parameter(struct file *file, const char *from, size_t size, loff_t *at) {
  const struct kernel_param *parameter = file->f_inode->i_private;
  char page[PAGE_SIZE + 1];
  __fill_page(page, from, size);
  mutex_lock(&param_lock);
  int result = parameter->ops->set(page, parameter);
  mutex_unlock(&param_lock);
  return result;
}

// By whether it is written and read.
const struct file_operations __parameter_operations[2][2] = {
  { { NULL }, { .read = __show_parameter } },
  { { .write = __store_parameter }, { .read = __show_parameter, .write = __store_parameter } }
};

// Handlers of the driver's own are always called. A plain variable changes only with --thorough.
void __publish_parameter(const struct kernel_param *parameter, unsigned mode) {
  const struct kernel_param_ops *operations = parameter->ops;
  void *set = (void *)__k_drivers_own((void *)operations->set);
  bool reads = mode & S_IRUGO && __k_drivers_own((void *)operations->get);
  bool writes = mode & S_IWUGO && operations->set;
  if (writes && !set && !__k_thorough()) {
    __k_not_tried(__format("a write to the parameter %s", parameter->name), __text("--thorough"));
    writes = false;
  }
  bool is_text = operations == &param_ops_charp || operations == &param_ops_string;
  if (reads || writes)
    __add_file(__text("module_param"), __string("/sys/module/parameters/%s", parameter->name),
               __PARAMETER, &__parameter_operations[writes][reads], parameter, NULL, NULL,
               set ?: parameter->arg, !set && is_text);
}
