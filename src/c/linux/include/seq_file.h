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
};

#define SEQ_START_TOKEN ((void *)1)

int seq_open(struct file *file, const struct seq_operations *operations) {
  struct seq_file *seq_file = file->private_data = kzalloc(sizeof *seq_file, GFP_KERNEL);
  if (!seq_file) return -ENOMEM;
  seq_file->op = operations;
  seq_file->size = PAGE_SIZE;
  return 0;
}

int single_open(struct file *file, int (*show)(struct seq_file *, void *), void *data) {
  if (seq_open(file, NULL)) return -ENOMEM;
  struct seq_file *m = file->private_data;
  m->__show = show;
  m->private = data;
  return 0;
}

int seq_release(struct inode *inode, struct file *file) {
  kfree(file->private_data);
  return 0;
}

int single_release(struct inode *inode, struct file *file) {
  kfree(file->private_data);
  return 0;
}

// One read shows the first two records.
ssize_t seq_read(struct file *file, char *to, size_t size, loff_t *at) {
  struct seq_file *m = file->private_data;
  loff_t index = 0;
  if ((*at)++) return 0;
  if (m->__show) return m->__show(m, SEQ_START_TOKEN) ?: m->count;
  void *record = m->op->start(m, &index);
  for (int shown = 0; !IS_ERR_OR_NULL(record) && shown < 2 && m->op->show(m, record) >= 0; shown++)
    record = m->op->next(m, record, &index);
  m->op->stop(m, record);
  return m->count;
}

int __seq_add(struct seq_file *m, __value text) {
  if (__mentioned(".count")) m->count += __k_put_text(NULL, 0, text);
  return 0;
}

#define seq_printf(m, ...) __seq_add(m, __format(__VA_ARGS__))
#define seq_puts(m, text) seq_printf(m, "%s", text)
#define seq_putc(m, c) seq_printf(m, "%c", c)
