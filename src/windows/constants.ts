/** The values that drivers pass and get. An NTSTATUS is a signed 32-bit number. */
export {
  APC_LEVEL,
  CLOCK_LEVEL,
  DISPATCH_LEVEL,
  HIGH_LEVEL,
  PASSIVE_LEVEL,
} from '../../machines/windows/irql.js';

export const STATUS_SUCCESS = 0;
export const STATUS_WAIT_0 = 0;
export const STATUS_TIMEOUT = 0x102;
export const STATUS_PENDING = 0x103;
export const STATUS_UNSUCCESSFUL = 0xc0000001 | 0;
export const STATUS_INVALID_PARAMETER = 0xc000000d | 0;
export const STATUS_INVALID_DEVICE_REQUEST = 0xc0000010 | 0;
export const STATUS_INSUFFICIENT_RESOURCES = 0xc000009a | 0;

export const LowImportance = 0;
export const MediumImportance = 1;
export const HighImportance = 2;
export const MediumHighImportance = 3;

export const NotificationEvent = 0;
export const SynchronizationEvent = 1;
export const NotificationTimer = 0;
export const SynchronizationTimer = 1;
export const WaitAll = 0;
export const WaitAny = 1;
export const THREAD_WAIT_OBJECTS = 3;
export const MAXIMUM_WAIT_OBJECTS = 64;

export const CriticalWorkQueue = 0;
export const DelayedWorkQueue = 1;
export const HyperCriticalWorkQueue = 2;

export const NonPagedPool = 0;
export const PagedPool = 1;
export const NonPagedPoolNx = 512;
