import { describe, expect, test } from 'vitest';
import { evaluate } from './evaluate.js';

const main = (body: string): string => `int main(void) {\n${body}\n}`;

describe('an error gives its place and cause', () => {
  test.each([
    [main('int a = 1\nreturn a;'), 'test.c:2:9: syntax error: expected ; after 1'],
    [main('int a = (1;'), 'test.c:3:1: found } while the ( of line 2 is open'],
    [main('int a = 1 @ 2;'), 'test.c:2:11: stray "@"'],
    [main('char *s = "open;'), 'test.c:2:11: this " is never closed'],
    ['\n  /* open', 'test.c:2:3: this comment is never closed'],
    ['#include "gone.h"', 'test.c:1:10: cannot find the header gone.h'],
    ['#if 1\n', 'test.c:1:2: this #if has no #endif'],
    ['#if 1 +\n#endif', 'test.c:1:2: the condition of #if has an unexpected end'],
    ['#error no good', 'test.c:1:2: #error no good'],
    ['#define F(a, b) a\nint x = F(1);', 'test.c:2:9: F takes 2 arguments, not 1'],
    [main('struct s { int a; } v;\nv.b = 1;'), 'test.c:3:3: struct s has no member b'],
    [main('goto out;'), 'test.c:2:6: there is no label out'],
    [main('int a = 1; a %= 1.5;'), 'test.c:2:14: % is not modelled for floating point'],
    [main('int n = 1; char a[n];'), 'test.c:2:19: an array of variable length is not modelled'],
    ['int f(a) int a; { return a; }', 'test.c:1:6: parameters in the old style'],
    [main('int a\nint b;'), 'syntax error'],
    [main('int a = 0; if (a) a = 1 else a = 2;'), 'test.c:2:23: syntax error: expected ; after 1'],
    [`void f(int a) {}\n${main('f();')}`, 'test.c:3:1: f takes 1 arguments, not 0'],
    [main('_Static_assert(sizeof(int) == 2, "small");'), 'static assertion failed: small'],
    ['', 'test.c:1: there is no main'],
  ])('%j', async (source, message) => {
    await expect(evaluate(source)).rejects.toThrow(message);
  });
});

describe('a limit is refused', () => {
  const doubling = Array.from({ length: 40 }, (_, n) => `#define M${n + 1} M${n} M${n}\n`).join('');
  test.each([
    ['macro expansion', `${doubling}M40`, 'expands to more than 500000 tokens'],
    ['brackets', main(`return ${'('.repeat(999)}1${')'.repeat(999)};`), 'nest more than 200 deep'],
    ['operators', main(`return 1${' + 1'.repeat(5000)};`), 'nest more than 600 deep'],
    ['recursion', `void f(void) { f(); }\n${main('f();')}`, 'test.c:1: calls nest more than 100'],
    ['a local loop', main('for (long i = 1; i; i++);'), 'runs over 2000000 steps'],
    [
      'nested literals',
      `struct o { struct { int a; } in; };\n${main(`${'(struct o){ '.repeat(40)}1${' }.in'.repeat(40)};`)}`,
      'too many expressions',
    ],
    [
      'a function',
      main(
        `${'int a[1]; if (*a) return 0; {'.repeat(190)}${'return 0;'.repeat(400)}${'}'.repeat(190)}`,
      ),
      'test.c:1:5: this function is too large',
    ],
    [
      'ranges',
      'char t[999][999] = { [0 ... 998][0 ... 998] = 1 };\nint main() { return **t; }',
      'at most 8192 values',
    ],
    ['an array', 'char big[1 << 30];', 'an array may have at most'],
  ])('%s', async (_, source, message) => {
    await expect(evaluate(source)).rejects.toThrow(message);
  });
});

