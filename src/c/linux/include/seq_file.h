/* Files that are read a record at a time. */

struct seq_operations {
  void *(*start)(struct seq_file *, loff_t *);
  void (*stop)(struct seq_file *, void *);
  void *(*next)(struct seq_file *, void *, loff_t *);
  int (*show)(struct seq_file *, void *);
};

struct seq_file {
  void *private;
  size_t count, size;
  const struct seq_operations *op;
  int (*__show)(struct seq_file *, void *);
  loff_t index;
  const struct file *file;
};

#define SEQ_START_TOKEN ((void *)1)
#define SEQ_SKIP 1
#define __RECORDS_PER_READ 2

int seq_open(struct file *file, const struct seq_operations *operations) {
  if (__peek(file->private_data)) __misuse("calls seq_open() on a file whose private_data is set");
  struct seq_file *seq_file = kzalloc(sizeof *seq_file, GFP_KERNEL);
  if (!seq_file) return -ENOMEM;
  file->private_data = seq_file;
  seq_file->op = operations;
  seq_file->size = PAGE_SIZE;
  __poke(seq_file->file, file);
  return 0;
}

int single_open(struct file *file, int (*show)(struct seq_file *, void *), void *data) {
  if (seq_open(file, NULL)) return -ENOMEM;
  struct seq_file *m = file->private_data;
  m->__show = show;
  m->private = data;
  return 0;
}

#define single_open_size(file, show, data, size) single_open(file, show, data)

void *__seq_open_private(struct file *file, const struct seq_operations *operations, int size) {
  void *seq_private = kzalloc(size, GFP_KERNEL);
  if (!seq_private || seq_open(file, operations)) return kfree(seq_private), NULL;
  return ((struct seq_file *)file->private_data)->private = seq_private;
}

int seq_open_private(struct file *file, const struct seq_operations *operations, int size) {
  return __seq_open_private(file, operations, size) ? 0 : -ENOMEM;
}

int seq_release(struct inode *inode, struct file *file) {
  struct seq_file *m = file->private_data;
  if (__peek(m->__show))
    __k_warn(__text("leak"), __text("gives seq_release() a file from single_open(), and so leaks its operations"));
  kfree(m);
  return 0;
}

int single_release(struct inode *inode, struct file *file) {
  struct seq_file *m = file->private_data;
  if (!__peek(m->__show)) __misuse("gives single_release() a file from seq_open(), and so frees its operations");
  kfree(m);
  return 0;
}

int seq_release_private(struct inode *inode, struct file *file) {
  kfree(((struct seq_file *)file->private_data)->private);
  return seq_release(inode, file);
}

void __show_records(struct seq_file *m) {
  const struct seq_operations *operations = m->op;
  __k_set_iterating((bool)true);
  void *record = operations->start(m, &m->index);
  for (int shown = 0; !IS_ERR_OR_NULL(record); record = operations->next(m, record, &m->index)) {
    if (shown++ == __RECORDS_PER_READ) {
      __k_assume(__text("each read of a seq_file shows at most two records"));
      break;
    }
    if (operations->show(m, record) < 0) break;
  }
  __k_set_iterating((bool)false);
  operations->stop(m, record);
}

ssize_t seq_read(struct file *file, char *to, size_t size, loff_t *at) {
  struct seq_file *m = file->private_data;
  if (!m->__show) return __show_records(m), m->count;
  return m->index++ ? 0 : m->__show(m, SEQ_START_TOKEN) ?: m->count;
}

ssize_t seq_read_iter(struct kiocb *request, struct iov_iter *to) {
  return seq_read(request->ki_filp, NULL, 0, NULL);
}

loff_t seq_lseek(struct file *file, loff_t to, int from) {
  ((struct seq_file *)file->private_data)->index = 0;
  return default_llseek(file, to, from);
}

int __seq_add(struct seq_file *m, __value text) {
  if (__mentioned(".count"))
    m->count += __k_put_text(NULL, 0, text);
  else
    (void)__peek(m->size);
  return 0;
}

#define seq_printf(m, ...) __seq_add(m, __format(__VA_ARGS__))
#define seq_puts(m, text) seq_printf(m, "%s", text)
#define seq_putc(m, c) seq_printf(m, "%c", c)
#define seq_write(m, text, size) seq_printf(m, "%.*s", (int)(size), text)
#define seq_put_decimal_ull(m, before, number) seq_printf(m, "%s%llu", before, (u64)(number))
#define seq_put_decimal_ll(m, before, number) seq_printf(m, "%s%lld", before, (s64)(number))
bool seq_has_overflowed(struct seq_file *m) { return m->count >= m->size; }

struct list_head *seq_list_start(struct list_head *head, loff_t index) {
  for (struct list_head *each = head->next; each != head; each = each->next)
    if (index-- == 0) return each;
  return NULL;
}

struct list_head *seq_list_start_head(struct list_head *head, loff_t index) {
  return index ? seq_list_start(head, index - 1) : head;
}

struct list_head *seq_list_next(void *record, struct list_head *head, loff_t *index) {
  struct list_head *next = ((struct list_head *)record)->next;
  ++*index;
  return next == head ? NULL : next;
}

#define DEFINE_SHOW_ATTRIBUTE(name) \
  static int name##_open(struct inode *inode, struct file *file) { \
    return single_open(file, name##_show, inode->i_private); \
  } \
  static const struct file_operations name##_fops = { \
    .owner = THIS_MODULE, .open = name##_open, .read = seq_read, .release = single_release \
  }

#define DEFINE_PROC_SHOW_ATTRIBUTE(name) \
  static int name##_open(struct inode *inode, struct file *file) { \
    return single_open(file, name##_show, inode->i_private); \
  } \
  static const struct proc_ops name##_proc_ops = { \
    .proc_open = name##_open, .proc_read = seq_read, .proc_release = single_release \
  }
