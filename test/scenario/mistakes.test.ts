import { check, InputError, linux, run, windows } from 'bottomhalf';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const lines = readFileSync(import.meta.filename, 'utf8').split('\n');

/** The error must name the line of this file that ends in the comment `here`. */
function expectRefusal(build, reason, options = {}, system = linux) {
  let error;
  try {
    check(system.scenario('mistake', build), options);
  } catch (thrown) {
    error = thrown;
  }
  expect(error).toBeInstanceOf(InputError);
  expect(error.reason).toMatch(reason);
  expect(error.site.file).toBe(import.meta.filename);
  expect(lines[error.site.line - 1]).toMatch(/\/\/ here$/);
}

test('a forgotten yield* before another call', () =>
  expectRefusal((k) => {
    const lock = k.spinlock('lock');
    k.task('a', function* () {
      k.spin_lock(lock); // here
      yield* k.spin_unlock(lock);
    });
  }, /^spin_lock\(\) does nothing without yield\*/));

test('a forgotten yield* on the last call', () =>
  expectRefusal((k) => {
    const x = k.shared('x', 0);
    k.task('a', function* () {
      x.write(1); // here
    });
  }, /without yield\*/));

test('a forgotten yield* on a value', () =>
  expectRefusal((k) => {
    const x = k.shared('x', 0);
    k.task('a', function* () {
      yield* k.assert(x.read()); // here
    });
  }, /^read\(\) does nothing/));

test("a forgotten yield* on the scenario's own generator", () =>
  expectRefusal((k) => {
    function* helper() {
      yield* k.printk('hello');
    }
    k.task('a', function* () {
      helper(); // here
    });
  }, /^helper\(\) does nothing/));

function* each(items, body) {
  items.forEach(body); // here
}

test.each([
  (k) =>
    k.task('a', function* () {
      yield* each([1], function* () {});
    }),
  (k) =>
    k.task('a', function* () {
      yield* each(new Set([1]), () => k.udelay(1));
    }),
  (k) =>
    k.task('a', function* () {
      [1].forEach(function* () {}); // here
    }),
  (k) =>
    k.task('a', function* () {
      yield* k.assert([1].every(function* () {})); // here
    }),
  (k) => {
    function* visit() {}
    k.task('a', function* () {
      [1].map(() => visit()); // here
    });
  },
])('a generator given to forEach or its like (%#)', (build) =>
  expectRefusal(build, /does not run a generator; write a for loop/),
);

test('generators that map() makes may be run one by one', () => {
  const scenario = linux.scenario('mapped', (k) =>
    k.task('a', function* () {
      const steps = [1, 2].map(function* (n) {
        yield* k.printk('%d', n);
      });
      for (const step of steps) yield* step;
    }),
  );
  expect(check(scenario, { outcomes: true }).outcomes).toEqual([['1', '2']]);
});

test.each([
  (k) => {
    function* isReady() {}
    k.task('a', function* () {
      if (!isReady()) yield* k.printk('late'); // here
    });
  },
  (k) => {
    const device = { *shutDown() {} };
    k.task('a', function* () {
      device.shutDown(); // here
    });
  },
])('a forgotten yield* on a condition or a method (%#)', (build) =>
  expectRefusal(build, /does nothing without yield\*/),
);

test('a misspelt option of a declaration', () => {
  expectRefusal((k) => {
    k.timer('t', function* () {}, { inside: k.heap('dev', {}) }); // here
  }, /^timer\(\) has no option inside; the nearest is in(it)?$/);
  expectRefusal((k) => {
    k.timer('t', function* () {}, { in: k.type('dev', {}), flag: 1 }); // here
  }, /no option flag; the nearest is flags$/);
  expectRefusal((k) => {
    k.task('a', function* () {}, { cpus: 1 }); // here
  }, /the nearest is cpu$/);
  const build = (k) => k.event('e', { signaled: true }); // here
  expectRefusal(build, /the nearest is signalled$/, {}, windows);
});