describe('what is not modelled', () => {
  const source = `struct holder { odd_t field; };
DECLARE_THING(thing);
static void callback(void) { only_in_callback(); }
static void unused(void) { never_reached(); }
int main(void) {
  if (outer(inner(1), callback, SOME_FLAG)) return in_branch();
  for_each_thing(x) { asm volatile("nop"); }
}`;

  test('is named all at once, with its lines', async () => {
    const message = await evaluate(source).catch((error: Error) => error.message);
    expect(
      [...message.matchAll(/^ {2}(\w+) +test.c:(\d+)/gm)].map(
        ([, name, line]) => `${name} ${line}`,
      ),
    ).toEqual([
      'odd_t 1',
      'DECLARE_THING 2',
      'only_in_callback 3',
      'outer 6',
      'inner 6',
      'SOME_FLAG 6',
      'in_branch 6',
      'for_each_thing 7',
      'asm 7',
    ]);
  });

  test.each([
    'static ODD(name);',
    'ODD(name)\nint after;',
    'static ODD(int, name) = { 1, 2 };',
    'ODD(name, int, a) { return a; }',
    'ODD;',
    'ODD int a;',
    'static int ODD f(void) { return 0; }',
    'static int ODD(1, 2) f(void) { return 0; }',
    'static char *ODD f(void);',
    'char ODD *p;',
    'int a ODD = 1;',
    'int a[2] ODD(8);',
    'int f(void) ODD;',
    'int f(ODD int a);',
    'int f(ODD(n) int *a, int n);',
    'int f(ODD);',
    'int ODD(name)(void) { return 0; }',
    'ODD (*hook)(void);',
    'ODD f(void) { return 0; }',
    'struct s { int a; ODD(b, 4); };',
    'struct s { ODD };',
    'struct s { int a ODD; };',
    'struct s { int a; } ODD(8);',
    'struct s { int a; } ODD(8) v;',
    'struct ODD(8) s { int a; };',
    'enum { A, ODD(B) C };',
    'int table[] = { ODD(1) 2 };',
    'char *s = "a" ODD "b";',
    'typedef ODD *handle;',
    'unsigned ODD wide;',
  ])('%j at file scope', async (text) => {
    await expect(evaluate(`${text}\n${main('')}`)).rejects.toThrow(/test.c:1:\d+: ODD is not/);
  });

  test.each([
    'ODD(n, struct s, member)->id;',
    'n = ODD(unsigned long, n);',
    'n = ODD(n, >, 2);',
    'ODD(n, , 2);',
    'ODD({ n++; });',
    'ODD(n) n++;',
    'ODD(n) *&n = 1;',
    'ODD(n) ++n;',
    'if (n) ODD(n) { break; } else n++;',
    'if (n) ODD(n) else n++;',
    'ODD { n++; }',
    'ODD return 1;',
    'ODD(n)',
    'ODD a = 1;',
    'ODD *a, b;',
    'const ODD *a = 0;',
    'static ODD(a);',
    'ODD(a) = { 0 };',
    'int *a ODD(kfree) = 0;',
    'for (ODD i = 0; ; );',
    'n = (ODD)n;',
    'n = (ODD)1;',
    'n = *(ODD *)&n;',
    'n = (ODD int)n;',
    'n = sizeof(ODD[2]);',
    'n = (ODD){ 1 }.a;',
    'printf(ODD "text");',
    'printf("%" ODD, n);',
    'printf(ODD(n) "text");',
    'switch (n) { case ODD: ; }',
  ])('%j in a function', async (text) => {
    await expect(evaluate(main(`int n = 0; ${text}`))).rejects.toThrow(/test.c:2:\d+: ODD is not/);
  });

  test.each([
    ['__asm { mov eax, 1 }', '__asm'],
    ['__asm int 3\nreturn 0;', '__asm'],
    ['int a; asm("" : "=r"(a));', 'asm'],
    ['void *p = &&out; out: ;', 'the address of a label'],
    ['int a __attribute__((mode(QI)));', 'mode'],
  ])('%j is refused by name, but only if it is reached', async (body, name) => {
    await expect(evaluate(main(body))).rejects.toThrow(`${name} is not`);
    expect(await evaluate(`int spare(void) { ${body} }\n${main('')}`)).toBe('');
  });

  test('can be stubbed, and its arguments still run', async () => {
    const stubbed = main('int a = 1; int b = odd(a++); printf("%d %d", a, b);');
    expect(await evaluate(stubbed, { stub: ['odd'] })).toBe('2 0');
  });
});

describe('undefined behaviour is a violation', () => {
  test.each([
    ['int zero = 0; return 1 / zero;', '!assertion'],
    ['void (*f)(void) = 0; f();', '!null-dereference'],
    ['struct { int a[2], b; } s; int i = 2; s.a[i] = 1;', '!out-of-bounds'],
    ['char *s = "text"; s[0] = 1;', '!api-misuse'],
    ['static int never_set; while (!never_set);', '!livelock'],
  ])('%s', async (body, ending) => {
    expect(await evaluate(main(body))).toBe(ending);
  });

  test('a local is gone once its function returns', async () => {
    const source = `int *leak(void) { int a = 1; return &a; }\n${main('return *leak();')}`;
    expect(await evaluate(source)).toBe('!use-after-free');
  });
});
