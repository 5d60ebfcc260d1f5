import { join } from 'node:path';
import { check, format, linux, load, run } from 'bottomhalf';
import { expect, test } from 'vitest';

const report = async (file, options = {}, how = {}) => {
  const result = check(
    await load(join('test/cases', file), file.includes('clock_gate') ? { kernel: '2.6.31' } : {}),
    options,
  );
  return format(result, { command: [file], ...how });
};

test.each([
  'linux/port_watch.bug.c',
  'linux/peer_table.bug.c',
  'linux/clock_gate.bug.c',
  'linux/copy_engine.bug.c',
])('the report on %s', async (file) => {
  const text = await report(file);
  await expect(text.slice(0, text.indexOf('Replay:'))).toMatchFileSnapshot(
    `reports/${file.split('/')[1]}.txt`,
  );
});

test.each([1, 2, 3, 8])('a verbose report on %i CPUs fits 100 columns', async (cpus) => {
  const lines = (await report('linux/link_stats.bug.c', { cpus }, { verbose: true })).split('\n');
  expect(lines.some((line) => line.includes('EXPIRE to timer:'))).toBe(true);
  expect(lines.filter((line) => line.length > 100)).toEqual([]);
});

test("users' text cannot act on a terminal", () => {
  const scenario = linux.scenario('name \x1b[2J', (k) => {
    k.task('a', function* () {
      yield* k.printk('line \x1b]0;title\x07');
      yield* k.assert(false, 'text \x1b[31m\r');
    });
  });
  for (const result of [check(scenario, { outcomes: true }), run(scenario)]) {
    expect(format(result)).toContain('text \\u001b[31m\\u000d');
    expect(format(result).replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  }
});

const quiet = check(linux.scenario('quiet', (k) => k.task('a', function* () {})));

test('what was not tried is one block, with a line for each option', () => {
  const notTried = [
    { what: 'O_NONBLOCK', option: '--thorough' },
    { what: 'allocations that fail', option: '--fail-alloc' },
    { what: 'copies that fault', option: '--thorough' },
  ];
  expect(
    format({ ...quiet, notTried })
      .split('\n')
      .slice(-3),
  ).toEqual([
    '  Not tried:',
    '    - O_NONBLOCK; copies that fault (--thorough)',
    '    - allocations that fail (--fail-alloc)',
  ]);
  expect(format(quiet)).not.toContain('Not tried');
});

test('the text lists each assumption once', () => {
  const assumptions = ['memory is sequentially consistent', 'leak is allowed'];
  expect(format({ ...quiet, assumptions })).toContain(`  Assumed: ${assumptions.join('; ')}.`);
});

test("the end of a process's own variables takes no row", async () => {
  const { trace } = run(await load('examples/windows/2-ioctl.c'));
  const frees = trace.rows.filter(({ text }) => /@user is freed$/.test(text));
  expect([...new Set(frees.map(({ type }) => type))]).toEqual(['inner']);
});
