import { describe, expect, test } from 'vitest';
import { checked, kindsIn, logsOf, type Parts } from './modules.js';

describe('helpers compute what the kernel does', () => {
  test.each<[string, Parts, string]>([
    [
      'lists',
      {
        top: 'struct item { int id; struct list_head node; } items[3], *at, *spare; LIST_HEAD(a); LIST_HEAD(b);',
        init: `for (int i = 0; i < 3; i++) { items[i].id = i + 1; list_add_tail(&items[i].node, &a); }
          list_move(&items[2].node, &b); list_splice_tail_init(&a, &b);
          list_for_each_entry_reverse(at, &b, node) pr_info("%d", at->id);
          list_for_each_entry_safe(at, spare, &b, node) if (at->id != 1) list_del(&at->node);
          pr_info("%d %d %d", list_is_singular(&b), list_first_entry(&b, struct item, node)->id,
            !list_first_entry_or_null(&a, struct item, node));`,
      },
      '2|1|3|1 1 1',
    ],
    [
      'a postfix operator under a prefix one',
      {
        init: 'int n = 2, a = !n--, b = -n++, c = (char)~-n++, *p = &n; pr_info("%d %d %d %d", a, b, c, -p++[0]);',
      },
      '0 -1 1 -3',
    ],
    [
      'hash chains',
      {
        top: 'struct item { int id; struct hlist_node node; } items[] = { 1, {}, 2, {}, 3 }, *at; HLIST_HEAD(head);',
        init: `struct hlist_node *spare;
          for (int i = 0; i < 3; i++) hlist_add_head(&items[i].node, &head);
          hlist_for_each_entry_safe(at, spare, &head, node) if (at->id == 2) hlist_del(&at->node);
          hlist_for_each_entry(at, &head, node) pr_info("%d", at->id);`,
      },
      '3|1',
    ],
    [
      'atomics and bits',
      {
        top: 'atomic_t a = ATOMIC_INIT(1); atomic64_t wide; DECLARE_BITMAP(map, 100); short s = -1;',
        init: `int old = 0; atomic64_sub(1ul << 40, &wide); atomic_or(6, &a); set_bit(70, map); __set_bit(3, map);
          pr_info("%d %d %d", atomic_fetch_sub_release(8, &a), atomic_try_cmpxchg(&a, &old, 5), atomic_dec_if_positive(&a));
          pr_info("%d %lld %d %d", old, atomic64_read(&wide), cmpxchg(&s, -1, 2), xchg(&s, 0));
          pr_info("%lu %d %d", find_next_bit(map, 100, 4), test_and_clear_bit(3, map), test_bit(3, map));`,
      },
      '7 0 -2|-1 -1099511627776 -1 2|70 1 0',
    ],
    [
      'strings',
      {
        init: `char text[8], word[4], *rest = text, *copy = kasprintf(GFP_KERNEL, "%d,x", -12); int n, m;
          pr_info("%d %d", snprintf(text, 4, "%s", "abcdef"), scnprintf(text, 4, "%s", "abcdef"));
          pr_info("%ld %s", strscpy(text, copy, sizeof text), strsep(&rest, ","));
          pr_info("%d %d", kstrtoint(text, 10, &n), kstrtoint(rest, 10, &n));
          pr_info("%d", sscanf("0x1f to", "%i %3s", &m, word)); pr_info("%d %d %s", n, m, word); kfree(copy);`,
      },
      '6 3|5 -12|0 -22|2|-12 31 to',
    ],
    [
      'arithmetic and time',
      {
        init: `u64 big = 1003; pr_info("%d %d %u %lx %d", clamp(9, 1, 5), abs(-3), do_div(big, 10), GENMASK(7, 4), ilog2(big));
          pr_info("%lu %u %d %d", msecs_to_jiffies(5), jiffies_to_msecs(HZ), time_after(1ul, -1ul), (int)(0.5 * HZ));
          pr_info("%d %d %ld", IS_ENABLED(CONFIG_SMP), IS_ENABLED(CONFIG_ODD), PTR_ERR(ERR_PTR(-EBUSY)));`,
      },
      '5 3 3 f0 6|2 1000 1 125|1 0 -16',
    ],
    [
      'objects that are declared inside others, or on the stack',
      {
        top: `struct { spinlock_t lock; struct mutex mutex; } both = { __SPIN_LOCK_UNLOCKED(both.lock), .mutex = __MUTEX_INITIALIZER(both.mutex) };
          static DEFINE_SEMAPHORE(two, 2); static DEFINE_PER_CPU(int, count);`,
        init: `DECLARE_COMPLETION_ONSTACK(done); int cpu; complete(&done); wait_for_completion(&done);
          spin_lock(&both.lock); spin_unlock(&both.lock); for_each_online_cpu(cpu) per_cpu(count, cpu) = cpu + 5;
          pr_info("%d %d %d %d", mutex_is_locked(&both.mutex), down_trylock(&two), down_trylock(&two), per_cpu(count, 1));`,
      },
      '0 0 0 6',
    ],
    [
      "a driver's own definitions, whatever the headers call theirs",
      {
        top: '#define left 1\nstruct file { int jiffies; } f = { 7 }; static int strnlen(void) { return left; }',
        init: 'pr_info("%d %d %zu", f.jiffies, strnlen(), strlen("abc") + strcmp("a", "a"));',
      },
      '7 1 3',
    ],
  ])('%s', async (_, parts, log) => {
    expect(await logsOf(parts)).toEqual([log]);
  });
});

