/** Tasklets in random drivers. */
import { ARMS, RARELY_ARMS } from '../vocabulary.js';
import {
  anywhere,
  family,
  HOLDING,
  inTask,
  mayWait,
  pair,
  plain,
  type Statements,
} from './words.js';

const tasklet = family('tasklet', 'tasklet');

export const tasklets: Statements = {
  operations: {
    tasklet_schedule: tasklet(anywhere, plain('tasklet_schedule'), ARMS),
    tasklet_hi_schedule: tasklet(anywhere, plain('tasklet_hi_schedule'), RARELY_ARMS),
    tasklet_disable: tasklet(mayWait, pair('tasklet_disable', 'tasklet_enable'), HOLDING),
    tasklet_disable_nosync: tasklet(
      inTask,
      pair('tasklet_disable_nosync', 'tasklet_enable'),
      HOLDING,
    ),
    tasklet_kill: tasklet(mayWait, plain('tasklet_kill')),
  },
  objects: { tasklet: (name, { k, handler, placed }) => k.tasklet(name, handler(), placed) },
  handlers: () => ({ tasklet: { level: 'softirq' } }),
};
