/* What a user process does with a device. */

struct __session {
  struct file file;
  struct inode inode;
};

#define __USER_BUFFER ((char *)0x400000)
#define __fact(index) ((unsigned long)__ask("item", __ask("item", device, __text("facts")), index))

bool __open(struct __session *s, __value device) {
  const struct file_operations *operations = (void *)__fact(1);
  void *data = (void *)__fact(2);
  int kind = __fact(0);
  memset(s, 0, sizeof *s);
  s->inode.i_rdev = __fact(3);
  if (kind == __CHARACTER_DEVICE) s->inode.i_cdev = data;
  if (kind == __MISC_DEVICE) s->file.private_data = data;
  if (kind == __TREE_FILE) s->inode.i_private = data;
  s->file.f_op = operations;
  s->file.f_path.dentry = (struct dentry *)&__dentry;
  s->file.f_inode = &s->inode;
  s->file.f_flags = O_RDWR;
  s->file.f_mode = FMODE_READ | FMODE_WRITE;
  return operations && (!operations->open || operations->open(&s->inode, &s->file) >= 0);
}

void __close(struct __session *s) {
  __k_return_to_user();
  const struct file_operations *operations = s->file.f_op;
  if (operations->flush) operations->flush(&s->file, NULL);
  if (operations->release) operations->release(&s->inode, &s->file);
}

void __ioctl(struct __session *s, unsigned command, unsigned long argument) {
  __k_return_to_user();
  const struct file_operations *operations = s->file.f_op;
  if (operations->unlocked_ioctl)
    operations->unlocked_ioctl(&s->file, command, argument);
  else if (__old_ioctl(operations))
    __old_ioctl(operations)(&s->inode, &s->file, command, argument);
}

void __read(struct __session *s, size_t size) {
  __k_return_to_user();
  if (s->file.f_op->read) s->file.f_op->read(&s->file, __USER_BUFFER, size, &s->file.f_pos);
}

void __write(struct __session *s, const char *text, size_t size) {
  __k_return_to_user();
  if (s->file.f_op->write) s->file.f_op->write(&s->file, text, size, &s->file.f_pos);
}

// Makes any call that the device has, or none. Gives whether it made one.
bool __any_call(struct __session *s) {
  const struct file_operations *operations = s->file.f_op;
  void *ioctl = operations->unlocked_ioctl, *old_ioctl = __old_ioctl(operations);
  bool controls = ioctl || old_ioctl, writes = operations->write, reads = operations->read;
  int choice = __k_choose(controls + writes + reads + 1);
  if (controls && choice-- == 0)
    __ioctl(s, ioctl ? __k_choose_case(ioctl, 1) : __k_choose_case(old_ioctl, 2), 1);
  else if (writes && choice-- == 0)
    __write(s, "1\n", 2);
  else if (reads && choice-- == 0)
    __read(s, __READ_SIZE);
  else
    return false;
  return true;
}

#define __READ_SIZE 16

#ifdef __LINUX_6_12
#define __old_ioctl(operations) ((int (*)())0)
#endif

#ifdef __LINUX_2_6_31
#define __old_ioctl(operations) (operations)->ioctl
#endif
