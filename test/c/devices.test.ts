import { describe, expect, test } from 'vitest';
import { misc } from './misc-device.js';
import { checked, kindsIn, logsOf } from './modules.js';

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
    copy_from_user(text, from, min(size, 7ul));
    atomic_set(&ready, 1);
    if (strcmp(text, "quiet")) wake_up(&readers);
    return size;
  }`,
  '.read = take, .write = give',
);

describe('the default processes', () => {
  test('make up to two of the calls that the driver handles', async () => {
    // A command that the driver does not name sets 0.
    const calls = ['clear', 'set 0', 'set 1'];
    const runs = calls.flatMap((first) => [first, ...calls.map((second) => `${first}|${second}`)]);
    expect(await logsOf(CONTROL)).toEqual(['', ...runs]);
  });

  test('are said to have room for what a read copies past its count', async () => {
    const careless = misc(
      `char message[64];
      ssize_t take(struct file *f, char *to, size_t n, loff_t *at) { return copy_to_user(to, message, 64); }`,
      '.read = take',
    );
    const room = expect.stringContaining('has room for all that is copied to it');
    expect((await checked(careless)).assumptions).toContainEqual(room);
    expect((await checked(CONTROL)).assumptions).not.toContainEqual(room);
  });

  const TALKER = `
    ssize_t take(struct file *f, char *to, size_t n, loff_t *at) { pr_info("r"); pr_info("R"); return 0; }
    ssize_t give(struct file *f, const char *from, size_t n, loff_t *at) { pr_info("w"); pr_info("W"); return n; }`;

  test('overlap any two calls in every way', async () => {
    const [alone, pairs] = [
      ['', 'rR', 'wW'],
      'rRrR rrRR wWwW wwWW rRwW rwRW rwWR wWrR wrWR wrRW'.split(' '),
    ];
    const logs = await logsOf(misc(TALKER, '.read = take, .write = give'));
    expect(logs.map((log) => log.replaceAll('|', '')).sort()).toEqual([...alone, ...pairs].sort());
  });

  test('reach any two files, also one that init makes after the first call', async () => {
    const top = `${TALKER} const struct proc_ops first = { .proc_write = give }, second = { .proc_read = take };`;
    const logs = await logsOf({
      top,
      init: 'proc_create("b", 0, NULL, &first); pr_info("-"); proc_create("a", 0, NULL, &second);',
      exit: 'remove_proc_entry("a", NULL); remove_proc_entry("b", NULL);',
    });
    expect(logs).toEqual(expect.arrayContaining(['w|W|-|r|R', 'w|-|r|W|R', '-|r|w|R|W']));
  });

  test('open a device twice, with two calls between them', async () => {
    const top = `int opened(struct inode *i, struct file *f) { pr_info("("); return 0; }
      int closed(struct inode *i, struct file *f) { pr_info(")"); return 0; }
      ssize_t take(struct file *f, char *to, size_t n, loff_t *at) { pr_info("r"); return 0; }`;
    const logs = await logsOf(misc(top, '.open = opened, .release = closed, .read = take'));
    const runs = logs.map((log) => log.replaceAll('|', ''));
    expect(runs).toEqual(expect.arrayContaining(['(rr)', '()(rr)', '(rr)()', '(r)(r)', '((r)r)']));
    expect(runs.filter((run) => /r.*r.*r|\(.*\(.*\(/.test(run))).toEqual([]);
  });

  test('call every other kind of handler', async () => {
    const top = `DECLARE_WAIT_QUEUE_HEAD(queue); struct fasync_struct *listeners;
      __poll_t polled(struct file *f, poll_table *t) { poll_wait(f, &queue, t); WARN_ON(!waitqueue_active(&queue)); return 0; }
      loff_t seek(struct file *f, loff_t to, int from) { return 0; }
      void unmapped(struct vm_area_struct *area) {}
      const struct vm_operations_struct mapping = { .close = unmapped };
      int map(struct file *f, struct vm_area_struct *area) { area->vm_ops = &mapping; return 0; }
      int sync(struct file *f, loff_t from, loff_t to, int data) { return 0; }
      int async(int fd, struct file *f, int on) { return fasync_helper(fd, f, on, &listeners); }
      long compat(struct file *f, unsigned command, unsigned long argument) { return 0; }
      ssize_t take(struct kiocb *request, struct iov_iter *to) { return copy_to_iter("ab", 2, to); }`;
    const parts = misc(
      top,
      '.poll = polled, .llseek = seek, .mmap = map, .fsync = sync, .fasync = async, .compat_ioctl = compat, .read_iter = take',
    );
    const exit = `${parts.exit} WARN_ON(listeners || waitqueue_active(&queue));`;
    expect(await checked({ ...parts, exit })).toMatchObject({ verdict: 'verified', unreached: [] });
  });

  test.each([
    ['poll_wait(f, &queue, t); return atomic_read(&ready);', 'wake_up(&queue);', 'verified'],
    ['poll_wait(f, &queue, t); return atomic_read(&ready);', '', 'deadlock'],
    [
      'int was = atomic_read(&ready); poll_wait(f, &queue, t); return was;',
      'wake_up(&queue);',
      'deadlock',
    ],
  ])('sleep in poll(): { %s } with { %s } is %s', async (poll, wake, kind) => {
    const top = `DECLARE_WAIT_QUEUE_HEAD(queue); atomic_t ready;
      __poll_t polled(struct file *f, poll_table *t) { ${poll} }
      ssize_t give(struct file *f, const char *from, size_t n, loff_t *at) { atomic_set(&ready, 1); ${wake} return n; }`;
    expect(await kindsIn(misc(top, '.poll = polled, .write = give'))).toEqual([kind]);
  });

  test('make two calls and a second open, if an open can matter', async () => {
    const top = `atomic_t writes; int opened(struct inode *i, struct file *f) { return WARN_ON(atomic_read(&writes) == 2); }
      ssize_t give(struct file *f, const char *from, size_t n, loff_t *at) { return atomic_inc_return(&writes); }`;
    expect(await kindsIn(misc(top, '.open = opened, .write = give'))).toEqual(['assertion']);
  });

  test('never overlap the old ioctl, which runs under the big kernel lock', async () => {
    const top =
      'int calls; int control(struct inode *i, struct file *f, unsigned c, unsigned long a) { return calls++; }';
    expect(await kindsIn(misc(top, '.ioctl = control'))).toEqual(['verified']);
  });

  test('may open a device before init has finished', async () => {
    const top =
      'int *late; int opened(struct inode *inode, struct file *file) { return *READ_ONCE(late); }';
    const parts = misc(top, '.open = opened');
    expect(
      await kindsIn({ ...parts, init: `${parts.init} static int zero; WRITE_ONCE(late, &zero);` }),
    ).toEqual(['null-dereference']);
  });

  test('are not deadlocked by a read that nobody answers', async () => {
    expect(await kindsIn(PIPE)).toEqual(['verified']);
  });

  test('are deadlocked by a lock that was never released', async () => {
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

describe('--thorough', () => {
  const skipped = async (parts, options = {}) =>
    (await checked(parts, options)).notTried.map(({ what, option }) => `${option}: ${what}`).sort();
  const writer = (body: string) =>
    misc(
      `ssize_t give(struct file *f, const char *from, size_t n, loff_t *at) {
        char text[16] = ""; int number;
        if (copy_from_user(text, from, min(n, 15ul))) return -EFAULT;
        ${body} return n; }`,
      '.write = give',
    );

  test('is named only for what bears on the driver', async () => {
    expect(await skipped({})).toEqual([]);
    expect(await skipped(misc('', ''))).toEqual(['--fail-alloc: registrations that fail']);
    const parts = writer(
      `if (f->f_flags & O_NONBLOCK || text[0] == 'q') return (long)f->private_data;`,
    );
    expect(await skipped(parts)).toEqual([
      '--fail-alloc: registrations that fail',
      '--thorough: copies to or from user memory that fault',
      '--thorough: files opened with O_NONBLOCK',
      '--thorough: other lengths for give()',
      '--thorough: other values written to give()',
      '--thorough: two threads that use one open file at once',
    ]);
    expect(await skipped(parts, { thorough: true })).toEqual([]);
  });

  test.each([
    "WARN_ON(text[0] == 'x');",
    'WARN_ON(sscanf(text, "rate %d", &number) == 1 && number == 42);',
    'WARN_ON(n == 0);',
    'WARN_ON(n > 100);',
    'WARN_ON(f->f_flags & O_NONBLOCK);',
    'WARN_ON(!(f->f_mode & FMODE_READ));',
  ])('reaches %s', async (body) => {
    expect(await kindsIn(writer(body), { thorough: true, all: false })).toEqual(['assertion']);
  });

  test("writes the values of the manual's example", async () => {
    const body =
      'if (sysfs_streq(text, "reset")) return 0; if (kstrtoint(text, 0, &number) || number > 700) return -EINVAL;';
    const { assumptions } = await checked(writer(body), { thorough: true });
    const values = ['1', 'reset', '0', '700', '701'].map((text) => `"${text}\\n"`).join(', ');
    expect(assumptions).toContain(
      `the values written to give() are ${values}; give others with --user`,
    );
  });

  test("chooses an ioctl's argument from what other handlers compare it with", async () => {
    const top = `int mode; void later(struct work_struct *w) { WARN_ON(READ_ONCE(mode) == 77); }
      DECLARE_WORK(work, later);
      long control(struct file *f, unsigned command, unsigned long argument) {
        if (command == 1) { WRITE_ONCE(mode, argument); schedule_work(&work); flush_work(&work); }
        return 0; }`;
    const parts = misc(top, '.unlocked_ioctl = control');
    expect(await kindsIn(parts, { thorough: true, all: false })).toEqual(['assertion']);
  });
});

describe('--param', () => {
  const PARAMETERS = {
    top: `int rate = 1, sizes[3], count; bool on; u8 small; char *name = "a", label[4];
      module_param_named(max_rate, rate, int, 0444); module_param(on, bool, 0); module_param(small, byte, 0);
      module_param(name, charp, 0); module_param_string(label, label, 4, 0); module_param_array(sizes, int, &count, 0);`,
    init: 'pr_info("%d %d %s %s %d:%d", rate, on, name, label, count, sizes[1]);',
  };

  test('sets each type as insmod would', async () => {
    const param = ['max-rate=-0x10', 'on', 'name="é\\', 'label=abc', 'sizes=4,5'];
    expect(await logsOf(PARAMETERS, { param })).toEqual(['-16 1 "é\\ abc 2:5']);
  });

  test.each([
    [
      'rate=1',
      'the module has no parameter "rate"; it has max_rate, on, small, name, label, sizes',
    ],
    ['max_rate=fast', 'max_rate (int) cannot be "fast"'],
    ['max_rate', 'max_rate (int) needs a value'],
    ['small=256', 'small (byte) cannot be "256"'],
    ['label=abcd', 'label (string) cannot be "abcd"'],
    ['sizes=1,2,3,4', 'sizes (array of int) cannot be "1,2,3,4"'],
  ])('refuses %s', async (setting, message) => {
    await expect(checked(PARAMETERS, { param: [setting] })).rejects.toThrow(message);
  });

  test("calls a parameter's own functions, before init and from processes", async () => {
    const top = `int level; int set(const char *text, const struct kernel_param *p) { pr_info("%c", *text); return param_set_int(text, p); }
      const struct kernel_param_ops own = { .set = set, .get = param_get_int }; module_param_cb(level, &own, &level, 0644);`;
    expect(await logsOf({ top }, { param: ['level=7'] })).toEqual(['7', '7|1', '7|1|1']);
  });

  test('a write to a parameter is not tried without --thorough, and is no data race with it', async () => {
    const parts = {
      top: 'int level, idle; module_param(level, int, 0644); module_param(idle, int, 0);',
      init: 'pr_info("%d", level);',
    };
    const notTried = [
      { what: 'a write to the parameter level', option: '--thorough' },
      { what: 'other values of the parameter level', option: '--param' },
    ];
    expect(await checked(parts)).toMatchObject({ verdict: 'verified', notTried });
    expect(await logsOf(parts, { thorough: true })).toEqual(['0', '1']);
  });
});
