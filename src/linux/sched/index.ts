import { processMachine } from '../../../machines/linux/process.js';
import { taskMachine } from '../../../machines/linux/task.js';
import type { Story } from '../../engine/program.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import * as current from './current.js';
import * as otherTask from './other-task.js';
import { processId } from './process.js';
import header from './sched.h';
import * as signalCalls from './signal-calls.js';
import signalHeader from './signal.h';
import * as constants from './states.js';

function hint({ message }: Story): string | undefined {
  if (message.includes('has lost a wake-up'))
    return 'Set the task state, then test the condition, then call schedule(); wake after every change.';
  if (message.includes('not TASK_RUNNING'))
    return 'A second sleep undoes the first: keep the condition from blocking, or use wait_woken().';
  if (message.includes('after its process has exited'))
    return 'Call get_task_struct() while the task is known to live, and put_task_struct() after its last use.';
  return undefined;
}

export const scheduler = primitive({
  name: 'sched',
  system: 'linux',
  dedicable: true,
  machines: { task: taskMachine, process: processMachine },
  calls: { ...calls, ...current, ...otherTask, ...signalCalls } as typeof calls &
    typeof current &
    typeof signalCalls,
  constants,
  headers: [header, signalHeader],
  hint,
  namedAfterThread: (id) => [`task:${id}`, processId(id), `memory:${current.taskBlockOf(id)}`],
  cpuFields: ['cpu', 'affinity'],
});
