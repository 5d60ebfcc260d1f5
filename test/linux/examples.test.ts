/** The exercises, and what becomes of each when one usual mistake is edited into its text. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { check, load, run, type CheckResult, type Kernel } from 'bottomhalf';
import { afterAll, describe, expect, test } from 'vitest';
import { KERNELS, NEW, OLD } from './pin.js';

const pathOf = (name: string) => join(import.meta.dirname, '../../examples/linux', `${name}.ts`);
const scratch = mkdtempSync(join(tmpdir(), 'bottomhalf-'));
afterAll(() => rmSync(scratch, { recursive: true }));

type Edit = [from: RegExp, to: string];

function edited(name: string, edits: Edit[]) {
  let text = readFileSync(pathOf(name), 'utf8');
  for (const [from, to] of edits) {
    expect(text).toMatch(from);
    text = text.replace(from, to);
  }
  writeFileSync(join(scratch, 'edited.ts'), text);
  return load(join(scratch, 'edited.ts'));
}

const summary = ({ verdict, violations }: CheckResult) => violations[0]?.message ?? verdict;

describe.each(['1-timer', '2-ioctl', '3-work', '4-kthread', 'worker-thread'])('%s', (name) => {
  test.each(KERNELS)('verifies on 1, 2 and 3 CPUs in %s', async (kernel) => {
    const scenario = await load(pathOf(name));
    for (const cpus of [1, 2, 3]) {
      const result = check(scenario, { kernel, cpus });
      expect([summary(result), ...result.unreached]).toEqual(['verified']);
      expect(run(scenario, { kernel, cpus }).status).toBe('completed');
    }
  });
});

test.each([
  ['1-timer', NEW, ['1 1 s since the load', '2 2 s since the load', '3 3 s since the load']],
  ['2-ioctl', OLD, ['2 timer: current is swapper (0)']],
  ['2-ioctl', NEW, ['2 timer: current is swapper/0 (0)']],
  ['3-work', OLD, ['1 timer: current is swapper', '3 work: current is events/0']],
  ['3-work', NEW, ['1 timer: current is swapper/0', '3 work: current is kworker/0:0']],
  ['4-kthread', OLD, ['0 thread: current is sleeper', '0 thread: leaving']],
  ['worker-thread', NEW, ['0 served a request', '1 served a request', '1 stopping']],
] as [string, Kernel, string[]][])('the log of %s in %s', async (name, kernel, expected) => {
  const { log } = run(await load(pathOf(name)), { kernel });
  expect(log.map(({ seconds, text }) => `${seconds} ${text}`)).toEqual(expected);
});

test('a work item overlaps itself in 2.6.31 only', async () => {
  const scenario = await load(pathOf('reentrant-work'));
  expect(summary(check(scenario, { kernel: OLD }))).toMatch(/fails: refill\(\) runs alone/);
  expect(summary(check(scenario, { kernel: NEW }))).toBe('verified');
});

const MISTAKES: [example: string, mistake: string, kind: string, hint: RegExp, ...Edit[]][] = [
  [
    '1-timer',
    'the timer left armed',
    'run-after-unload',
    /del_timer_sync/,
    [/.*del_timer_sync.*/, ''],
  ],
  [
    '1-timer',
    'del_timer at unload',
    'run-after-unload',
    /does not wait/,
    [/del_timer_sync/, 'del_timer'],
  ],
  [
    '2-ioctl',
    'the timer left armed',
    'run-after-unload',
    /del_timer_sync/,
    [/.*del_timer_sync.*/, ''],
  ],
  [
    '3-work',
    'GFP_KERNEL in the handler',
    'sleep-in-atomic',
    /GFP_ATOMIC/,
    [/k.schedule_work\(work\)/, 'allocate()'],
  ],
  ['3-work', 'spin_lock without _bh', 'deadlock', /spin_lock_bh/, [/lock_bh/g, 'lock']],
  ['3-work', 'no lock', 'data-race', /one lock/, [/.*lock_bh.*/g, '']],
  [
    '3-work',
    'the work not cancelled',
    'run-after-unload',
    /cancel_work_sync/,
    [/.*cancel_work_sync.*/, ''],
  ],
  [
    '3-work',
    'the work cancelled before its timer',
    'run-after-unload',
    /queued it again/,
    [/(.*del_timer_sync.*)\n(.*)/, '$2\n$1'],
  ],
  [
    '4-kthread',
    'the thread not waited for',
    'run-after-unload',
    /waits for no thread/,
    [/.*wait_for_completion.*/, ''],
  ],
  [
    '4-kthread',
    'a plain complete',
    'run-after-unload',
    /waits for no thread/,
    [/completeAndExit\(/, 'k.complete('],
  ],
  ['4-kthread', 'no wake-up', 'deadlock', /wake-up/, [/.*wake_up.*/, '']],
  [
    'worker-thread',
    'the semaphore never initialised',
    'api-misuse',
    /initialise/,
    [/'ready', 0/, '$&, { init: false }'],
  ],
  [
    'worker-thread',
    'the list never initialised',
    'null-dereference',
    /pointer/,
    [/'requests'/, '$&, { init: false }'],
  ],
  [
    'worker-thread',
    'NULL expected at the end of the list',
    'out-of-bounds',
    /list_empty/,
    [/_or_null/, ''],
  ],
  [
    'worker-thread',
    'a break with the lock released',
    'api-misuse',
    /unlock/,
    [/yield\* completeAndExit\(ended\)/, 'break'],
  ],
  [
    'worker-thread',
    'a break that leaves only the inner loop',
    'deadlock',
    /Nothing/,
    [/yield\* completeAndExit\(ended\);/, '{ yield* k.spin_lock_bh(lock); break; }'],
  ],
  [
    'worker-thread',
    'a stop that overtakes earlier requests',
    'leak',
    /Give back/,
    [/list_add_tail/, 'list_add'],
  ],
  [
    'worker-thread',
    'a request expected for each up',
    'assertion',
    /order/,
    [/ +for \(let entry/, 'yield* k.assert(!(yield* k.list_empty(requests)));\n$&'],
  ],
  [
    'worker-thread',
    'a plain spin_lock against the timer',
    'deadlock',
    /spin_lock_bh/,
    [/lock_bh/g, 'lock'],
  ],
  [
    'worker-thread',
    'kthread_stop on a thread in down',
    'deadlock',
    /forces nothing/,
    [/yield\* submit\(true\);\n.*/, 'yield* k.kthread_stop(worker);'],
    [/yield\* submit\(false\);(\n.*mod_timer)/, '$1'],
    [/yield\* submit\(false\);/, ''],
  ],
];

test.each(MISTAKES)('%s with %s is reported as %s', async (name, _, kind, hint, ...edits) => {
  const scenario = await edited(name, edits);
  for (const kernel of KERNELS) {
    const { violations } = check(scenario, { kernel });
    expect(violations).toMatchObject([{ kind, hint: expect.stringMatching(hint) }]);
  }
});
