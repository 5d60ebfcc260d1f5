import { describe, expect, test } from 'vitest';
import { checked, kindsIn, logsOf, type Parts } from './modules.js';

const misc = (top: string, operations: string): Parts => ({
  top: `${top}
    const struct file_operations operations = { .owner = THIS_MODULE, ${operations} };
    struct miscdevice device = { MISC_DYNAMIC_MINOR, "test", &operations };`,
  init: 'misc_register(&device);',
  exit: 'misc_deregister(&device);',
});

const CONTROL = misc(
  `#define SET _IOW('k', 1, int)
  enum { CLEAR = 7 };
  void obey(unsigned command, int value) { if (command == CLEAR) pr_info("clear"); else pr_info("set %d", value); }
  long control(struct file *file, unsigned command, unsigned long argument) {
    int value = 0;
    switch (command) { case SET: get_user(value, (int __user *)argument); }
    obey(command, value);
    return 0;
  }`,
  '.unlocked_ioctl = control',
);

const PIPE = misc(
  `DECLARE_WAIT_QUEUE_HEAD(readers); atomic_t ready;
  ssize_t take(struct file *file, char *to, size_t size, loff_t *at) {
    return wait_event_interruptible(readers, atomic_read(&ready));
  }
  ssize_t give(struct file *file, const char *from, size_t size, loff_t *at) {
    char text[8] = "";
    copy_from_user(text, from, size);
    atomic_set(&ready, 1);
    if (strcmp(text, "quiet")) wake_up(&readers);
    return size;
  }`,
  '.read = take, .write = give',
);

describe('the default process', () => {
  test('makes up to two of the calls that the driver handles', async () => {
    // A command that the driver does not name sets 0.
    const calls = ['clear', 'set 0', 'set 1'];
    const runs = calls.flatMap((first) => [first, ...calls.map((second) => `${first}|${second}`)]);
    expect(await logsOf(CONTROL)).toEqual(['', ...runs]);
  });

  test('may open a device before init has finished', async () => {
    const top =
      'int *late; int opened(struct inode *inode, struct file *file) { return *READ_ONCE(late); }';
    const parts = misc(top, '.open = opened');
    expect(
      await kindsIn({ ...parts, init: `${parts.init} static int zero; WRITE_ONCE(late, &zero);` }),
    ).toEqual(['null-dereference']);
  });

  test('is not deadlocked by a read that nobody answers', async () => {
    expect(await kindsIn(PIPE)).toEqual(['verified']);
  });

  test('is deadlocked by a lock that was never released', async () => {
    const top =
      'DEFINE_MUTEX(lock); ssize_t take(struct file *f, char *to, size_t n, loff_t *at) { return mutex_lock_interruptible(&lock); }';
    expect(await kindsIn(misc(top, '.read = take'))).toContain('deadlock');
  });
});

describe('--user', () => {
  test("makes exactly its calls, with the driver's names", async () => {
    expect(await logsOf(CONTROL, { user: ['ioctl SET (2 + 3); ioctl CLEAR'] })).toEqual([
      '',
      'set 5|clear',
    ]);
  });

  test('shows a wake-up that one process owes another', async () => {
    const readerHangs = async (text: string): Promise<boolean> =>
      (await kindsIn(PIPE, { user: ['read', `write "${text}"`] })).includes('deadlock');
    expect([await readerHangs('loud'), await readerHangs('quiet')]).toEqual([false, true]);
  });

  test.each([
    [CONTROL, 'seek 1', '--user cannot do "seek 1"'],
    [CONTROL, 'ioctl SETT', '--user "ioctl SETT": SETT is not defined'],
    [{}, 'read', '--user needs a device'],
  ])('refuses what it cannot do (%#)', async (parts, user, message) => {
    await expect(checked(parts, { user: [user] })).rejects.toThrow(message);
  });
});

describe('a proc file', () => {
  const top = `int *value;
    int show(struct seq_file *m, void *unused) { seq_printf(m, "%d", *(int *)m->private); return 0; }
    int opened(struct inode *inode, struct file *file) { return single_open(file, show, pde_data(inode)); }
    const struct proc_ops operations = { .proc_open = opened, .proc_read = seq_read, .proc_release = single_release };`;
  const init =
    'value = kzalloc(4, GFP_KERNEL); proc_create_data("value", 0, proc_mkdir("test", NULL), &operations, value);';

  test.each([
    ['remove_proc_subtree("test", NULL); kfree(value);', 'verified'],
    ['kfree(value); remove_proc_entry("test/value", NULL);', 'use-after-free'],
    ['', 'leak'],
  ])('with the exit %j is %s', async (exit, kind) => {
    expect(await kindsIn({ top, init, exit })).toContain(kind);
  });
});

test('a sysfs attribute is shown and stored', async () => {
  const logs = await logsOf(
    {
      top: `int level; struct kobject *folder;
        ssize_t level_show(struct kobject *o, struct kobj_attribute *a, char *page) { pr_info("%d", level); return sysfs_emit(page, "%d", level); }
        ssize_t level_store(struct kobject *o, struct kobj_attribute *a, const char *text, size_t n) { return kstrtoint(text, 0, &level); }
        struct kobj_attribute attribute = __ATTR_RW(level);`,
      init: 'folder = kobject_create_and_add("test", kernel_kobj); sysfs_create_file(folder, &attribute.attr);',
      exit: 'kobject_put(folder);',
    },
    { user: ['write 42; read'] },
  );
  expect(logs).toEqual(['', '42']);
});
