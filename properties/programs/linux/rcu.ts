/** RCU and SRCU in random drivers. */
import type { LinuxApi } from '../../../src/linux/scenario.js';
import type { Call } from '../../../src/scenario/calls.js';
import type { KernelObject, Shared, Struct } from '../../../src/scenario/handles.js';
import { ARMS } from '../vocabulary.js';
import {
  all,
  anywhere,
  around,
  bracket,
  type Declaring,
  type Driver,
  family,
  HOLDING,
  isNew,
  mayWait,
  plain,
  racy,
  type Run,
  type Statements,
} from './words.js';

type Item = Struct<{ field: number }>;
type Published = Shared<Item | null>;

const global = family('rcu');
const published = family('rcu', 'published');
const srcu = family('srcu', 'srcu');

const domainOf = (driver: Driver, on: string): KernelObject<'srcu'> =>
  driver.object(`${on} domain`);

/** Only the first to come does it: memory is retired once, and a head is queued once at a time. */
const claiming = (run: Run): Run =>
  function* (k, object, operands, driver) {
    if (yield* k.atomic_xchg(driver.object<never>(`${operands.on} claimed`), 1)) return;
    yield* run(k, object, operands, driver);
  };

const retiring = (free: (k: LinuxApi, item: Item) => Call): Run =>
  claiming(function* (k, pointer: Published, { on }, driver) {
    yield* k.rcu_assign_pointer(pointer, null);
    yield* free(k, driver.object(`${on} item`));
  });

function declareHead(name: string, { k, handler, placed, keep }: Declaring): unknown {
  const [run, claimed] = [handler(), keep('claimed', k.atomic(`${name} claimed`))];
  function* callback(): Call {
    yield* k.atomic_set(claimed, 0);
    yield* run();
  }
  return k.rcu_head(name, callback, placed);
}

export const rcu: Statements = {
  operations: {
    rcu_read_lock: global(
      anywhere,
      bracket(
        (k) => k.rcu_read_lock(),
        (k) => k.rcu_read_unlock(),
      ),
      { weight: 2, ...around({ atomic: true }) },
    ),
    synchronize_rcu: global(mayWait, (k) => k.synchronize_rcu(), { weight: 2 }),
    call_rcu: family('rcu', 'rcu_head')(anywhere, claiming(plain('call_rcu')), ARMS),
    rcu_barrier: global(mayWait, (k) => k.rcu_barrier()),

    rcu_dereference: published(anywhere, function* (k, pointer: Published) {
      yield* k.rcu_read_lock();
      const item = yield* k.rcu_dereference(pointer);
      if (item) yield* item.read('field');
      yield* k.rcu_read_unlock();
      return item !== null;
    }),
    kfree_after_grace: published(
      mayWait,
      retiring(function* (k, item) {
        yield* k.synchronize_rcu();
        yield* k.kfree(item);
      }),
    ),
    kfree_rcu: published(
      isNew,
      retiring((k, item) => k.kfree_rcu(item)),
    ),
    kfree_at_once: published(
      racy,
      retiring((k, item) => k.kfree(item)),
    ),

    srcu_read_lock: srcu(
      isNew,
      bracket(plain('srcu_read_lock'), (k, domain, index) => k.srcu_read_unlock(domain, index)),
      { weight: 2, ...HOLDING },
    ),
    synchronize_srcu: srcu(all(isNew, mayWait), plain('synchronize_srcu'), { weight: 2 }),
    call_srcu: family('srcu', 'srcu_head')(
      isNew,
      claiming((k, head, { on }, driver) => k.call_srcu(domainOf(driver, on), head)),
      ARMS,
    ),
    srcu_barrier: srcu(all(isNew, mayWait), plain('srcu_barrier')),
  },
  objects: {
    rcu_head: declareHead,
    published(name, { k, keep }) {
      keep('claimed', k.atomic(`${name} claimed`));
      return k.shared(name, keep('item', k.heap(`${name} item`, { field: 0 })));
    },
    srcu: (name, { k, once }) => once(name, k.srcu),
    srcu_head(name, using) {
      using.keep('domain', using.once('srcu0', using.k.srcu));
      return declareHead(name, using);
    },
  },
  handlers: () => ({
    rcu_head: { level: 'softirq' },
    srcu_head: { level: 'thread', atomic: true },
  }),
};
