/** Every built-in Windows primitive. Where two have advice on one violation, the earlier gives it. */
import { primitivesIn, type PrimitivesIn } from '../primitive/primitive.js';
import * as devices from './device/index.js';
import * as dpcs from './dpc/index.js';
import * as drivers from './driver/index.js';
import * as events from './event/index.js';
import * as interlocked from './interlocked/index.js';
import * as interrupts from './interrupt/index.js';
import * as irps from './irp/index.js';
import * as irqls from './irql/index.js';
import * as lists from './list/index.js';
import * as mutexes from './mutex/index.js';
import * as pool from './pool/index.js';
import * as semaphores from './semaphore/index.js';
import * as spinLocks from './spinlock/index.js';
import * as threads from './thread/index.js';
import * as timekeeping from './time/index.js';
import * as timers from './timer/index.js';
import * as waits from './wait/index.js';
import * as workItems from './work-item/index.js';

const FOLDERS = [
  drivers,
  irqls,
  pool,
  interlocked,
  lists,
  timekeeping,
  devices,
  irps,
  interrupts,
  timers,
  threads,
  dpcs,
  workItems,
  spinLocks,
  waits,
  events,
  semaphores,
  mutexes,
] as const;

export const WINDOWS_PRIMITIVES: PrimitivesIn<typeof FOLDERS> = primitivesIn(FOLDERS);
