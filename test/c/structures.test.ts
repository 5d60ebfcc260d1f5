/** The data structures and helpers of the plain headers. */
import { run } from 'bottomhalf';
import { describe, expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';
import { checked, kindsIn, logsOf } from './modules.js';

const printed = async (init: string, top = '', options = {}) =>
  (await logsOf({ top, init }, options)).join();

/** Two work items that may run at once. */
const rivals = (top: string, first: string, second: string, before = '', after = '') => ({
  top: `${top}
    static void one(struct work_struct *w) { ${first} }
    static void two(struct work_struct *w) { ${second} }
    static DECLARE_WORK(a, one);
    static DECLARE_WORK(b, two);`,
  init: `${before} schedule_work(&a); schedule_work(&b); flush_work(&a); flush_work(&b); ${after}`,
});

describe('a kfifo', () => {
  const fifo = 'static DEFINE_KFIFO(fifo, int, 2);';
  const put = 'kfifo_put(&fifo, 7);';
  const get = 'int v; if (kfifo_get(&fifo, &v)) WARN_ON(v != 7);';

  test('needs no lock for one reader and one writer', async () => {
    expect(await kindsIn(rivals(fifo, put + put + put, `{ ${get} } ${get}`))).toEqual(['verified']);
  });

  test.each([
    ['two writers', put, put],
    ['two readers', get, get],
    ['a reset and a writer', 'kfifo_reset(&fifo);', put],
  ])('races between %s', async (_, first, second) => {
    expect(await kindsIn(rivals(fifo, first, second, put))).toContain('data-race');
  });

  test('wraps round, and takes only what fits', async () => {
    const init = `struct kfifo f; char out[9] = "";
      int made = kfifo_alloc(&f, 3, GFP_KERNEL), first = kfifo_in(&f, "abc", 3);
      kfifo_out(&f, out, 1); kfifo_skip(&f);
      int second = kfifo_in(&f, "defgh", 5), full = kfifo_is_full(&f);
      int peeked = kfifo_out_peek(&f, out + 1, 2), taken = kfifo_out(&f, out + 3, 8);
      pr_info("%d %d %d %d %d %d %d %s", made, kfifo_size(&f), first, second, full, peeked, taken, out);
      kfifo_free(&f);`;
    expect(await printed(init)).toBe('0 4 3 3 1 2 4 acdcdef');
  });

  test('of records keeps each whole', async () => {
    const init = `char out[8] = ""; INIT_KFIFO(dev.records);
      int a = kfifo_in(&dev.records, "abc", 3), room = kfifo_avail(&dev.records);
      int b = kfifo_in(&dev.records, "defg", 4), c = kfifo_in(&dev.records, "de", 2);
      int next = kfifo_peek_len(&dev.records), cut = kfifo_out(&dev.records, out, 2);
      kfifo_out(&dev.records, out + 2, 5);
      pr_info("%d %d %d %d %d %d %s %d", a, room, b, c, next, cut, out, kfifo_is_empty(&dev.records));`;
    const top = 'static struct { STRUCT_KFIFO_REC_1(8) records; } dev;';
    expect(await printed(init, top)).toBe('3 3 0 2 3 2 abde 1');
  });

  test.each([
    ['DECLARE_KFIFO_PTR(f, long); kfifo_alloc(&f, 4, GFP_KERNEL);', 'leak'],
    ['static DECLARE_KFIFO(f, int, 4); kfifo_put(&f, 1);', 'api-misuse'],
    ['DEFINE_KFIFO(f, int, 4); kfifo_skip(&f);', 'api-misuse'],
  ])('%s is reported', async (init, kind) => {
    expect(await kindsIn({ init })).toEqual([kind]);
  });

  test('has its old form on 2.6.31', async () => {
    const init = `struct kfifo *f = kfifo_alloc(4, GFP_KERNEL, &lock); char out[6] = "";
      int put = kfifo_put(f, "hello", 5); kfifo_get(f, out, 3);
      pr_info("%d %d %s", put, kfifo_len(f), out); kfifo_free(f);`;
    expect(await printed(init, 'DEFINE_SPINLOCK(lock);', { kernel: '2.6.31' })).toBe('4 1 hel');
  });
});

describe('a guard', () => {
  const locks =
    'static DEFINE_MUTEX(m); static DEFINE_SPINLOCK(s); static DEFINE_RWLOCK(rw); static int n;';

  test('keeps rivals apart only inside its scope', async () => {
    const inside = 'guard(spinlock_bh)(&s); n++;';
    expect(await kindsIn(rivals(locks, inside, inside))).toEqual(['verified']);
    const after = 'scoped_guard(spinlock_bh, &s) {} n++;';
    expect(await kindsIn(rivals(locks, inside, after))).toEqual(['data-race']);
  });

  test('of each kind is given back', async () => {
    const kinds = (names: string, lock: string) =>
      names.split(' ').map((name) => `scoped_guard(${name}${lock}) n++;`);
    const guards = [
      kinds('mutex mutex_try mutex_intr', ', &m'),
      kinds('spinlock spinlock_bh spinlock_irq spinlock_irqsave spinlock_try', ', &s'),
      kinds('spinlock_bh_try spinlock_irq_try spinlock_irqsave_try', ', &s'),
      kinds('raw_spinlock raw_spinlock_irq raw_spinlock_irqsave raw_spinlock_try', ', &raw'),
      kinds('read_lock read_lock_irq read_lock_irqsave', ', &rw'),
      kinds('write_lock write_lock_irq write_lock_irqsave', ', &rw'),
      kinds('rwsem_read rwsem_read_try rwsem_read_intr rwsem_write rwsem_write_try', ', &sem'),
      kinds('srcu', ', &domain'),
      kinds('irq irqsave preempt rcu', ''),
    ].flat();
    const top = `${locks} static DEFINE_RAW_SPINLOCK(raw); static DECLARE_RWSEM(sem); DEFINE_STATIC_SRCU(domain);`;
    expect(await printed(`${guards.join('\n')} msleep(1); pr_info("%d", n);`, top)).toBe('31');
  });

  test('is left by break, goto and return, and skips its body if it fails', async () => {
    const top = `${locks}
      static int busy(void) { scoped_cond_guard(mutex_try, return -EBUSY, &m) n += 100; return 0; }`;
    const init = `scoped_guard(mutex, &m) { if (!n) break; n = 50; }
      scoped_guard(mutex, &m) { scoped_guard(mutex_try, &m) n = 60; n += busy(); goto out; }
      out: busy(); pr_info("%d %d", n, mutex_is_locked(&m));`;
    expect(await printed(init, top)).toBe('84 0');
  });

  test("can be the driver's own", async () => {
    const top = `static int n;
      DEFINE_GUARD(count, int *, ++*_T, *_T *= 10)
      DEFINE_GUARD_COND(count, _small, *_T < 5)
      DEFINE_LOCK_GUARD_1(keep, int, _T->old = *_T->lock, *_T->lock = _T->old, int old)
      DEFINE_LOCK_GUARD_0(mark, n += 2, n += 3)
      DEFINE_CLASS(buffer, char *, kfree(_T), kzalloc(size, GFP_KERNEL), size_t size)`;
    const init = `scoped_guard(count, &n) n++;
      scoped_guard(count_small, &n) n = 0;
      scoped_guard(keep, &n) n = 0;
      { guard(mark)(); CLASS(buffer, text)(4); n += text[3]; }
      pr_info("%d", n);`;
    expect(await printed(init, top)).toBe('25');
  });

  test.each([
    ['char *p __free(kfree) = kmalloc(1, GFP_KERNEL);', 'verified'],
    ['char *p __free(kfree) = kmalloc(1, GFP_KERNEL); kfree(p);', 'double-free'],
    ['char *p __free(kfree) = kmalloc(1, GFP_KERNEL); no_free_ptr(p);', 'leak'],
    ['goto out; char *p __free(kfree) = NULL; out: ;', 'api-misuse'],
    ['guard(spinlock)(&s); msleep(1);', 'sleep-in-atomic'],
  ])('%s gives %s', async (init, kind) => {
    expect(await kindsIn({ top: locks, init })).toEqual([kind]);
  });
});

test('a hash table finds, walks and deletes', async () => {
  const top = `static DEFINE_HASHTABLE(table, 2);
    static struct item { int key; struct hlist_node link; } items[] = { { 1 }, { 2 }, { 7 } };`;
  const init = `struct item *it; struct hlist_node *spare; int at, sum = 0, found = 0;
    for (at = 0; at < 3; at++) hash_add(table, &items[at].link, items[at].key);
    hash_for_each_possible(table, it, link, 7) found += it->key == 7;
    hash_for_each(table, at, it, link) if (it->key == 2) break;
    pr_info("%d %d %d", found, it->key, hash_empty(table));
    hash_for_each_safe(table, at, spare, it, link) sum += it->key, hash_del(&it->link);
    pr_info("%d %d", sum, hash_empty(table));`;
  expect(await printed(init, top)).toBe('1 2 0|10 1');
});

test('a lock-less list loses none of what two add at once', async () => {
  const top =
    'static LLIST_HEAD(head); static struct item { int n; struct llist_node link; } x = { 1 }, y = { 2 };';
  const walk = `struct item *it, *spare; int order = 0;
    llist_for_each_entry_safe(it, spare, llist_reverse_order(llist_del_all(&head)), link)
      order = order * 10 + it->n;
    pr_info("%d", order);`;
  const parts = rivals(top, 'llist_add(&x.link, &head);', 'llist_add(&y.link, &head);', '', walk);
  expect(await logsOf(parts)).toEqual(['12', '21']);
});

test('helpers give what the kernel gives', async () => {
  const values = {
    'CIRC_CNT(1, 6, 8)': 3,
    'CIRC_SPACE(1, 6, 8)': 4,
    'CIRC_CNT_TO_END(1, 6, 8)': 2,
    'CIRC_SPACE_TO_END(6, 3, 8)': 2,
    'abs(3u - 5u)': 2,
    'ALIGN(9, 8)': 16,
    'DIV_ROUND_CLOSEST(-7, 2)': -4,
    'sizeof(char[ilog2(1025)])': 10,
    'roundup_pow_of_two(5)': 8,
    'FIELD_GET(GENMASK(7, 4), 0xab)': 10,
    'FIELD_PREP(0xf0, 0x13)': 0x30,
    'cpu_to_be16(0x1234)': 0x3412,
    '__builtin_clz(1)': 31,
    'hweight8(0x1ff)': 8,
    '(char)200': 200,
    'check_add_overflow(200, 56, &byte)': 1,
    'check_mul_overflow(-1, -255, &byte)': 0,
    'kstrtou8("256", 10, &byte)': -34,
    'kstrtou8("-1", 10, &byte)': -22,
    'kstrtou8("0x1f\\n", 0, &byte) ?: byte': 31,
    'kstrtol("-9223372036854775808", 0, &word)': 0,
    'kstrtol("9223372036854775808", 0, &word)': -34,
    'kstrtol("18446744073709551617", 0, &word)': -34,
    'kstrtobool("on", &flag) ?: flag': 1,
    'strscpy(text, "hello")': -7,
    '__same_type(word, const long)': 1,
    '__same_type(word, s64)': 0,
    'IS_ENABLED(CONFIG_PM) + IS_ENABLED(CONFIG_OF)': 1,
  };
  const lines = Object.keys(values).map((text) => `pr_info("%d", (int)(${text}));`);
  const init = `u8 byte; long word; bool flag; char text[4]; ${lines.join('\n')}`;
  expect((await printed(init)).split('|').map(Number)).toEqual(Object.values(values));
});

describe('data_race()', () => {
  const top = 'static struct { int n, m; } s; static int peek(void) { return s.n; }';

  test.each(['data_race(s.n);', 'data_race(s.n += s.m);', 'data_race(peek());', 'data_race(s);'])(
    '%s is no race',
    async (access) => expect(await kindsIn(rivals(top, 's.n++;', access))).toEqual(['verified']),
  );

  test('excuses nothing outside it, and hides no order', async () => {
    expect(await kindsIn(rivals(top, 's.n++;', 'data_race(peek()); peek();'))).toEqual([
      'data-race',
    ]);
    const add = 'data_race(s.n++);';
    expect(await logsOf(rivals(top, add, add, '', 'pr_info("%d", s.n);'))).toEqual(['1', '2']);
  });
});

test('bit-fields race with each other, but not with the members beside them', async () => {
  const top = 'static struct { char c; unsigned a : 8, b : 8; } s;';
  expect(await kindsIn(rivals(top, 's.a = 1;', 's.b = 1;'))).toEqual(['data-race']);
  expect(await kindsIn(rivals(top, 's.a = 1;', 's.c = 1;'))).toEqual(['verified']);
});

describe('what is kept only for the init', () => {
  const top = `static int limit __initdata = 3; static const int table[] __initconst = { 1, 2 };
    static int fixed __ro_after_init; static const int *kept;
    static int __init helper(void) { return limit + table[1]; }
    static void set(void) { fixed = 1; }`;

  test.each([
    ['helper(); set(); kept = table;', 'WARN_ON(!fixed);', 'verified'],
    ['', 'helper();', 'use-after-free'],
    ['', 'pr_info("%d", limit);', 'use-after-free'],
    ['kept = table;', 'pr_info("%d", *kept);', 'use-after-free'],
    ['', 'set();', 'api-misuse'],
  ])('init { %s } and exit { %s } gives %s', async (init, exit, kind) => {
    expect(await kindsIn({ top, init, exit })).toEqual([kind]);
  });
});

test('a verdict names each macro that a condition took to be undefined', async () => {
  const top = `#if defined(CONFIG_ODD) || defined(CONFIG_ARM) || ODD_LEVEL > 1 || !defined(CONFIG_PM)
    #error
    #endif
    #define HAS_TIMERS defined(mod_timer)
    #if !HAS_TIMERS
    #error
    #endif
    #ifndef CONFIG_OWN
    #define CONFIG_OWN 4
    #endif`;
  const { assumptions } = await checked({ top, init: 'WARN_ON(IS_ENABLED(CONFIG_OTHER));' });
  expect(assumptions.slice(1)).toEqual([
    'CONFIG_ODD, ODD_LEVEL, CONFIG_OTHER are not defined (-D defines one)',
  ]);
});

test('a driver may declare, replace or name a member as a function that is a macro of ours', async () => {
  const top = `extern int printk(const char *, ...);
    static int hweight8(int n) { return -n; }
    static struct { int (*swab16)(int); } ops = { hweight8 };`;
  expect(await printed('printk("%d %d", hweight8(3), ops.swab16(4));', top)).toBe('-3 -4');
});

test('a pointer is named as the driver typed it', async () => {
  const source = `static struct engine { struct tasklet_struct tasklet; int n; } engine;
    static irqreturn_t ring(int irq, void *cookie) { return IRQ_HANDLED; }
    static void poll(unsigned long data) {}
    static int start(void) {
      tasklet_init(&engine.tasklet, poll, (unsigned long)&engine);
      tasklet_schedule(&engine.tasklet);
      request_irq(10, ring, 0, "engine", &engine);
      free_irq(10, &engine);
      return 0;
    }
    module_init(start);`;
  const { events } = run(await compileC(source, 'test.c'));
  expect(events.map((event) => 'text' in event && event.text)).toEqual(
    expect.arrayContaining(['tasklet_schedule(engine.tasklet)', 'free_irq(10, engine)']),
  );
  expect(events).toContainEqual(expect.objectContaining({ handler: 'poll', args: ['engine'] }));
});
