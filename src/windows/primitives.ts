/** Every built-in Windows primitive. Where two have advice on one violation, the earlier gives it. */
import { devices } from './device/index.js';
import { dpcs } from './dpc/index.js';
import { drivers } from './driver/index.js';
import { events } from './event/index.js';
import { interlocked } from './interlocked/index.js';
import { interrupts } from './interrupt/index.js';
import { irps } from './irp/index.js';
import { irqls } from './irql/index.js';
import { lists } from './list/index.js';
import { mutexes } from './mutex/index.js';
import { pool } from './pool/index.js';
import { semaphores } from './semaphore/index.js';
import { spinLocks } from './spinlock/index.js';
import { threads } from './thread/index.js';
import { timekeeping } from './time/index.js';
import { timers } from './timer/index.js';
import { waits } from './wait/index.js';
import { workItems } from './work-item/index.js';

export const WINDOWS_PRIMITIVES = [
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
