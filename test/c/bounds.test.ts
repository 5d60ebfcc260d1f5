import { describe, expect, test } from 'vitest';
import { checked, kindsIn, type Parts } from './modules.js';

describe('waits that must end hide nothing behind a bound', () => {
  const top = `struct timer_list timer; int *buffer;
    void fill(struct timer_list *t) { *buffer = 1; }
    void settle(void) { do { msleep(1); } while (0); }`;
  const init = `buffer = kmalloc(4, GFP_KERNEL);
    timer_setup(&timer, fill, 0); mod_timer(&timer, jiffies + HZ);`;

  test.each([
    'for (int i = 0; i < 10; i++) msleep(10);',
    'int left = 10; while (1) { if (!left--) break; settle(); }',
    'struct hop { struct hop *next; } hops[5] = { hops + 1, hops + 2, hops + 3, hops + 4 }; for (struct hop *at = hops; at; at = at->next) settle();',
    'int tries = 5; again: settle(); if (tries--) goto again;',
    'settle(); settle(); settle(); settle(); settle();',
  ])('a race after %s', async (wait) => {
    const exit = (cancel: string): string => `${wait} ${cancel}(&timer); kfree(buffer);`;
    expect(await kindsIn({ top, init, exit: exit('del_timer') })).toContain('use-after-free');
    const fixed = await checked({ top, init, exit: exit('del_timer_sync') });
    expect([fixed.verdict, fixed.boundsReached]).toEqual(['verified', []]);
  });

  test.each([
    ['int tries = 200;', '!--tries'],
    ['unsigned long end = jiffies + 10 * HZ;', 'time_after(jiffies, end)'],
  ])('a long poll is followed to its timeout: %s', async (start, over) => {
    const init = (undo: string): string => `void *p = kmalloc(4, GFP_KERNEL); ${start}
      while (!(inb(0x60) & 1)) { if (${over}) { ${undo} return -ETIMEDOUT; } msleep(1); }
      kfree(p);`;
    expect(await kindsIn({ init: init('') })).toEqual(['leak']);
    expect(await kindsIn({ init: init('kfree(p);') })).toEqual(['verified']);
  });

  test.each([
    ['while (!(inb(0x60) & 1)) { n++; msleep(1); }', 'verified'],
    ['while (inb(0x60) & 1) n++;', 'verified'],
    ['while (!(inb(0x60) & 1)) { n++; msleep(1); } for (n = 0; ; n++) msleep(1);', 'inconclusive'],
    [
      'while (inb(0x60) & 1) { n++; if (inb(0x61) & 1) for (n = 0; ; n++) msleep(1); }',
      'inconclusive',
    ],
  ])('a device that stays busy is no hang, and hides none: %s', async (init, verdict) => {
    const { verdict: found, reason = '' } = await checked(
      { top: 'int n;', init },
      { maxStates: 50_000 },
    );
    expect([found, reason.includes('states')]).toEqual([verdict, false]);
  });

  test('a busy wait that keeps a tally is bounded', async () => {
    const kinds = await kindsIn(
      {
        top: `int over, n; DECLARE_COMPLETION(done);
        int spin(void *p) { while (!READ_ONCE(over)) { n++; udelay(5); } kthread_complete_and_exit(&done, 0); }`,
        init: 'kthread_run(spin, NULL, "spin");',
        exit: 'WRITE_ONCE(over, 1); wait_for_completion(&done);',
      },
      { maxStates: 10_000 },
    );
    expect(kinds).toEqual(['verified']);
  });

  test('a loop that only keeps a tally is still held to repeats', async () => {
    const { boundsReached } = await checked({
      top: `struct task_struct *task; int n;
        int tally(void *p) { while (!kthread_should_stop()) { if (n++ & 1) pr_info("odd"); msleep(1); } return 0; }`,
      init: 'task = kthread_run(tally, NULL, "tally");',
      exit: 'kthread_stop(task);',
    });
    expect(new Set(boundsReached.map(({ bound }) => bound))).toEqual(new Set(['repeats']));
  });
});

test.each([
  'BUG_ON(status == 0x42);',
  'BUG_ON((status & 0x0c) == 4);',
  'if (status & 0x80 || !(status & 1)) return 0; BUG_ON(status & 0x10);',
  'BUG_ON((status >> 4 & 7) == 5);',
  'BUG_ON(status > 20 && status < 30);',
  'last = status; BUG_ON(last & 0x20 && last < 0x80);',
  'dev->status = status; BUG_ON(READ_ONCE(dev->status) == 9);',
])('the sample of a register passes the test in %s', async (use) => {
  const top = `u32 last; u32 get(void) { return inl(0x60); }
    struct { u32 status; } one, *dev = &one;`;
  expect(await kindsIn({ top, init: `u32 status = get(); ${use}` })).toEqual(['assertion']);
});

describe('a process', () => {
  const device = (top: string, operation: string, exit = ''): Parts => ({
    top: `${top} struct file_operations operations = { .owner = THIS_MODULE, ${operation} };
      struct miscdevice misc = { .fops = &operations };`,
    init: 'misc_register(&misc);',
    exit: `misc_deregister(&misc); ${exit}`,
  });
  const ioctl = (body: string): Parts =>
    device(
      `long control(struct file *f, unsigned command, unsigned long argument) { ${body} return 0; }`,
      '.unlocked_ioctl = control',
    );

  test.each([
    ['wake_up(&queue); WRITE_ONCE(ready, 1);', 'deadlock'],
    ['WRITE_ONCE(ready, 1);', 'deadlock'],
    ['WRITE_ONCE(ready, 1); wake_up(&queue);', 'verified'],
    ['WRITE_ONCE(ready, 1); for (int i = 0; i < 24; i++) msleep(1); wake_up(&queue);', 'verified'],
    ['wake_up(&queue);', 'verified'],
  ])('is not killed out of a missed wake-up: %s', async (body, kind) => {
    const top = `DECLARE_WAIT_QUEUE_HEAD(queue); int ready;
      void finish(struct work_struct *w) { ${body} }
      DECLARE_WORK(work, finish);
      ssize_t get(struct file *f, char *to, size_t size, loff_t *at) {
        schedule_work(&work);
        return wait_event_interruptible(queue, READ_ONCE(ready));
      }`;
    const options = body.includes('msleep') ? { user: ['read'] } : {};
    expect(await kindsIn(device(top, '.read = get', 'flush_work(&work);'), options)).toEqual([
      kind,
    ]);
  });

  test.each([
    'switch (command) { case 0: case 1: break; default: BUG(); }',
    "if (_IOC_TYPE(command) != 'k') return -ENOTTY; BUG_ON(_IOC_NR(command) == 7);",
  ])('finds the command for %s', async (body) => {
    expect(await kindsIn(ioctl(body))).toEqual(['assertion']);
  });
});
