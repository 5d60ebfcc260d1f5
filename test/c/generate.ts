/** Generates programs of integer, pointer and struct operations, defined under `gcc -fwrapv`. */
import { Random } from './random.js';

const TYPES = [
  ...['char', 'short', 'int', 'long', 'long long'].flatMap((type) => [
    `signed ${type}`,
    `unsigned ${type}`,
  ]),
  '_Bool',
];
const CONSTANTS =
  "0 1 2 7 -1 127 128 255 -129 65535 0x7fffffff 0x80000000 2147483648 4294967295u 017 'a' '\\377' 1L -5LL 9007199254740993 0x7fffffffffffffff 0xffffffffffffffff 0x8000000000000000ull".split(
    ' ',
  );
const OPERATORS = '+ - * & | ^ < <= > >= == != && ||'.split(' ');
const SCALARS =
  'g0 g1 g2 a b c s.x s.y s.lo s.hi t.x t.lo t.inner.whole u.whole u.parts[1] u.bytes[5] *p q->y q->hi'.split(
    ' ',
  );

export function generate(seed: number): string {
  const random = new Random(seed);
  const type = (): string => random.pick(TYPES);
  const constant = (): string => random.pick(CONSTANTS);

  function place(depth: number): string {
    if (depth === 0 || random.below(4) > 0) return random.pick(SCALARS);
    const index = `(${value(depth - 1)}) & 3`;
    return random.pick([
      `table[${index}]`,
      `*(table + (${index}))`,
      `rows[${index}].y`,
      `(rows + (${index}))->hi`,
    ]);
  }

  function value(depth: number): string {
    if (depth === 0) return random.below(3) === 0 ? constant() : place(0);
    const inner = (): string => value(random.below(depth));
    return random.pick([
      () => `${inner()} ${random.pick(OPERATORS)} ${inner()}`,
      () => `(${inner()}) ${random.pick(OPERATORS)} (${inner()})`,
      () => `((${inner()}) ${random.pick(['/', '%'])} (((${inner()}) & 62) + 2))`,
      () => `((${inner()}) ${random.pick(['<<', '>>'])} ((${inner()}) & 31))`,
      () => `${random.pick(['-', '~', '!', '+'])}(${inner()})`,
      () => `(${type()})(${inner()})`,
      () => `(${inner()} ? ${inner()} : ${inner()})`,
      () => `mix(${inner()}, ${inner()})`,
      () => `turned(s, ${inner()}).${random.pick(['x', 'y', 'lo'])}`,
      () => `sizeof((${inner()}) + 0)`,
      () => `(q - rows)`,
      () => place(depth),
    ])();
  }

  function statement(depth: number): string {
    const simple = [
      () => `${place(2)} = ${value(3)};`,
      () => `${place(2)} ${random.pick(['+', '-', '*', '&', '|', '^'])}= ${value(3)};`,
      () => `show((${place(1)})${random.pick(['++', '--'])});`,
      () => `show(${random.pick(['++', '--'])}${place(1)});`,
      () => `show(${place(0)} = ${constant()});`,
      () => `show(${value(4)});`,
      () => `p = &table[(${value(1)}) & 3];`,
      () => `q = rows + ((${value(1)}) & 3);`,
      () =>
        random.pick(['s = *q;', '*q = t;', 't = turned(s, a);', 'rows[1] = s;', 's.inner = u;']),
    ];
    const inner = (): string => statement(depth - 1);
    const compound = [
      () => `if (${value(2)}) { ${inner()} } else { ${inner()} }`,
      () => `for (int i = 0; i < 3; i++) { ${inner()} if (${value(1)}) continue; ${inner()} }`,
      () =>
        `switch ((${value(2)}) & 3) { case 0: ${inner()} case 1: ${inner()} break; default: ${inner()} }`,
    ];
    return random.pick(depth > 0 ? [...simple, ...compound] : simple)();
  }

  const element = type();
  return `#include <stdio.h>
union word { unsigned long whole; short parts[4]; unsigned char bytes[8]; };
struct row { ${type()} x; int lo : ${2 + random.below(20)}; unsigned hi : ${1 + random.below(20)}; ${type()} y; union word inner; };
static ${type()} g0 = ${constant()};
static ${type()} g1 = ${constant()}, g2;
static ${element} table[4] = { ${constant()}, [2] = ${constant()}, ${constant()} };
static struct row rows[4] = { { ${constant()}, 1, 1 }, [2].y = ${constant()}, [3] = { .lo = -2 } };
static void show(unsigned long long value) { printf("%llx ", value); }
static ${type()} mix(${type()} x, ${type()} y) { return x * 3 - y; }
static struct row turned(struct row from, int by) { from.x += by; from.lo ^= by; return from; }
int main(void) {
  ${type()} a = ${constant()};
  ${type()} b = ${constant()}, c = ${constant()};
  struct row s = { ${constant()}, .y = ${constant()} }, t = rows[0], *q = rows;
  union word u = { ${constant()} };
  ${element} *p = table;
  ${Array.from({ length: 16 }, () => statement(2)).join('\n  ')}
  ${SCALARS.map((scalar) => `show(${scalar});`).join(' ')}
  show(sizeof(struct row));
  return 0;
}
`;
}
