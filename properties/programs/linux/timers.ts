/** Timers in random drivers. */
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import {
  all,
  anywhere,
  family,
  isNew,
  mayWait,
  plain,
  racy,
  type Run,
  type Statements,
} from './words.js';

const timer = family('timer', 'timer');

const arming = (name: 'mod_timer' | 'mod_timer_pending' | 'add_timer_on', delay: number): Run =>
  function* (k, object) {
    return yield* k[name](object, (yield* k.jiffies()) + delay, k.cpus - 1);
  };

export const timers: Statements = {
  operations: {
    mod_timer: timer(anywhere, arming('mod_timer', 1), ARMS),
    mod_timer_later: timer(anywhere, arming('mod_timer', 5), RARELY_ARMS),
    mod_timer_pending: timer(anywhere, arming('mod_timer_pending', 2)),
    add_timer_on: timer(racy, arming('add_timer_on', 1), RARELY_ARMS),
    timer_pending: timer(anywhere, plain('timer_pending')),
    del_timer: timer(anywhere, plain('del_timer')),
    try_to_del_timer_sync: timer(anywhere, plain('try_to_del_timer_sync')),
    del_timer_sync: timer(mayWait, plain('del_timer_sync'), { weight: 2 }),
    timer_shutdown_sync: timer(all(isNew, mayWait), plain('timer_shutdown_sync')),
  },
  objects: { timer: (name, { k, handler, placed }) => k.timer(name, handler(), placed) },
  handlers: () => ({ timer: { level: 'softirq' } }),
};
