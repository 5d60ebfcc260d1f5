/** Cases that `test/cases` has in C, written as scenarios. */
import { readFileSync } from 'node:fs';
import { check, linux, type LinuxApi } from 'bottomhalf';
import { linuxMachines } from 'bottomhalf/machines';
import { expect, test } from 'vitest';
import { behaviours, type Driver } from './pin.js';

const caseOf = (folder: string, name: string) =>
  JSON.parse(readFileSync(new URL(`../cases/${folder}/cases.json`, import.meta.url), 'utf8')).find(
    (each: { name: string }) => each.name === name,
  );

const DRIVERS: Record<string, (k: LinuxApi, fixed: boolean) => void> = {
  thermo_poll(k, fixed) {
    const thermo = k.heap('thermo', { channel: 0, reading: 0 });
    const timer = k.timer(
      'tick',
      function* () {
        const channel = yield* thermo.read('channel');
        yield* thermo.write('reading', 40 + channel);
        yield* thermo.write('channel', (channel + 1) % 2);
        yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ / 2);
      },
      { in: thermo },
    );
    k.module_init(function* () {
      yield* k.mod_timer(timer, (yield* k.jiffies()) + k.HZ / 2);
    });
    k.module_exit(function* () {
      yield* fixed ? k.del_timer_sync(timer) : k.del_timer(timer);
      yield* k.kfree(thermo);
    });
  },

  port_watch(k, fixed) {
    const port = k.heap('port', { running: false, kicked: false });
    const lock = k.spinlock('lock', { in: port });
    const watchdog = k.timer(
      'watchdog',
      function* () {
        const flags = yield* k.spin_lock_irqsave(lock);
        if (yield* port.read('running')) {
          yield* port.write('kicked', true);
          yield* k.mod_timer(watchdog, (yield* k.jiffies()) + k.HZ);
        }
        yield* k.spin_unlock_irqrestore(lock, flags);
      },
      { in: port },
    );
    k.module_init(function* () {
      yield* k.spin_lock_irq(lock);
      yield* port.write('running', true);
      yield* k.mod_timer(watchdog, (yield* k.jiffies()) + k.HZ);
      yield* k.spin_unlock_irq(lock);
    });
    k.module_exit(function* () {
      yield* k.spin_lock_irq(lock);
      yield* port.write('running', false);
      if (!fixed) yield* k.del_timer_sync(watchdog);
      yield* k.spin_unlock_irq(lock);
      if (fixed) yield* k.del_timer_sync(watchdog);
      yield* k.kfree(port);
    });
  },

  copy_engine(k, fixed) {
    const engine = k.heap('engine', { retired: 0 });
    const finished = k.atomic('finished', 0, { in: engine });
    const retire = k.tasklet(
      'retire',
      function* () {
        const count = yield* k.atomic_xchg(finished, 0);
        yield* engine.write('retired', (yield* engine.read('retired')) + count);
      },
      { in: engine },
    );
    const isr = k.handler('isr', function* () {
      yield* k.atomic_inc(finished);
      yield* k.tasklet_schedule(retire);
      return k.IRQ_HANDLED;
    });
    k.module_init(function* () {
      return yield* k.request_irq(10, isr, 0, engine);
    });
    k.module_exit(function* () {
      if (!fixed) yield* k.tasklet_kill(retire);
      yield* k.free_irq(10, engine);
      if (fixed) yield* k.tasklet_kill(retire);
      yield* k.kfree(engine);
    });
  },

  peer_table(k, fixed) {
    const [peer, peers, lock] = [k.type('peer', { id: 0 }), k.list('peers'), k.spinlock('lock')];
    const dropAll = () =>
      k.list_for_each_entry_safe(peers, function* (entry) {
        yield* k.list_del(entry);
        yield* k.kfree(entry);
      });
    const timer = k.timer('expire', function* () {
      yield* k.spin_lock(lock);
      yield* dropAll();
      yield* k.spin_unlock(lock);
    });
    k.module_init(function* () {
      for (const id of [0, 1]) {
        const entry = (yield* k.kzalloc(peer, k.GFP_KERNEL))!;
        yield* entry.write('id', id);
        yield* fixed ? k.spin_lock_bh(lock) : k.spin_lock(lock);
        yield* k.list_add_tail(entry, peers);
        yield* fixed ? k.spin_unlock_bh(lock) : k.spin_unlock(lock);
        yield* k.mod_timer(timer, (yield* k.jiffies()) + 10 * k.HZ);
      }
    });
    k.module_exit(function* () {
      yield* k.del_timer_sync(timer);
      yield* dropAll();
    });
  },
};

test.each(Object.keys(DRIVERS))('%s has its bug found, and its fix verified', (name) => {
  const { kernel, kinds } = caseOf('linux', name);
  const checked = (fixed: boolean) =>
    check(
      linux.scenario(name, (k) => DRIVERS[name](k, fixed)),
      { kernel },
    );
  expect(kinds).toContain(checked(false).violations[0]?.kind);
  expect(checked(true)).toMatchObject({ verdict: 'verified', unreached: [] });
});

const LITMUS: Record<string, Driver> = {
  tasklet_twice_race(k) {
    const runs = k.atomic('runs');
    const counter = k.tasklet('counter', function* () {
      yield* k.atomic_inc(runs);
    });
    return function* () {
      yield* k.tasklet_schedule(counter);
      const early = yield* k.atomic_read(runs);
      yield* k.tasklet_schedule(counter);
      yield* k.tasklet_kill(counter);
      return `early=${early} runs=${yield* k.atomic_read(runs)}`;
    };
  },

  timer_del_race(k) {
    const finished = k.shared('finished', 0);
    const slow = k.timer('slow', function* () {
      yield* finished.writeOnce(1);
    });
    return function* () {
      yield* k.add_timer_on(slow, yield* k.jiffies(), 1);
      const deleted = yield* k.del_timer(slow);
      const before = yield* finished.readOnce();
      yield* k.del_timer_sync(slow);
      return `del=${deleted} before=${before} after=${yield* finished.readOnce()}`;
    };
  },
};

test.each(Object.keys(LITMUS))('%s has exactly the outcomes that a real kernel showed', (name) => {
  const { kernel, observed } = caseOf('litmus', name);
  expect(behaviours(LITMUS[name], { kernel })).toEqual(Object.keys(observed).sort());
});

test('without its guard on RUN, a tasklet runs on two CPUs at once', () => {
  const scenario = linux.scenario('serial', (k) => {
    const running = k.atomic('running');
    const tasklet = k.tasklet('tasklet', function* () {
      yield* k.assert((yield* k.atomic_inc_return(running)) === 1, 'it runs alone');
      yield* k.atomic_dec(running);
    });
    k.task('client', function* () {
      yield* k.tasklet_schedule(tasklet);
      yield* k.tasklet_schedule(tasklet);
    });
  });
  const machines = {
    tasklet: linuxMachines.tasklet.provide({ guards: { notRunning: () => true } }),
  };
  expect(check(scenario).verdict).toBe('verified');
  expect(check(scenario, { machines }).violations).toMatchObject([{ kind: 'assertion' }]);
  expect(check(scenario, { machines, cpus: 1 }).verdict).toBe('verified');
});
