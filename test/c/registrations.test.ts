/** What the kernel hands out to a Linux module: how long it lasts, and what its calls may do. */
import { describe, expect, test } from 'vitest';
import { misc } from './misc-device.js';
import { kindsIn, logsOf } from './modules.js';

const each = (top: string, init: string, exits: [exit: string, kind: string][]): void =>
  test.each(exits)('with the exit %j is %s', async (exit, kind) => {
    expect(await kindsIn({ top, init, exit })).toContain(kind);
  });

describe('a proc file', () =>
  each(
    `int *value; struct proc_dir_entry *folder;
    int show(struct seq_file *m, void *unused) { seq_printf(m, "%d", *(int *)m->private); return 0; }`,
    'value = kzalloc(4, GFP_KERNEL); proc_create_single_data("value", 0, folder = proc_mkdir("test", NULL), show, value);',
    [
      ['remove_proc_subtree("test", NULL); kfree(value);', 'verified'],
      ['kfree(value); proc_remove(folder);', 'use-after-free'],
      ['proc_remove(folder); proc_remove(folder);', 'use-after-free'],
      ['remove_proc_entry("test/value", NULL); kfree(value);', 'leak'],
      ['remove_proc_entry("test", NULL);', 'api-misuse'],
      ['remove_proc_entry("value", NULL);', 'api-misuse'],
    ],
  ));

test('the removal of a proc file releases it, once, without waiting for its process', async () => {
  const logs = await logsOf(
    {
      top: `int opened(struct inode *i, struct file *f) { pr_info("open"); return 0; }
        int closed(struct inode *i, struct file *f) { pr_info("%s", current->comm); return 0; }
        const struct proc_ops operations = { .proc_open = opened, .proc_release = closed };`,
      init: 'proc_create("test", 0, NULL, &operations);',
      exit: 'remove_proc_entry("test", NULL); pr_info("gone");',
    },
    { user: ['sleep 1'] },
  );
  expect(logs).toEqual(['gone', 'open|rmmod|gone', 'open|user|gone']);
});

test('a seq_file may hold a spinlock from start to stop, but no longer', async () => {
  const parts = (stop: string) => ({
    top: `DEFINE_SPINLOCK(lock);
      void *first(struct seq_file *m, loff_t *at) { spin_lock(&lock); return *at ? NULL : m; }
      void *next(struct seq_file *m, void *v, loff_t *at) { ++*at; return NULL; }
      void last(struct seq_file *m, void *v) { ${stop} }
      int show(struct seq_file *m, void *v) { return 0; }
      const struct seq_operations records = { first, last, next, show };`,
    init: 'proc_create_seq("test", 0, NULL, &records);',
    exit: 'remove_proc_entry("test", NULL);',
  });
  expect(await kindsIn(parts('spin_unlock(&lock);'))).toEqual(['verified']);
  expect(await kindsIn(parts(''))).toContain('api-misuse');
});

describe('a debugfs variable', () =>
  each(
    'u32 *value; struct dentry *folder;',
    'value = kzalloc(4, GFP_KERNEL); debugfs_create_u32("value", 0444, folder = debugfs_create_dir("test", NULL), value);',
    [
      ['debugfs_remove(folder); kfree(value);', 'verified'],
      ['kfree(value); debugfs_remove(folder);', 'use-after-free'],
    ],
  ));

const LEVEL = `int level; struct class *class; struct device *node;
  ssize_t level_show(struct device *d, struct device_attribute *a, char *page) {
    pr_info("%s %d", dev_name(d), *(int *)dev_get_drvdata(d)); return sysfs_emit(page, "%d", level); }
  ssize_t level_store(struct device *d, struct device_attribute *a, const char *text, size_t n) {
    return kstrtoint(strim((char *)text), 0, &level); }
  DEVICE_ATTR_RW(level);`;

test.each([
  [
    '',
    'node = device_create(class, NULL, 1, &level, "n%d", 0); device_create_file(node, &dev_attr_level);',
  ],
  [
    'struct attribute *all_attrs[] = { &dev_attr_level.attr, NULL }; ATTRIBUTE_GROUPS(all);',
    'device_create_with_groups(class, NULL, 1, &level, all_groups, "n0");',
  ],
])("a device's attribute is shown and stored (%#)", async (more, create) => {
  const parts = {
    top: LEVEL + more,
    init: `class = class_create("test"); ${create}`,
    exit: 'device_destroy(class, 1); class_destroy(class);',
  };
  expect(await logsOf(parts, { user: ['write 42; read'] })).toEqual(['', 'n0 42']);
});

