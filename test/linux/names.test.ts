/** What the core headers build on the calls: allocators, tasks, fields, debugging and later names. */
import { check, linux } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { checked, kindsIn, logsOf } from '../c/modules.js';

test.each([
  ['vfree(vmalloc(8));', 'verified'],
  ['kvfree(vzalloc(8)); kvfree(kvmalloc(9000, GFP_KERNEL)); kvfree(kmalloc(8, 0));', 'verified'],
  ['vfree(kmalloc(8, GFP_KERNEL));', 'api-misuse'],
  ['kfree(kvmalloc(9000, GFP_KERNEL));', 'api-misuse'],
  ['free_pages(__get_free_pages(GFP_KERNEL, 1), 1);', 'verified'],
  ['free_page(__get_free_pages(GFP_KERNEL, 1));', 'api-misuse'],
  ['void *p = vmalloc(8); local_bh_disable(); vfree(p); local_bh_enable();', 'verified'],
  ['void *p = vmalloc(8); preempt_disable(); kvfree(p); preempt_enable();', 'sleep-in-atomic'],
  [
    `struct kmem_cache *c = kmem_cache_create("c", 8, 0, 0, NULL);
     kmem_cache_free(c, kmalloc(8, GFP_KERNEL)); kmem_cache_destroy(c);`,
    'api-misuse',
  ],
  ['char *p = kzalloc(1, 0), *q = krealloc(p, 2, 0); WARN_ON(*q); kfree(q);', 'verified'],
  ['char *p = kzalloc(1, 0), *q = krealloc(p, 2, 0); *p = 1; kfree(q);', 'use-after-free'],
  ['WARN_ON(kmalloc(5 << 20, GFP_KERNEL | __GFP_NOWARN) || kcalloc(~0ul, 2, 0));', 'verified'],
  ['kmalloc(5 << 20, GFP_KERNEL);', 'api-misuse'],
  [
    'preempt_disable(); kfree(kmalloc(8, GFP_KERNEL & ~__GFP_DIRECT_RECLAIM)); preempt_enable();',
    'verified',
  ],
])('%s', async (init, kind) => expect(await kindsIn({ init })).toEqual([kind]));

test('an allocation with __GFP_NOFAIL never fails', async () => {
  const init = 'char *p = kmalloc(1, GFP_KERNEL | __GFP_NOFAIL); *p = 1; kfree(p);';
  expect(await kindsIn({ init }, { failAlloc: true })).toEqual(['verified']);
});

describe("a process's task", () => {
  const FIND = 'task = pid_task(find_vpid(7), PIDTYPE_PID);';

  test.each([
    [
      `rcu_read_lock(); ${FIND} if (task) task->exit_state; rcu_read_unlock(); task = 0;`,
      'verified',
    ],
    [`rcu_read_lock(); ${FIND} if (task) get_task_struct(task); rcu_read_unlock();`, 'verified'],
    [
      `rcu_read_lock(); ${FIND} rcu_read_unlock(); if (task) task->pid; task = 0;`,
      'use-after-free',
    ],
    [
      'struct pid *p = find_get_pid(7); task = get_pid_task(p, PIDTYPE_PID); put_pid(p);',
      'verified',
    ],
    ['task = get_pid_task(find_get_pid(7), PIDTYPE_PID);', 'leak'],
    ['task = get_task_struct(current);', 'verified'],
    ['task = current;', 'use-after-free'],
    ['get_task_struct(current);', 'leak'],
  ])('%s', async (init, kind) => {
    const exit = 'if (task) { wake_up_process(task); put_task_struct(task); }';
    expect(await kindsIn({ top: 'struct task_struct *task;', init, exit })).toEqual([kind]);
  });

  test('has an address space, which a worker has not', async () => {
    const SHOW = 'pr_info("%d %d", !!current->mm, !!(current->flags & PF_KTHREAD));';
    const top = `void show(struct work_struct *w) { ${SHOW} } DECLARE_WORK(work, show);`;
    const init = `${SHOW} schedule_work(&work); flush_work(&work);`;
    expect(await logsOf({ top, init })).toEqual(['1 0|0 1']);
  });
});

test("a tasklet's handler and data are read when it runs", async () => {
  const top = `struct tasklet_struct t;
    void old(unsigned long data) { pr_info("old"); }
    void new(unsigned long data) { pr_info("%lu %lu", data, t.data); }`;
  const init = 'tasklet_init(&t, old, 1); t.func = new; t.data = 2; tasklet_schedule(&t);';
  expect(await logsOf({ top, init, exit: 'tasklet_kill(&t);' })).toEqual(['2 2']);
});

