/** Completions, semaphores and wait queues in random drivers. */
import type { Shared } from '../../../src/scenario/handles.js';
import {
  all,
  anywhere,
  type Driver,
  family,
  maySleep,
  plain,
  racy,
  type Statements,
} from './words.js';

const completion = family('completion', 'completion');
const semaphore = family('semaphore', 'semaphore');
const waitQueue = family('wait_queue', 'wait_queue');

const flagOf = (driver: Driver, on: string): Shared<number> => driver.object(`${on} flag`);

export const waits: Statements = {
  operations: {
    complete: completion(anywhere, plain('complete'), { weight: 2 }),
    try_wait_for_completion: completion(anywhere, plain('try_wait_for_completion')),
    wait_for_completion_timeout: completion(maySleep, function* (k, done) {
      return (yield* k.wait_for_completion_timeout(done, 2)) > 0;
    }),
    wait_for_completion: completion(all(racy, maySleep), plain('wait_for_completion')),

    up: semaphore(anywhere, plain('up'), { weight: 2 }),
    down_trylock: semaphore(anywhere, plain('down_trylock')),
    down_timeout: semaphore(maySleep, (k, units) => k.down_timeout(units, 2)),
    down: semaphore(all(racy, maySleep), plain('down')),

    wake_up: waitQueue(anywhere, function* (k, waiters, { on }, driver) {
      yield* flagOf(driver, on).writeOnce(1);
      yield* k.wake_up(waiters);
    }),
    wait_event_timeout: waitQueue(maySleep, function* (k, waiters, { on }, driver) {
      return (yield* k.wait_event_timeout(waiters, () => flagOf(driver, on).readOnce(), 2)) > 0;
    }),
    wait_event: waitQueue(all(racy, maySleep), (k, waiters, { on }, driver) =>
      k.wait_event(waiters, () => flagOf(driver, on).readOnce()),
    ),
  },
  objects: {
    completion: (name, { k }) => k.completion(name),
    semaphore: (name, { k }) => k.semaphore(name, 0),
    wait_queue(name, { k, keep }) {
      keep('flag', k.shared(`${name} flag`, 0));
      return k.wait_queue(name);
    },
  },
};
