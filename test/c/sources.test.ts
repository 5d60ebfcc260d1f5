import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { check, load, run } from 'bottomhalf';
import { afterAll, describe, expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';

const folder = mkdtempSync(join(tmpdir(), 'bottom half '));
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, contents: string | Buffer): string {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, contents);
  return path;
}

const logging = (value: string): string =>
  `static int start(void) { pr_info("%d", ${value}); return 0; }\nmodule_init(start);`;

const logOf = async (...args: Parameters<typeof load>): Promise<string[]> =>
  run(await load(...args)).log.map(({ text }) => text);

describe('a file as people save it gives the same report', () => {
  const original = readFileSync(
    join(import.meta.dirname, '../cases/linux/thermo_poll.bug.c'),
    'utf8',
  );
  const text = `/* café */ ${original}`.replace('(HZ / 2)', '\\\n(HZ / 2)').replace('\n\n', '\n');
  const utf16 = (from: string): Buffer => Buffer.from(from, 'utf16le');

  async function findingIn(contents: string | Buffer): Promise<unknown> {
    const [{ message, site }] = check(await load(saved('my driver.c', contents))).violations;
    return { message, site };
  }

  test.each<[string, string | Buffer]>([
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['a byte-order mark', `\ufeff${text}`],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16 without a mark', utf16(text)],
    ['Latin-1', Buffer.from(text, 'latin1')],
    ['no final newline', text.trimEnd()],
    ['no-break spaces', text.replaceAll('\t', '\u00a0')],
  ])('%s', async (_, contents) => {
    expect(await findingIn(contents)).toEqual(await findingIn(original));
  });
});

describe('includes and definitions', () => {
  test('headers are found beside their includer and through -I, and read once', async () => {
    saved('include/outer.h', '#pragma once\n#include "../inner.h"\nstatic int outer = INNER;');
    saved('inner.h', '#define INNER (BASE + 1)');
    const file = saved(
      'kernel/main.c',
      `#include <outer.h>\n#include "outer.h"\n${logging('outer * ON')}`,
    );
    const options = { include: [join(folder, 'include')], define: ['BASE=41', 'ON'] };
    expect(await logOf(file, options)).toEqual(['42']);
  });

  test('a header that includes itself is refused', async () => {
    saved('self.h', '#include "self.h"');
    await expect(load(saved('self.c', '#include "self.h"'))).rejects.toThrow(
      'self.h:1:10: includes nest',
    );
  });

  test('a file over the limit is refused', async () => {
    await expect(load(saved('big.c', ' '.repeat(2 ** 20 + 1)))).rejects.toThrow(
      'the limit is 1048576',
    );
  });
});

describe('the kernel', () => {
  const module = (body: string): string =>
    `struct timer_list t;\n${body}\n${logging('(use(), 0)')}`;

  test.each([
    ['6.12', 'void use(void) { timer_setup(&t, NULL, 0); } // not setup_timer'],
    ['2.6.31', 'void use(void) { setup_timer(&t, NULL, 0); }'],
    ['2.6.31', 'void use(void) { mod_timer_pinned(&t, 0); }'],
    [
      '6.12',
      '#if LINUX_VERSION_CODE < KERNEL_VERSION(4, 15, 0)\nvoid use(void) { init_timer(&t); }\n#else\nvoid use(void) {}\n#endif',
    ],
  ])('is %s for %j', async (kernel, body) => {
    expect((await compileC(module(body), 'test.c')).kernels).toEqual([kernel]);
  });

  test('that was asked for refuses the calls of another', async () => {
    const compiling = compileC(module('void use(void) { setup_timer(&t, NULL, 0); }'), 'test.c', {
      kernel: '6.12',
    });
    await expect(compiling).rejects.toThrow(
      'test.c:2:18: setup_timer is not defined here or modelled for Linux 6.12',
    );
  });
});
