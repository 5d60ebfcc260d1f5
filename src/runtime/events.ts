import type { Message } from '../../machines/core/protocol.js';
import type { Observation, Violation } from '../engine/events.js';
import type { Fault, Thread } from '../engine/program.js';

/** Everything that a live run publishes: what properties see, and the run's own structure. */
export type KernelEvent =
  | Observation
  | {
      /** An atomic step begins. */
      readonly type: 'step';
      readonly thread: string;
      readonly index: number;
      readonly level: Thread['level'];
      /** Null if the thread could be on any of the CPUs that are `available`. */
      readonly cpu: number | null;
      readonly available: readonly number[];
    }
  /** One machine passes an event to another. */
  | {
      readonly type: 'forward';
      readonly thread: string;
      readonly from: string;
      readonly to: string;
      readonly event: Message;
    }
  | {
      readonly type: 'violation';
      readonly thread: string;
      readonly violation: Violation;
      /** @internal */ readonly fault?: Fault;
    };
