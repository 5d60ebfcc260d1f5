/** Seqlocks in random drivers. Each guards two fields that its writers keep equal. */
import type { KernelObject, Struct } from '../../../src/scenario/handles.js';
import { anywhere, type Driver, family, maySpin, racy, type Statements } from './words.js';

const seqlock = family('seqlock', 'seqlock');

const pairOf = (driver: Driver, on: string): Struct<{ first: number; second: number }> =>
  driver.object(`${on} pair`);

export const seqlocks: Statements = {
  operations: {
    write_seqlock_irqsave: seqlock(
      maySpin,
      function* (k, lock: KernelObject<'seqlock'>, { on }, driver) {
        const flags = yield* k.write_seqlock_irqsave(lock);
        const value = 1 - (yield* pairOf(driver, on).read('first'));
        yield* pairOf(driver, on).write('first', value);
        yield* pairOf(driver, on).write('second', value);
        yield* k.write_sequnlock_irqrestore(lock, flags);
      },
    ),
    read_seqbegin: seqlock(anywhere, function* (k, lock, { on }, driver) {
      for (;;) {
        const start = yield* k.read_seqbegin(lock);
        const first = yield* pairOf(driver, on).read('first');
        const second = yield* pairOf(driver, on).read('second');
        if (!(yield* k.read_seqretry(lock, start))) return first + second;
      }
    }),
    read_unchecked: seqlock(racy, (_, __, { on }, driver) => pairOf(driver, on).read('first')),
  },
  objects: {
    seqlock(name, { k, keep }) {
      keep('pair', k.struct(`${name} pair`, { first: 0, second: 0 }));
      return k.seqlock(name);
    },
  },
};
