import { check, compileC, InputError, linux, load, replay, windows } from 'bottomhalf';
import * as kernel from 'bottomhalf/kernel';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { createMachine } from 'xstate';
import { importModule } from '../../src/library/modules.js';
import { FILES, savePageFiles } from '../support/plugins-page.js';

const { kernelCall, pause, plainObject, primitive, sender } = kernel;
const folder = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(folder, { recursive: true }));

const bells = {};
beforeAll(async () => {
  savePageFiles(folder);
  const ported = FILES['bell.ts']
    .replaceAll('onLinux', 'onWindows')
    .replace("'linux'", "'windows'");
  writeFileSync(join(folder, 'windows.ts'), ported);
  bells.linux = (await importModule(join(folder, 'bell.ts'))).default;
  bells.windows = (await importModule(join(folder, 'windows.ts'))).default;
});

const outcome = ({ verdict, violations }) => violations[0]?.kind ?? verdict;

test('the page builds its primitive in under 80 lines', () =>
  expect(FILES['bell.ts'].split('\n').length).toBeLessThan(80));

describe.each([
  ['linux', {}],
  ['linux', { preempt: 'none', cpus: 1 }],
  ['windows', {}],
])("the page's bell on %s %j", (system, options) => {
  const [base, free, lock] =
    system === 'linux'
      ? [linux, 'kfree', (k) => [k.spinlock('lock'), k.spin_lock]]
      : [windows, 'ExFreePool', (k) => [k.spinLock('lock'), k.KeAcquireSpinLock]];
  const driver = (calls, handler = () => []) =>
    base.with(bells[system]).scenario('bell', (k) => {
      const door = k.heap('door', { rings: 0 });
      const [held, acquire] = lock(k);
      const steps = {
        ring: () => k.bell_ring(bell),
        cancel: () => k.bell_cancel(bell),
        flush: () => k.bell_flush(bell),
        free: () => k[free](door),
        lock: () => acquire(held),
      };
      function* answer(self) {
        yield* self.write('rings', 1);
        for (const name of handler()) yield* steps[name]();
      }
      const bell = k.bell('bell', answer, { in: door });
      k.task('a', function* () {
        for (const name of calls.split(' ')) yield* steps[name]();
      });
    });

  test.each([
    ['ring ring flush free', '', 'verified'],
    ['ring free', '', 'active-object'],
    ['lock flush', '', 'sleep-in-atomic'],
    ['ring flush', 'flush', 'deadlock'],
    ['ring flush', 'lock', 'api-misuse'],
    ['ring', 'ring', 'verified'],
  ])('%s, with a handler that does "%s": %s', (calls, inHandler, expected) => {
    const scenario = driver(calls, () => (inHandler ? [inHandler] : []));
    const result = check(scenario, options);
    expect(outcome(result)).toBe(expected);
    for (const { replay: token } of result.violations)
      expect(outcome(replay(scenario, token))).toBe(expected);
  });
});

test("a Windows driver in C gets its own system's primitive", async () => {
  const source = (ending) => `#include <wdm.h>
    #include <bell.h>
    static struct bell bell;
    static void Answer(struct bell *b) { DbgPrint("rung"); }
    static void Unload(PDRIVER_OBJECT driver) { ${ending}(&bell); }
    NTSTATUS DriverEntry(PDRIVER_OBJECT driver, PUNICODE_STRING path) {
      driver->DriverUnload = Unload;
      bell_init(&bell, Answer);
      bell_ring(&bell);
      return STATUS_SUCCESS;
    }`;
  const verdict = async (ending) =>
    outcome(check(await compileC(source(ending), 'door.c', { primitives: Object.values(bells) })));
  expect(await verdict('bell_cancel')).toBe('run-after-unload');
  expect(await verdict('bell_flush')).toBe('verified');
});

test('a driver can include a header that lies beside it', async () => {
  const text = `${bells.linux.headers[0].text}\nstatic inline void ring(struct bell *b) { __k_bell_ring(b); }`;
  writeFileSync(join(folder, 'bell.h'), text);
  writeFileSync(join(folder, 'beside.c'), FILES['door.c'].replace('bell_ring', 'ring'));
  const primitives = [{ ...bells.linux, headers: [kernel.headerFile(join(folder, 'bell.h'))] }];
  expect(outcome(check(await load(join(folder, 'beside.c'), { primitives })))).toBe(
    'use-after-free',
  );
});