describe('timers set up by their fields', () => {
  const top =
    'struct timer_list t; DECLARE_COMPLETION(done); void tick(unsigned long data) { pr_info("%lu", data); complete(&done); }';

  test('run the handler with the data last assigned', async () => {
    const arm = (data: number): string =>
      `t.data = ${data}; t.expires = jiffies + 1; add_timer(&t); wait_for_completion(&done); del_timer_sync(&t);`;
    expect(
      await logsOf({ top, init: `t.function = tick; init_timer(&t); ${arm(1)} ${arm(2)}` }),
    ).toEqual(['1|2']);
  });

  test('still need init_timer', async () => {
    expect(
      await kindsIn({ top, init: 't.function = tick; add_timer(&t);' }, { kernel: '2.6.31' }),
    ).toEqual(['api-misuse']);
  });
});

describe('random numbers', () => {
  test('are explored in full over a small range', async () => {
    expect(await logsOf({ init: 'pr_info("%u", get_random_u32() % 3);' })).toEqual(['0', '1', '2']);
  });

  test('are sampled over a wide one, and the verdict says so', async () => {
    const { assumptions } = await checked({
      init: 'if (get_random_u32_below(100) > 50) schedule();',
    });
    expect(assumptions).toContain(
      'the random number below 100 at test.c:2 is one of 0, 1, 2, 3, 50, 99',
    );
  });

  test('cost nothing if they only set a delay', async () => {
    const states = async (delay: string): Promise<number> =>
      (
        await checked({
          top: 'int doubled(int n) { return 2 * n; }',
          init: `msleep(doubled(${delay})); msleep(1);`,
        })
      ).stats.states;
    expect(await states('get_random_u32_below(8)')).toBe(await states('4'));
  });

  test.each([
    ['a branch in another function', 'void f(int n) { BUG_ON(n == 3); }', 'f(RANDOM);'],
    ['a result', 'int f(void) { return RANDOM; }', 'msleep(f()); BUG_ON(f() == 3);'],
    ['a global', 'int g;', 'g = RANDOM; BUG_ON(g == 3);'],
    ['a pointer to a global', 'int g, *p = &g;', 'g = RANDOM; BUG_ON(*p == 3);'],
    [
      'an expiry that is read back',
      'struct timer_list t;',
      't.expires = RANDOM; BUG_ON(t.expires == 3);',
    ],
    [
      'a pointer to an expiry',
      'struct timer_list t; unsigned long *p = &t.expires;',
      't.expires = RANDOM; BUG_ON(*p == 3);',
    ],
    ['text', 'char text[4];', 'sprintf(text, "%u", RANDOM); BUG_ON(*text == \'3\');'],
  ])('are followed through %s', async (_, top, init) => {
    expect(await kindsIn({ top, init }, { define: ['RANDOM=get_random_u32_below(4)'] })).toEqual([
      'assertion',
    ]);
  });
});

test('a branch on the clock sees time pass', async () => {
  const init = 'unsigned long end = jiffies + HZ; WARN_ON(time_after(jiffies, end));';
  expect(await kindsIn({ init })).toEqual(['assertion']);
});

test('a timer on the stack must be idle when its function returns', async () => {
  const top =
    'void tick(struct timer_list *t) {} void arm(void) { DEFINE_TIMER(t, tick); mod_timer(&t, jiffies + HZ); }';
  expect(await kindsIn({ top, init: 'arm();' })).toContain('active-object');
});

test('reports name memory as the driver does', async () => {
  const { violations } = await checked({
    top: 'struct row { long id; int cells[3]; } *table;',
    init: 'table = kcalloc(2, sizeof *table, GFP_KERNEL); kfree(table); table[1].cells[2] = 1;',
  });
  expect(violations[0]).toMatchObject({
    message: expect.stringContaining('start() writes table[1].cells[2]'),
    site: { file: 'test.c', line: 2 },
  });
});

test('a pass lists the functions that never ran, and the stubs', async () => {
  const top = 'void idle(void) { unknown(); } void rare(void) {} int never;';
  const result = await checked(
    { top, init: 'if (blink(1) || never) rare();' },
    { stub: ['blink'] },
  );
  expect(result).toMatchObject({ verdict: 'verified', unreached: ['idle', 'rare'] });
  expect(result.assumptions).toContain('blink() does nothing and returns 0');
});
