/* A scenario is run without a type check, so a wrong argument must not pass for a right one. */
import { InputError, type Call, type LinuxApi } from 'bottomhalf';
import { expect, test } from 'vitest';
import { behaviours, pin, says } from './pin.js';

const objects = (k: LinuxApi) => ({
  timer: k.timer('timer', function* () {}),
  work: k.work('work', function* () {}),
  delayed: k.delayed_work('delayed', function* () {}),
  queue: k.wait_queue('queue'),
  type: k.type('type', {}),
  flag: k.shared('flag', 0),
});

const nothing = undefined as never;

test.each<[string, (k: LinuxApi, o: ReturnType<typeof objects>) => Call<unknown>]>([
  [
    '1 of del_timer_sync() must be a timer, from k.timer()',
    (k, o) => k.del_timer_sync(o.work as never),
  ],
  [
    '1 of cancel_delayed_work() must be a delayed_work',
    (k, o) => k.cancel_delayed_work(o.work as never),
  ],
  ['1 of atomic_inc() must be an atomic', (k, o) => k.atomic_inc(o.flag as never)],
  ['1 of spin_lock() must be a spinlock', (k) => k.spin_lock(nothing)],
  ['2 of mod_timer() must be a number', (k, o) => k.mod_timer(o.timer, NaN)],
  [
    '2 of schedule_delayed_work() must be a number',
    (k, o) => k.schedule_delayed_work(o.delayed, nothing),
  ],
  ['2 of kmalloc() must be flags', (k, o) => k.kmalloc(o.type, nothing)],
  [
    '3 of wait_event_timeout() must be a number',
    (k, o) => k.wait_event_timeout(o.queue, o.flag.read, nothing),
  ],
  ['2 of request_irq() must be a handler', (k) => k.request_irq(9, function* () {} as never)],
  ['1 of kthread_run() must be a kthread', (k) => k.kthread_run(function* () {} as never)],
])('argument %s', (message, use) => {
  const attempt = () =>
    behaviours((k) => {
      const all = objects(k);
      k.task('main', function* () {
        yield* use(k, all);
      });
    }, {});
  expect(attempt).toThrow(InputError);
  expect(attempt).toThrow(message);
  expect(attempt).toThrow(/arguments\.test\.ts:\d+/);
});

pin(
  'a fraction of a tick is cut off, as in C',
  ['fired'],
  (k) => {
    const timer = k.timer('timer', says(k, 'fired'));
    return function* () {
      yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ / 4);
    };
  },
  { preempt: 'full' },
);
