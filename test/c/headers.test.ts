import { expect, test } from 'vitest';
import { Unit } from '../../src/c/compile/unit.js';
import { dialectFor } from '../../src/c/kernels.js';
import { Library } from '../../src/c/syntax/library.js';
import { loadParser } from '../../src/c/syntax/parser.js';
import { spell } from '../../src/c/syntax/tokens.js';
import { sizeOf } from '../../src/c/types.js';

function faultsOf(dialect, parser) {
  const unit = new Unit(dialect, [], parser);
  const faults: string[] = [];
  for (const name of dialect.library.names()) {
    try {
      const meaning = unit.lookUp(unit.libraryScope, name, true);
      if (!meaning) faults.push(`${name} is not declared`);
      if (meaning?.kind === 'function') unit.functionOf(meaning);
      if (meaning?.kind === 'type') sizeOf(meaning.type);
      if (meaning?.kind === 'global') unit.addressOfGlobal(meaning);
      unit.complete();
    } catch (error) {
      faults.push(`${name}: ${(error as Error).message}`);
    }
    faults.push(...[...unit.refusals.keys()].map((missing) => `${name} needs ${missing}`));
    unit.refusals.clear();
  }
  return faults;
}

// A driver compiles only the entries that it reaches, so a mistake in any other would stay hidden.
test.each(['6.12', '2.6.31', 'windows'] as const)(
  'every declaration for %s compiles and is bound',
  async (kernel) => expect(faultsOf(await dialectFor(kernel), await loadParser())).toEqual([]),
);

test.each(['INNER', 'OUTER', 'LINK'])(
  'structs that point at each other load from %s',
  async (first) => {
    const library = new Library([
      `typedef struct _INNER { PLINK link; long a; } INNER;
     typedef struct _LINK { POUTER outer; } LINK, *PLINK;
     typedef struct _OUTER { INNER inner[2]; LINK link; } OUTER, *POUTER;`,
    ]);
    const unit = new Unit({ ...(await dialectFor('6.12')), library }, [], await loadParser());
    const size = (name) => {
      const meaning = unit.lookUp(unit.libraryScope, name, true);
      return meaning?.kind === 'type' && sizeOf(meaning.type);
    };
    size(first);
    expect([size('INNER'), size('OUTER'), unit.refusals.size]).toEqual([16, 40, 0]);
  },
);

const ORDINARY = String.raw`/* A gate; it's {small}.
#define IN_A_COMMENT 1
 */
#ifndef GATE_H
#define GATE_H
#pragma once
#include <linux/types.h>
#ifdef __cplusplus
extern "C" {
#endif

struct gate;
typedef void (*gate_fn) (struct gate *);
enum gate_state {
	GATE_SHUT, /* at first, */
	GATE_OPEN = 1 << 2,
};
struct gate
{
	int state; // a } here ends nothing
#define GATE_LIMIT /* two
  lines */ 4
} __attribute__((packed));
#  define GATE_TWICE(x) \
	((x) + \
	 (x))
static inline const char *
gate_name(struct gate *gate,
	  int brief)
{
	if (brief)
		goto out;
	return "}; /* //";
out:
	return gate->state == '}' ? "a" : "b";
}
const char *gate_name(struct gate *, int); static int gate_count = 1;
#endif /* GATE_H */
`;

const expansion = (library, text) => spell(library.expand(text));

test.each([
  ['LF', ORDINARY],
  ['CRLF and a byte-order mark', `\uFEFF${ORDINARY.replaceAll('\n', '\r\n')}`],
])('an ordinary header with %s is indexed, and compiles', async (_, text) => {
  const library = new Library([text]);
  expect(library.names()).toEqual([
    'gate_fn',
    'enum gate_state',
    'GATE_SHUT',
    'GATE_OPEN',
    'struct gate',
    'gate_name',
    'gate_count',
  ]);
  expect(library.names().filter((name) => library.isType(name))).toEqual(['gate_fn']);
  expect(library.entry('gate_name')).toContain('"}; /* //"');
  expect(expansion(library, 'GATE_TWICE(GATE_LIMIT) IN_A_COMMENT')).toBe(
    '((4) + (4)) IN_A_COMMENT',
  );
  expect(faultsOf({ ...(await dialectFor('6.12')), library }, await loadParser())).toEqual([]);
});

test.each([
  ['#define NEW\n#define LEVEL 3', 'high'],
  ['#define NEW\n#define LEVEL 1', 'low'],
  ['#define NEW\n#undef NEW', 'old'],
])('conditionals see the macros of earlier headers: %j', (earlier, chosen) => {
  const header = `#if defined(NEW) && LEVEL > 2
    int high;
    #elif defined NEW
    int low;
    #else
    #ifndef NEW
    int old;
    #endif
    #endif`;
  expect(new Library([earlier, header]).names()).toEqual([chosen]);
});

test('a later header replaces the entries of an earlier one', () => {
  const library = new Library([
    '#define N 1\nint f(void) { return 1; }',
    '#define N 2\nint f(void);',
  ]);
  expect([expansion(library, 'N'), library.entry('f')]).toEqual(['2', 'int f(void);']);
});

test.each([
  ['#ifdef A', 'this #if has no #endif'],
  ['#endif', 'this #endif has no #if'],
  ['#if 1 +\n#endif', 'the condition of #if has an unexpected end'],
  ['#define', '#define needs a name'],
  ['#defin A', '#defin is not a directive'],
  ['#error too old', '#error too old'],
  ['/* open', 'this comment is never closed'],
  ['int f(void) {\n', 'this declaration never ends'],
  ['}', 'this } has no {'],
])('%j in a header is refused at its line', (fault, reason) => {
  const text = `/* one\ntwo */\n#define THREE \\\n  4\n${fault}`;
  expect(() => new Library([{ file: 'gate.h', text }])).toThrow(`gate.h:5:1: ${reason}`);
});
