/** What Microsoft's compiler has, or does otherwise than gcc. */
import { check } from 'bottomhalf';
import { expect, test } from 'vitest';
import { compileC } from '../../src/c/index.js';

const driver = (top: string, body: string) =>
  compileC(
    `#include <ntddk.h>\n${top}
    static VOID Unload(PDRIVER_OBJECT driver) { Last(); }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      driver->DriverUnload = Unload; ${body} return 0;
    }`,
    'test.c',
    { stub: top.includes('Last') ? [] : ['Last'] },
  );

const logOf = async (top: string, body: string) =>
  check(await driver(top, body), { outcomes: true }).outcomes!.flat();

test('__finally runs on every way out, and __except never', async () => {
  const top = `static int n;
    static int Step(int how) {
      __try { if (how == 1) return n; if (how == 2) __leave; if (how == 3) goto out; n += 1; }
      __finally { for (int i = 0; i < 2; i++) n += 5; }
      __try { n += 100; } __except (1) { n = -1; }
    out:
      return n;
    }`;
  const body = 'for (int how = 0; how < 4; how++) DbgPrint(__FUNCTION__ " %d", Step(how));';
  expect(await logOf(top, body)).toEqual([111, 111, 231, 241].map((n) => `DriverEntry ${n}`));
  expect(check(await driver(top, body)).assumptions.join()).toContain('no __except block runs');
});

test('bit-fields of different sizes share no unit', async () => {
  const top = `struct mixed { UCHAR a : 1; ULONG b : 1, c : 31, d : 1; UCHAR e; };
    #include <pshpack1.h>
    struct tight { UCHAR a; ULONG b; };
    #include <poppack.h>
    struct loose { UCHAR a; ULONG b; };`;
  const sizes = ['mixed', 'tight', 'loose'].map((tag) => `(int)sizeof(struct ${tag})`);
  expect(await logOf(top, `DbgPrint("%d %d %d", ${sizes.join()});`)).toEqual(['16 5 8']);
});

test.each([
  'VOID Last(VOID);\n#pragma alloc_text(INIT, Last)\nVOID Last(VOID) {}',
  '#pragma code_seg("INIT")\nVOID Last(VOID) {}\n#pragma code_seg()',
])('code in INIT is gone once DriverEntry returns: %j', async (top) => {
  expect(check(await driver(top, 'Last();')).violations).toMatchObject([
    { kind: 'use-after-free' },
  ]);
});
