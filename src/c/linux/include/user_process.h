/* What the processes do when --user does not say. company.ts shares the two calls between them. */

enum { __IOCTL, __OLD_IOCTL, __COMPAT_IOCTL, __WRITE, __READ, __POLL, __SEEK, __MMAP, __SYNC, __ASYNC };

// Gives 0, or with --thorough any number below `count`.
int __variant(int count, const char *what) {
  if (__k_thorough()) return __k_choose(count);
  __k_not_tried((__value)what, __text("--thorough"));
  return 0;
}

#define __own(handler) __k_drivers_own((void *)(handler))
#define __SEEKS (__mentioned(".llseek") || __mentioned(".proc_lseek"))

// In the order of the enumeration. Only a device gets an fsync or an fasync.
__value __calls(struct __session *s) {
  const struct file_operations *all = s->file.f_op;
  if (!all) return 0;
  bool is_device = s->kind != __TREE_FILE;
  bool writes = s->file.f_mode & FMODE_WRITE, reads = s->file.f_mode & FMODE_READ;
  __value handlers = __list(
      all->unlocked_ioctl, __old_ioctl(all),
      __offers(compat_ioctl) && all->compat_ioctl != all->unlocked_ioctl ? __own(all->compat_ioctl) : 0,
      writes && (all->write || (__offers(write_iter) && all->write_iter)),
      reads && (all->read || (__offers(read_iter) && all->read_iter)),
      __offers(poll) && all->poll, __SEEKS && !s->unseekable && __own(all->llseek),
      __offers(mmap) && all->mmap, __offers(fsync) && is_device && all->fsync,
      __offers(fasync) && is_device && all->fasync);
  return __ask("calls_of", handlers, __list(1, 2, 1));
}

// The old ioctl runs under the big kernel lock. A shared file's position has a lock, or its seq_file.
unsigned __exclusive_calls(struct __session *s) {
  bool locks = s->shared && (s->kind == __TREE_FILE || !__own(s->file.f_op->read));
  return 1 << __OLD_IOCTL | (locks ? 1 << __READ | (s->kind == __TREE_FILE) * (1 << __WRITE | 1 << __SEEK) : 0);
}

void __any_ioctl(struct __session *s, int call, unsigned command) {
  const struct file_operations *all = s->file.f_op;
  void *handler = call == __IOCTL       ? (void *)all->unlocked_ioctl
                  : call == __OLD_IOCTL ? (void *)__old_ioctl(all)
                                        : (void *)all->compat_ioctl;
  if (call == __OLD_IOCTL)
    __k_assume(__text("no two calls of .ioctl overlap, though the big kernel lock is dropped in a sleep"));
  int parameter = call == __OLD_IOCTL ? 3 : 2;
  __control(s, call == __COMPAT_IOCTL, command, __k_choose_argument(handler, parameter));
}

void __any_write(struct __session *s) {
  const void *consumer = s->consumer ?: (void *)s->file.f_op->write ?: (void *)s->file.f_op->write_iter;
  // Past the end of its text, the process's buffer holds zeros.
  long length = __k_choose_length(consumer, s->consumer ? s->parameter + 1 : 2, !s->consumer);
  if (length >= 0) return __write(s, "1\n", length);
  __value chosen = __ask("choose_text", consumer, s->consumer ? s->parameter : 1);
  const char *text = (char *)__k_string_of(chosen);
  __write(s, text, __k_put_text(NULL, 0, chosen));
}

void __any_read(struct __session *s) {
  long length = __k_choose_length((void *)s->file.f_op->read ?: (void *)s->file.f_op->read_iter, 2, 1);
  __read(s, length >= 0 ? length : __READ_SIZE);
}

void __any_seek(struct __session *s) {
  int variant = __variant(4, "seeking to other places than the start");
  __seek(s, variant > 0, variant > 0 ? variant - 1 : SEEK_SET);
}

// Makes any call that the file has, or none. Gives whether it made one.
bool __any_call(struct __session *s) {
  long chosen = __k_choose_call((__value)s->id, __calls(s), __exclusive_calls(s));
  if (chosen < 0) return false;
  int call = chosen % __KINDS_OF_CALL;
  if (call == __WRITE) __any_write(s);
  if (call == __READ) __any_read(s);
  if (call <= __COMPAT_IOCTL) __any_ioctl(s, call, chosen / __KINDS_OF_CALL);
  __offers(poll) && call == __POLL && (__poll(s), 0);
  __SEEKS && call == __SEEK && (__any_seek(s), 0);
  __offers(mmap) && call == __MMAP && (__mmap(s), 0);
  __offers(fsync) && call == __SYNC && (__sync(s), 0);
  __offers(fasync) && call == __ASYNC && (__ask_for_signals(s), 0);
  return true;
}

// Other ways to open a file are tried only if the driver could tell.
void __vary_open(struct __session *s) {
  if (__mentioned(".f_mode") || __mentioned("O_ACCMODE")) {
    int access = (O_RDWR + __variant(3, "opening a file only to read, or only to write")) % 3;
    s->file.f_flags = access;
    s->file.f_mode = access + 1;
  }
  if ((__mentioned("O_NONBLOCK") || __mentioned("O_NDELAY")) && __variant(2, "files opened with O_NONBLOCK"))
    s->file.f_flags |= O_NONBLOCK;
  if (__SEES_MINORS && s->minors > 1 && __variant(2, "the last minor number of a device's range"))
    s->inode.i_rdev += s->minors - 1;
}

void __open_and_call(struct __session *s, __value file, bool with_thread) {
  __k_be_expendable();
  __vary_open(s);
  if (__open(s, file)) {
    if (with_thread) {
      s->shared = true;
      __k_start_second(__second_thread, s, (bool)true);
    }
    if (__any_call(s)) __any_call(s);
    if (with_thread) __k_join_second();
    __close(s);
  }
  __end(s, file);
}

void __second_thread(struct __session *s) {
  __k_be_expendable();
  __any_call(s);
  __k_return_to_user();
}

void __second_process(__value file) {
  struct __session __s2;
  __prepare(&__s2, file);
  __open_and_call(&__s2, file, false);
}

// There is company only where it can do something that the first process could not do alone.
void __first_process(struct __session *s, __value file) {
  enum { ALONE, WITH_PROCESS, WITH_THREAD } company = ALONE;
  bool callable = __k_is_list(__calls(s)), inert = __k_opens_are_inert();
  __k_assume(__text("up to two processes each open a file and close it, and make up to two calls in all"));
  if (callable || !inert) company = __k_choose(2);
  if (callable && company == WITH_PROCESS && (!inert || __mentioned(".private_data")))
    company += __variant(2, "two threads that use one open file at once");
  if (company == WITH_PROCESS) __k_start_second(__second_process, NULL, inert);
  __open_and_call(s, file, company == WITH_THREAD);
  __k_leave_company();
}
