import { InputError, linux, run, start } from 'bottomhalf';
import { filter, map } from 'rxjs';
import { expect, test } from 'vitest';
import teardown from '../../examples/teardown.js';

const stepThread = (live, thread) => live.step(live.moves().find((move) => move.thread === thread));

test('a run can be stepped by hand into a race', () => {
  const live = start(teardown);
  const handlers = [];
  let completed = false;
  live.events$
    .pipe(
      filter(({ type }) => type === 'enter'),
      map(({ handler }) => handler),
    )
    .subscribe({ next: (handler) => handlers.push(handler), complete: () => (completed = true) });

  while (!live.moves().some(({ thread }) => thread === 'softirq/1')) stepThread(live, 'remove');
  expect(live.snapshot('timer:poll').value).toEqual({ arming: 'pending', handler: 'quiet' });
  stepThread(live, 'softirq/1');
  expect(live.snapshot('timer:poll').value).toEqual({ arming: 'idle', handler: 'running' });
  expect(live.snapshot('cpu:1').value).toBe('softirq');
  while (live.moves().some(({ thread }) => thread === 'remove')) stepThread(live, 'remove');
  stepThread(live, 'softirq/1');

  expect(live.violation.message).toBe('poll() writes dev.polls after remove() freed dev');
  expect([handlers, completed, live.moves()]).toEqual([['remove', 'poll'], true, []]);
});

test('a move that cannot happen is refused, and changes nothing', () => {
  const live = start(teardown);
  const moves = live.moves();
  expect(() => live.step({ thread: 'softirq/0', choices: [] })).toThrow(InputError);
  expect(() => live.step(99)).toThrow(InputError);
  expect([live.moves(), live.schedule]).toEqual([moves, []]);
});

test('in a natural run, time passes only when every CPU is idle', () => {
  const scenario = linux.scenario('order', (k) => {
    const logging = (text) =>
      function* () {
        yield* k.printk(text);
      };
    const [late, soon] = [k.timer('late', logging('late')), k.timer('soon', logging('soon'))];
    k.task('main', function* () {
      yield* k.mod_timer(late, (yield* k.jiffies()) + 2 * k.HZ);
      yield* k.mod_timer(soon, (yield* k.jiffies()) + k.HZ);
      yield* k.printk('armed');
    });
  });
  const { status, log } = run(scenario);
  expect([status, log]).toEqual([
    'completed',
    [
      { seconds: 0, text: 'armed' },
      { seconds: 1, text: 'soon' },
      { seconds: 2, text: 'late' },
    ],
  ]);
});

test('a natural run reports a hang', () => {
  const scenario = linux.scenario('hang', (k) => {
    const done = k.completion('done');
    k.task('main', function* () {
      yield* k.wait_for_completion(done);
    });
  });
  expect(run(scenario).violations[0].message).toBe(
    'main() waits in wait_for_completion(done) for ever',
  );
});
