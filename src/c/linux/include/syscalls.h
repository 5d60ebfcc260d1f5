/* The system calls on an open file. poll.h and mm.h have the other two. */

struct __session {
  struct file file;
  struct inode inode;
  struct dentry dentry;
  const char *id;
  unsigned kind, traits, minors;
  // See __add_file().
  void *object;
  const void *consumer;
  int parameter;
  bool unseekable, shared;
};

#define __session_of(file) ((struct __session *)(file))
#define __fact(index) ((unsigned long)__ask("item", __ask("item", file, __text("facts")), index))
#define __READ_SIZE 16

#ifdef __LINUX_2_6_31
#define __old_ioctl(operations) (operations)->ioctl
#else
#define __old_ioctl(operations) ((int (*)())0)
#endif

// Only what the driver has a handler for is compiled.
#define __offers(name) (__mentioned("." #name) || __mentioned(".proc_" #name) || __mentioned(#name))

void __prepare(struct __session *s, __value file) {
  void *data = (void *)__fact(2);
  unsigned kind = __fact(0);
  memset(s, 0, sizeof *s);
  s->id = (char *)__k_string_of(__ask("item", file, __text("id")));
  s->kind = kind;
  s->traits = __ask("item", file, __text("traits"));
  s->minors = __fact(4);
  s->object = (void *)__fact(5);
  s->consumer = (void *)__fact(6);
  s->parameter = __fact(7);
  s->inode.i_rdev = __fact(3);
  if (kind == __CHARACTER_DEVICE) s->inode.i_cdev = data;
  if (kind == __MISC_DEVICE) s->file.private_data = data;
  if (kind == __TREE_FILE) s->inode.i_private = data;
  __mentioned(".d_name") && (s->dentry.d_name.name = (void *)((strrchr(s->id, '/') ?: s->id - 1) + 1));
  s->file.f_op = (void *)__fact(1);
  s->file.f_path.dentry = &s->dentry;
  s->file.f_inode = &s->inode;
  s->file.f_flags = O_RDWR;
  s->file.f_mode = FMODE_READ | FMODE_WRITE;
}

bool __open(struct __session *s, __value file) {
  const struct file_operations *operations = s->file.f_op;
  bool opened = operations && (!operations->open || operations->open(&s->inode, &s->file) >= 0);
  __k_end_open(file, opened ? s : NULL);
  return opened;
}

bool __begin(struct __session *s) {
  __k_return_to_user();
  return __k_begin_call((__value)s->id, s->traits);
}

void __finish(struct __session *s) { __k_end_call((__value)s->id, s->traits); }

void __close(struct __session *s) {
  __k_return_to_user();
  const struct file_operations *operations = s->file.f_op;
  bool is_seen = s->traits & __REVOKED && __k_drivers_own((void *)operations->release);
  if (!__k_begin_release((__value)s->id, s->traits, s, is_seen)) return;
  bool is_device = s->kind != __TREE_FILE;
  if (is_device && operations->flush) operations->flush(&s->file, NULL);
  __offers(fasync) && __peek(s->file.f_flags) & FASYNC && operations->fasync(-1, &s->file, 0);
  if (operations->release) operations->release(&s->inode, &s->file);
  if (s->traits & __REVOKED) __finish(s);
}

// Follows a close, or an open that failed.
void __end(struct __session *s, __value file) {
  if (s->inode.i_cdev) (void)__peek(s->inode.i_cdev->ops);
  __COUNTS_CDEVS && s->inode.i_cdev && (kobject_put(&s->inode.i_cdev->kobj), 0);
  __k_close_any(file);
}

void __control(struct __session *s, bool compat, unsigned command, unsigned long argument) {
  const struct file_operations *operations = s->file.f_op;
  if (!__begin(s)) return;
  if (compat)
    operations->compat_ioctl(&s->file, command, argument);
  else if (operations->unlocked_ioctl)
    operations->unlocked_ioctl(&s->file, command, argument);
  else if (__old_ioctl(operations))
    __old_ioctl(operations)(&s->inode, &s->file, command, argument);
  __finish(s);
}

void __ioctl(struct __session *s, unsigned command, unsigned long argument) {
  __control(s, false, command, argument);
}

void __transfer_by_iterator(struct __session *s, ssize_t (*handler)(), char *buffer, size_t size) {
  struct kiocb request = { &s->file, __peek(s->file.f_pos) };
  struct iov_iter iterator = { buffer, size };
  if (handler && handler(&request, &iterator) > 0) __poke(s->file.f_pos, request.ki_pos);
}

// Threads that share a file each work on a copy of its position.
void __transfer_shared(struct __session *s, ssize_t (*handler)(), char *buffer, size_t size) {
  loff_t at = __k_inspect(&s->file.f_pos, sizeof at);
  if (handler(&s->file, buffer, size, &at) > 0) __k_overwrite(&s->file.f_pos, sizeof at, at);
}

void __transfer(struct __session *s, ssize_t (*handler)(), char *buffer, size_t size) {
  if (s->shared) __transfer_shared(s, handler, buffer, size);
  else handler(&s->file, buffer, size, &s->file.f_pos);
}

void __read(struct __session *s, size_t size) {
  const struct file_operations *operations = s->file.f_op;
  char *buffer = (char *)__k_user_memory("");
  if (!__begin(s)) return;
  if (operations->read) __transfer(s, operations->read, buffer, size);
  else __offers(read_iter) && (__transfer_by_iterator(s, operations->read_iter, buffer, size), 0);
  __finish(s);
}

void __write(struct __session *s, const char *text, size_t size) {
  const struct file_operations *operations = s->file.f_op;
  char *buffer = (char *)__k_user_memory(text);
  if (!__begin(s)) return;
  if (operations->write) __transfer(s, operations->write, buffer, size);
  else __offers(write_iter) && (__transfer_by_iterator(s, operations->write_iter, buffer, size), 0);
  __finish(s);
}

void __seek(struct __session *s, loff_t to, int from) {
  if (!s->file.f_op->llseek || s->unseekable || !__begin(s)) return;
  s->file.f_op->llseek(&s->file, to, from);
  __finish(s);
}

void __sync(struct __session *s) {
  if (!s->file.f_op->fsync || !__begin(s)) return;
#ifdef __LINUX_2_6_31
  s->file.f_op->fsync(&s->file, &s->dentry, 0);
#else
  s->file.f_op->fsync(&s->file, 0, LLONG_MAX, 0);
#endif
  __finish(s);
}

void __ask_for_signals(struct __session *s) {
  if (!__begin(s)) return;
  s->file.f_op->fasync(3, &s->file, 1);
  __finish(s);
}