test('load() gives primitives to a scenario, whether or not it has brought them itself', async () => {
  writeFileSync(join(folder, 'plain.ts'), FILES['door.ts'].replace('.with(bell)', ''));
  const primitives = Object.values(bells);
  for (const file of ['plain.ts', 'door.ts'])
    expect(outcome(check(await load(join(folder, file), { primitives })))).toBe('verified');
});

test.each([
  ['int fine(void);\nint broken(void) { return 1 +; }', /^extra\.h:2:/],
  ['\n\nstatic inline int f(void) { return nonesuch(); }', /^extra\.h:3:.*nonesuch is not defined/],
  ['struct s { int a; };\nint f(struct s *s) {\n  return s->b;\n}', /^extra\.h:3:/],
  ['\n#if 1\n', /^extra\.h:2:.*no #endif/],
])('an error in the header %j names its line', async (text, message) => {
  const primitives = [{ name: 'extra', system: 'linux', headers: [{ file: 'extra.h', text }] }];
  const compiling = compileC('int init_module(void) { return 0; }', 'a.c', { primitives });
  await expect(compiling).rejects.toThrow(message);
});

describe('a malformed primitive is refused', () => {
  const nothing = kernelCall('nothing', { takes: [] }, function* () {});
  const chart = (state) => ({ odd: createMachine({ initial: 'a', states: { a: state } }) });
  const calling = (steps) => ({ calls: { go: kernelCall('go', { takes: [] }, steps) } });

  test.each([
    [/no option machine; the nearest is machines/, () => ({ machine: {} })],
    [/is for windows, not linux/, () => ({ system: 'windows' })],
    [/primitive timer exists already/, () => ({ name: 'timer' })],
    [/mod_timer, which exists/, () => ({ calls: { mod_timer: nothing } })],
    [/declares task, which exists/, () => ({ calls: { task: nothing } })],
    [/declares mutex, which exists/, () => ({ constants: { mutex: 1 } })],
    [/kernelCall\(\) did not make/, () => ({ calls: { *go() {} } })],
    [/kind set, which is reserved/, () => ({ machines: { set: chart({}).odd } })],
    [/names the guard ready/, () => ({ machines: chart({ on: { GO: { guard: 'ready' } } }) })],
    [/names the action count/, () => ({ machines: chart({ entry: 'count' }) })],
    [/a search would not run/, () => ({ machines: chart({ entry: () => undefined }) })],
    [/may only ask/, () => ({ machines: chart({ on: { 'GO?': 'a' } }) })],
    [/uses invoke or after/, () => ({ machines: chart({ after: { 5: 'a' } }) })],
    [
      /must take FREE/,
      () => ({
        machines: chart({ on: { FREE: { actions: [] } } }),
        objects: { odd: plainObject('odd', nothing) },
      }),
    ],
    [/no option take; the nearest is takes/, () => kernelCall('go', { take: [] }, function* () {})],
    [/plugins\.test\.ts:\d+: go\(\) throws: /, () => calling((k) => k.no.such)],
    [/must be a generator/, () => calling(() => 1)],
    [
      /pause\(\) does nothing without yield\*/,
      () =>
        calling(function* () {
          pause();
        }),
    ],
    [
      /yield where it needs yield\*/,
      () =>
        calling(function* () {
          yield pause();
        }),
    ],
    [
      /no primitive has a machine of the kind ghost/,
      () => calling(() => sender()('ghost:a', { type: 'GO' })),
    ],
  ])('%s', (message, fields) => {
    function attempt() {
      const added = primitive({ name: 'odd', system: 'linux', ...fields() });
      check(
        linux.with(added).scenario('s', (k) =>
          k.task('a', function* () {
            yield* k.go();
          }),
        ),
      );
    }
    expect(attempt).toThrow(InputError);
    expect(attempt).toThrow(message);
  });
});
