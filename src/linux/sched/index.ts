import { taskMachine } from '../../../machines/linux/task.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as current from './current.js';
import * as otherTask from './other-task.js';
import header from './sched.h';
import * as constants from './states.js';

export const scheduler = primitive({
  name: 'sched',
  system: 'linux',
  dedicable: true,
  machines: { task: taskMachine },
  calls: { ...calls, ...current, ...otherTask } as typeof calls & typeof current,
  constants,
  headers: [header],
  namedAfterThread: (id) => [`task:${id}`, `memory:${current.taskBlockOf(id)}`],
  cpuFields: ['cpu', 'affinity'],
});