test('in 2.6.31 a handler may set its own timer up again', async () => {
  const top = `struct timer_list t;
    void tick(unsigned long data) { init_timer(&t); t.function = tick; mod_timer(&t, jiffies + 1); }`;
  const driver = { top, init: 'tick(0);', exit: 'del_timer_sync(&t);' };
  expect(await kindsIn(driver, { kernel: '2.6.31' })).toEqual(['verified']);
});

test.each([
  ['', ['0', '1']],
  ['#define DEBUG\n', ['was 0|1']],
])('pr_debug after "%s" evaluates its arguments only when it is on', async (top, logs) =>
  expect(
    await logsOf({ top, init: 'int n = 0; pr_debug("was %d", n++); pr_info("%d", n);' }),
  ).toEqual(logs),
);

test('a hex dump logs its range, and may not pass its end', async () => {
  const dump = (size: number) => ({
    top: 'char text[4] = "ab\\1c";',
    init: `print_hex_dump(KERN_INFO, "x ", DUMP_PREFIX_OFFSET, 16, 2, text, ${size}, true);`,
  });
  expect(await logsOf(dump(4))).toEqual([`x 00000000: ${'6261 6301'.padEnd(41)}ab.c`]);
  expect(await kindsIn(dump(5))).toEqual(['out-of-bounds']);
});

test.each([
  ['mutex_lock(&m); lockdep_assert_held(&m); mutex_unlock(&m);', 'verified'],
  ['lockdep_assert_held(&m);', 'assertion'],
  ['this_cpu_inc(n); WARN_ON(per_cpu(n, 0) + per_cpu(n, 1) != 1);', 'verified'],
  ['__this_cpu_inc(n);', 'api-misuse'],
  ['raw_smp_processor_id();', 'verified'],
  ['WARN_ON(need_resched());', 'assertion'],
])('%s', async (init, kind) =>
  expect(await kindsIn({ top: 'DEFINE_MUTEX(m); DEFINE_PER_CPU(int, n);', init })).toEqual([kind]),
);

test('the names of later kernels are accepted, and the verdict lists those that are used', async () => {
  const { verdict, assumptions } = await checked({
    top: 'unsigned long period = secs_to_jiffies(2); struct pair { int a, b; };',
    init: `WARN_ON(period != 2 * HZ); struct pair *p = kzalloc_objs(*p, 2); WARN_ON(p[1].b); kfree(p);
      destroy_workqueue(alloc_workqueue("q", WQ_PERCPU, 0)); flush_workqueue(system_percpu_wq);`,
  });
  const later = /^(\w+) is from a later kernel, and was checked with 6\.12's behaviour$/;
  expect(verdict).toBe('verified');
  expect(assumptions.flatMap((text) => later.exec(text)?.[1] ?? []).sort()).toEqual([
    'WQ_PERCPU',
    'kzalloc_objs',
    'secs_to_jiffies',
    'system_percpu_wq',
  ]);
});

test('two items on one CPU overlap only with --thorough, and the verdict says so', async () => {
  const driver = {
    top: 'int n; void add(struct work_struct *w) { n++; } DECLARE_WORK(a, add); DECLARE_WORK(b, add);',
    init: 'schedule_work_on(0, &a); schedule_work_on(0, &b);',
    exit: 'flush_work(&a); flush_work(&b);',
  };
  const { verdict, notTried } = await checked(driver);
  expect([verdict, notTried.map(({ option }) => option)]).toEqual(['verified', ['--thorough']]);
  expect(await kindsIn(driver, { thorough: true })).toEqual(['data-race']);
});

test('a scenario has the names of later kernels too', () => {
  const scenario = linux.scenario('later', (k) => {
    const timer = k.timer('timer', function* () {});
    k.task('main', function* () {
      yield* k.assert(k.secs_to_jiffies(2) === 2 * k.HZ, 'seconds');
      yield* k.assert((yield* k.timer_delete_sync_try(timer)) === 0, 'it was idle');
      yield* k.flush_workqueue(k.system_dfl_wq);
    });
  });
  const { verdict, assumptions } = check(scenario);
  expect(verdict).toBe('verified');
  for (const name of ['secs_to_jiffies', 'timer_delete_sync_try', 'system_dfl_wq'])
    expect(assumptions.join()).toContain(`${name} is from a later kernel`);
});