describe('a class, its device and their numbers', () =>
  each(
    'struct class *class; struct device *node; dev_t first;',
    'alloc_chrdev_region(&first, 0, 2, "test"); node = device_create(class = class_create("test"), NULL, first, NULL, "node");',
    [
      [
        'device_unregister(node); class_unregister(class); class_destroy(class); unregister_chrdev_region(first, 2);',
        'verified',
      ],
      [
        'device_destroy(class, first); class_destroy(class); unregister_chrdev_region(first, 1);',
        'leak',
      ],
      [
        'device_destroy(class, first + 1); class_destroy(class); unregister_chrdev_region(first, 2);',
        'leak',
      ],
      ['class_destroy(class); device_destroy(class, first);', 'api-misuse'],
      ['device_destroy(class, first); put_device(node);', 'use-after-free'],
      ['preempt_disable(); device_destroy(class, first);', 'sleep-in-atomic'],
    ],
  ));

describe('a cdev that is unplugged while it is open', () => {
  const unplugged = (add: string, remove: string) => ({
    top: `struct port { struct cdev cdev; struct device device; } *port;
      const struct file_operations operations = { .owner = THIS_MODULE, .open = nonseekable_open };
      void free_port(struct device *d) { kfree(container_of(d, struct port, device)); }`,
    init: `port = kzalloc(sizeof *port, GFP_KERNEL); cdev_init(&port->cdev, &operations); ${add} ${remove}`,
  });

  test('must outlive the file', async () => {
    const parts = unplugged('cdev_add(&port->cdev, 1, 1);', 'cdev_del(&port->cdev); kfree(port);');
    expect(await kindsIn(parts)).toEqual(['use-after-free']);
  });

  test('is kept by its parent', async () => {
    const parts = unplugged(
      `device_initialize(&port->device); port->device.devt = 1; port->device.release = free_port;
       dev_set_name(&port->device, "port"); cdev_device_add(&port->cdev, &port->device);`,
      'cdev_device_del(&port->cdev, &port->device); put_device(&port->device);',
    );
    expect(await kindsIn(parts)).toEqual(['verified']);
  });
});

describe('registers, regions and pins', () =>
  each(
    'char *base;',
    'request_mem_region(0x1000, 8, "test"); base = ioremap(0x1000, 8); gpio_request(4, "test");',
    [
      [
        'writel(1, base + 4); iounmap(base); release_mem_region(0x1000, 8); gpio_free(4);',
        'verified',
      ],
      ['release_mem_region(0x1000, 8); gpio_free(4);', 'leak'],
      ['iounmap(base); release_mem_region(0x1000, 8);', 'leak'],
      ['release_mem_region(0x1000, 4);', 'api-misuse'],
      ['gpio_free(4); gpio_set_value(4, 0);', 'api-misuse'],
      ['readl(base + 4096);', 'out-of-bounds'],
      ['base = NULL; readl(base + 4);', 'null-dereference'],
    ],
  ));

test('misc_deregister() waits for an open in progress', async () => {
  const parts = misc(
    'int *state; int opened(struct inode *i, struct file *f) { return READ_ONCE(*state); }',
    '.open = opened',
  );
  const init = `state = kzalloc(4, GFP_KERNEL); ${parts.init} ${parts.exit} kfree(state);`;
  expect(await kindsIn({ top: parts.top, init })).toEqual(['verified']);
});

test('a process may not follow a user pointer either', async () => {
  const top =
    'ssize_t give(struct file *f, const char *from, size_t n, loff_t *at) { return *from; }';
  expect(await kindsIn(misc(top, '.write = give'))).toEqual(['api-misuse']);
});

test('a driver that checks every registration is verified when they fail', async () => {
  const parts = {
    top: `${LEVEL} struct cdev *cdev; dev_t first; const struct file_operations operations = { .owner = THIS_MODULE };`,
    init: `if (alloc_chrdev_region(&first, 0, 1, "test")) return -1;
      if (IS_ERR(class = class_create("test"))) goto numbers;
      if (IS_ERR(node = device_create(class, NULL, first, &level, "node"))) goto class;
      if (!(cdev = cdev_alloc())) goto node;
      cdev->ops = &operations;
      if (!cdev_add(cdev, first, 1)) return 0;
      kobject_put(&cdev->kobj);
      node: device_destroy(class, first);
      class: class_destroy(class);
      numbers: unregister_chrdev_region(first, 1);
      return -1;`,
    exit: 'cdev_del(cdev); device_destroy(class, first); class_destroy(class); unregister_chrdev_region(first, 1);',
  };
  expect(await kindsIn(parts, { failAlloc: true })).toEqual(['verified']);
});
