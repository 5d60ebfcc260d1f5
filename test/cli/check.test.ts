import { execSync, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { logLines } from '../../src/cli/progress.js';
import { commandLine, ROOT } from '../support/command-line.js';
import { checkPage, savePageFiles } from '../support/plugins-page.js';

const { folder, run, start } = commandLine();
const [BUG, FIXED] = ['examples/poll.c', 'examples/poll-fixed.c'];
const LARGE = ['test/bench/tasklets.c', '-D', 'N=4', '--cpus', '4', '--no-reduction'];

function saved(name, text) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

const objects = ({ stdout }) =>
  stdout
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

test('--json gives one line for each file, and the gravest status', () => {
  const result = run(['check', BUG, FIXED, 'examples/teardown.ts', '--json', '--outcomes']);
  expect([result.status, result.stderr]).toEqual([1, '']);
  const stats = {
    states: expect.any(Number),
    transitions: expect.any(Number),
    seconds: expect.any(Number),
  };
  const violations = [
    { kind: 'use-after-free', message: expect.any(String), replay: expect.stringMatching(/^2\./) },
  ];
  expect(objects(result)).toMatchObject([
    { file: BUG, verdict: 'violation', violations, stats },
    { file: FIXED, verdict: 'verified', violations: [], outcomes: [[]], stats },
    { verdict: 'violation', violations },
  ]);
});

test("a report's replay command works as printed, whatever the file is called", () => {
  const file = saved("it's a $(driver).c", readFileSync(join(ROOT, BUG), 'utf8'));
  const report = run(['check', file, '--cpus', '3', '-D', 'UNUSED=a b']).stdout;
  const [, command] = /^Replay: bottomhalf ((?:.*\\\n)*.*)/m.exec(report);
  const replayed = execSync(`node ${join(folder, 'dist/bin.js')} ${command}; echo status $?`, {
    cwd: ROOT,
    encoding: 'utf8',
  });
  expect(replayed).toContain(report.slice(0, report.indexOf('Replay:')));
  expect(replayed).toMatch(/3 CPUs.*\nstatus 1\n$/);
});

test('colour follows FORCE_COLOR, unless NO_COLOR is set', () => {
  expect(run(['check', FIXED], { FORCE_COLOR: '1', NO_COLOR: '' }).stdout).toContain('\x1b[32m');
  expect(run(['check', FIXED], { FORCE_COLOR: '1', NO_COLOR: '1' }).stdout).not.toContain('\x1b');
});

describe('a search that is cut short is inconclusive', () => {
  test.each([
    [['--max-states', '2000'], {}, /2000 states/],
    [['--timeout', '0.2'], {}, /0\.2 s/],
  ])('by %j', (flags, env, reason) => {
    const result = run(['check', ...LARGE, '--json', ...flags], env);
    expect([result.status, objects(result)[0].verdict]).toEqual([3, 'inconclusive']);
    expect(objects(result)[0].reason).toMatch(reason);
  });

  test('by a full heap', () => {
    const file = saved(
      'counter.c',
      `#include <linux/module.h>\nstatic atomic_t n;\nint init_module(void) { for (;;) atomic_inc(&n); }\n`,
    );
    const result = run(['check', file], { NODE_OPTIONS: '--max-old-space-size=100' });
    expect([result.status, result.stdout]).toEqual([
      3,
      expect.stringContaining('ran out of memory'),
    ]);
  });

  const ENDLESS = "console.error('loading');\nfor (;;);";

  test('by the time, while a file is loading; and the next file is still checked', () => {
    const result = run(['check', saved('endless.mjs', ENDLESS), 'absent.c', '--timeout', '0.1']);
    expect(result.stdout).toMatch(/^inconclusive: .*endless\.mjs\n.*\n.*its limit of 0\.1 s/);
    expect(result.stderr).toContain('absent.c: there is no such file');
  });

  test('by a heap that fills where no search is watching', () => {
    const file = saved('greedy.mjs', 'const all = [];\nfor (;;) all.push({ n: all.length });');
    const result = run(['check', file, '--json'], { NODE_OPTIONS: '--max-old-space-size=48' });
    expect([result.status, objects(result)[0].reason]).toEqual([3, 'the search ran out of memory']);
  });

  test('by Ctrl-C, while a file is loading', async () => {
    const child = start(['check', saved('endless.mjs', ENDLESS)]);
    await once(child.stderr, 'data');
    child.kill('SIGINT');
    expect(await once(child, 'close')).toEqual([3, null]);
  });

  test('but a second Ctrl-C ends the process', async () => {
    const child = start(['check', saved('endless.mjs', ENDLESS)]);
    await once(child.stderr, 'data');
    const pressing = setInterval(() => child.kill('SIGINT'), 50);
    const ending = await once(child, 'close');
    clearInterval(pressing);
    expect(ending).toEqual([null, 'SIGINT']);
  });

  test('by Ctrl-C', async () => {
    const child = start(['check', FIXED, ...LARGE, '--json']);
    let stdout = '';
    child.stdout.on('data', (data) => (stdout += data));
    await once(child.stdout, 'data');
    child.kill('SIGINT');
    const [status] = await once(child, 'close');
    expect([status, objects({ stdout })[1].reason]).toEqual([3, 'the search was interrupted']);
  });
});

test('in a log, lines of progress come less and less often', () => {
  const lines = [];
  const progress = logLines('big.c', (line) => lines.push(line));
  for (let seconds = 0; seconds <= 200; seconds++) progress.show(1000 * seconds, seconds);
  expect(lines[0]).toBe('bottomhalf: checking big.c: 5,000 states, 5 s');
  expect(lines.map((line) => Number(/(\d+) s$/.exec(line)[1]))).toEqual([
    5, 10, 20, 40, 80, 140, 200,
  ]);
});

describe('plugins', () => {
  // Nothing can be imported from there, but for what the command provides.
  const outside = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
  afterAll(() => rmSync(outside, { recursive: true }));
  savePageFiles(outside);
  const there = (...args) =>
    spawnSync('node', [join(folder, 'dist/bin.js'), ...args], { cwd: outside, encoding: 'utf8' });

  test('the page on plugins shows what happens', () => checkPage(expect, there));

  test('threads, replay and the viewer get them too', () => {
    const flags = ['--plugin', 'bell.ts', '--plugin', 'once.ts', '--plugin', './bell.ts'];
    const found = objects(there('check', 'door.c', 'door.ts', '--jobs', '2', '--json', ...flags));
    expect(found.map(({ violations }) => violations[0].message)).toEqual([
      expect.stringMatching(/answer\(\)|belld/),
      expect.stringMatching(/^RINGS-ONCE/),
    ]);
    const token = found[1].violations[0].replay;
    const viewed = there('view', 'door.ts', token, '--out', 'door.html', ...flags);
    expect(viewed.stdout).toMatch(/^assertion: RINGS-ONCE/);
    expect(readFileSync(join(outside, 'door.html'), 'utf8')).toMatch(
      /"bell:door\.front".*bell\.again/s,
    );
  });

  test("what a plugin's property throws is laid at its line", () => {
    const text =
      "export const properties = [{ name: 'p', initial: 0,\n  observe() { throw new Error('boom'); } }];";
    writeFileSync(join(outside, 'p.mjs'), text);
    const { status, stderr } = there('run', join(ROOT, FIXED), '--plugin', 'p.mjs');
    expect([status, stderr]).toEqual([2, 'bottomhalf: p.mjs:2: this throws: boom\n']);
  });
});

describe('bad input gets one clear line and status 2', () => {
  const scenario = (body) =>
    `import { linux } from 'bottomhalf';\nexport default linux.scenario('s', (k) => {\n${body}\n});\n`;
  test.each([
    ['a missing file', () => ['check', 'absent.ts'], /absent\.ts: there is no such file/],
    [
      'a missing plugin',
      () => ['check', BUG, '--plugin', 'absent.ts'],
      /absent\.ts: there is no such/,
    ],
    ['a folder', () => ['check', 'examples'], /not a file/],
    ['another kind of file', () => ['run', 'package.json'], /expected a C file/],
    [
      'no scenario',
      () => ['check', saved('empty.mjs', 'export const x = 1;')],
      /exports no scenario/,
    ],
    [
      'a module that throws',
      () => ['check', saved('throws.ts', '\nthrow new Error("boom");')],
      /throws\.ts:2: .*boom/,
    ],
    ['a syntax error', () => ['check', saved('syntax.ts', '\n\nconst = ;')], /syntax\.ts:3: /],
    [
      'a forgotten yield*',
      () => [
        'check',
        saved(
          'forgot.ts',
          scenario("const x: number = 1;\nk.task('a', function* () {\nk.udelay(x);\n});"),
        ),
      ],
      /forgot\.ts:5: udelay\(\) does nothing/,
    ],
    [
      "a module's variable in a handler",
      () => [
        'check',
        saved('shares.mjs', scenario("k.task('a', function* () {\nn += 1;\n});") + 'let n = 0;'),
      ],
      /shares\.mjs:4: .*variable n/,
    ],
    [
      'no CPUs',
      () => ['check', BUG, '--cpus', '0'],
      /cpus must be a whole number from 1 to 8, not 0/,
    ],
    ['a word for a number', () => ['check', BUG, '--cpus', 'two'], /must be a number/],
    ['an unknown option', () => ['check', BUG, '--fast'], /unknown option/],
    ['an unknown kernel', () => ['check', BUG, '--kernel', '5.4'], /kernel must be one of/],
    ['a shard past the last', () => ['check', BUG, '--shard', '3/2'], /I from 1 to N/],
    ['a damaged token', () => ['replay', BUG, '1.abc'], /damaged/],
  ])('%s', (_, args, message) => {
    const { status, stdout, stderr } = run(args());
    expect([status, stdout, stderr.trim().split('\n')]).toEqual([
      2,
      '',
      [expect.stringMatching(message)],
    ]);
  });

  test('and the other files are still checked', () => {
    const result = run(['check', 'absent.c', FIXED, '--json']);
    expect([result.status, objects(result).length]).toEqual([2, 1]);
  });
});

describe('spreading the work', () => {
  const files = [BUG, FIXED, 'test/cases/litmus/bh_nesting.c'];
  const verdicts = (flags) =>
    objects(run(['check', ...files, '--json', ...flags])).map(({ file, verdict }) => [
      file,
      verdict,
    ]);

  test('threads keep the order of files, and shards split them with no overlap', () => {
    const all = files.map((file) => [file, file === BUG ? 'violation' : 'verified']);
    expect(verdicts(['--jobs', '2'])).toEqual(all);
    expect([verdicts(['--shard', '1/2']), verdicts(['--shard', '2/2'])]).toEqual([
      [all[0], all[2]],
      [all[1]],
    ]);
  });

  test('threads and shards make the same sampled runs between them', () => {
    const sampled = (...flags) =>
      objects(
        run(['check', FIXED, '--json', '--strategy', 'random', '--runs', '101', ...flags]),
      )[0];
    const [whole, one, two] = [
      sampled(),
      sampled('--shard', '1/2', '--jobs', '2'),
      sampled('--shard', '2/2'),
    ];
    expect([one.reason, two.reason]).toEqual([
      expect.stringContaining('51 schedules'),
      expect.stringContaining('50 schedules'),
    ]);
    expect(one.stats.transitions + two.stats.transitions).toBe(whole.stats.transitions);
  });
});
