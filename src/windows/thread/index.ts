import { systemThreadMachine } from '../../../machines/windows/system-thread.js';
import type { Story } from '../../engine/program.js';
import { made } from '../../primitive/hints.js';
import { primitive } from '../../primitive/primitive.js';
import type { Code } from '../../scenario/common.js';
import { KernelObject } from '../../scenario/handles.js';
import { outlives, UNLOADED } from '../hints.js';
import { IoConnectInterrupt } from '../interrupt/calls.js';
import { ExQueueWorkItem } from '../work-item/calls.js';
import * as calls from './calls.js';
import * as current from './current.js';
import * as handles from './handles.js';
import header from './thread.h';

function hint(story: Story): string | undefined {
  if (outlives(story) && story.message.includes('uses thread('))
    return 'A thread object can vanish when its thread ends: hold a reference from ObReferenceObjectByHandle().';
  const alone =
    made(story, [calls.PsCreateSystemThread]) &&
    !made(story, [ExQueueWorkItem, IoConnectInterrupt]);
  return story.kind === 'run-after-unload' && alone
    ? `${UNLOADED}: only a wait on the thread object shows that a thread has left the driver.`
    : undefined;
}

export const threads = primitive({
  name: 'thread',
  system: 'windows',
  dedicable: true,
  machines: { system_thread: systemThreadMachine },
  calls: { ...calls, ...current, ...handles } as typeof calls & typeof current,
  objects: {
    /** A routine for `PsCreateSystemThread`. It then stands for the first thread object made from it. */
    thread:
      (builder) =>
      <Argument = undefined>(name: string, body: Code<[context: Argument]>): calls.SystemThread => {
        builder.handler(name, body);
        const { base } = builder.space.declare(calls.threadLayout(name));
        return builder.remember(new KernelObject(base, 'thread', { handler: name }));
      },
  },
  constants: {
    /** Such as `System`, given a process id. */
    processName: current.processName,
  },
  headers: [header],
  hint,
});