test('a call or a constant that is not modelled', () => {
  expectRefusal((k) => {
    k.task('a', function* () {
      yield* k.del_timer_snyc(); // here
    });
  }, /^k\.del_timer_snyc is not modelled; the nearest is k\.del_timer_sync$/);
  const build = ({ DISPACH_LEVEL }) => DISPACH_LEVEL; // here
  expectRefusal(build, /the nearest is k\.DISPATCH_LEVEL$/, {}, windows);
});

test('yield in place of yield*', () =>
  expectRefusal((k) => {
    k.task('a', function* () {
      yield k.printk('hello'); // here
    });
  }, /without yield\*/));

test('a JavaScript variable that a handler assigns', () =>
  expectRefusal((k) => {
    let stopped = false;
    k.task('a', function* () {
      yield* k.assert(!stopped);
    });
    k.task('b', function* () {
      stopped = true; // here
    });
  }, /changes the JavaScript variable stopped/));

test('a JavaScript collection that one handler fills and another reads', () =>
  expectRefusal((k) => {
    const seen = new Set();
    k.task('a', function* () {
      seen.add(1);
      yield* k.printk('added');
    });
    k.task('b', function* () {
      yield* k.printk(seen.has(1) ? 'after' : 'before'); // here
    });
  }, /b\(\) is not deterministic/));

test('Math.random', () =>
  expectRefusal((k) => {
    k.task('a', function* () {
      if (Math.random() < 2) yield* k.printk('always'); // here
    });
  }, /reads Math\.random/));

test('Date', () => {
  expectRefusal((k) => {
    k.task('a', function* () {
      yield* k.printk(String(new Date())); // here
    });
  }, /reads Date/);
  expect(Date.now()).toBeGreaterThan(0);
});

test('an endless loop that makes no kernel call', () =>
  expectRefusal((k) => {
    const spin = function* () {
      for (;;);
    };
    k.task('a', spin); // here
  }, /endless loop/));

test('a handler that throws', () =>
  expectRefusal((k) => {
    k.task('a', function* () {
      throw new Error('boom'); // here
    });
  }, /a\(\) throws: boom/));

test('a handler that is not a generator', () =>
  expectRefusal((k) => {
    k.task('a', () => {}); // here
  }, /must be a generator/));

test('a call outside any handler', () =>
  expectRefusal((k) => {
    k.printk('too soon'); // here
  }, /only be called in a handler/));

test('a declaration inside a handler', () =>
  expectRefusal((k) => {
    k.task('a', function* () {
      k.shared('late', 0); // here
    });
  }, /cannot be called in a handler/));

test('one name for two things', () =>
  expectRefusal((k) => {
    k.shared('x', 0);
    k.spinlock('x'); // here
  }, /two things are called x/));

test('a call that the profile lacks', () =>
  expectRefusal(
    (k) => {
      const timer = k.timer('t', function* () {});
      k.task('a', function* () {
        yield* k.timer_shutdown_sync(timer); // here
      });
    },
    /timer_shutdown_sync\(\) is not in Linux 2\.6\.31/,
    { kernel: '2.6.31' },
  ));

test('a CPU that does not exist', () =>
  expectRefusal((k) => {
    const work = k.work('w', function* () {});
    k.task('a', function* () {
      yield* k.schedule_work_on(2, work); // here
    });
  }, /no CPU 2 among 2/));

test.each([
  { cpus: 0 },
  { cpus: 1.5 },
  { kernel: 'windows' },
  { preempt: 'some' },
  { bounds: { repeats: 0 } },
  { bounds: { x: 1 } },
  { allow: ['oops'] },
])('the options %j', (options) => {
  const scenario = linux.scenario('fine', (k) => k.task('a', function* () {}));
  expect(() => check(scenario, options)).toThrow(InputError);
  expect(() => run(scenario, options)).toThrow(InputError);
});
