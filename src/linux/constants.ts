export const HZ = 250;
/** The low 32 bits of `jiffies` wrap five minutes after boot. */
export const INITIAL_JIFFIES = 2 ** 32 - 300 * HZ;

export const EINTR = 4;
export const ENOMEM = 12;
export const EBUSY = 16;
export const EINVAL = 22;
export const ETIME = 62;
export const ERESTARTSYS = 512;

export const GFP_MAY_SLEEP = 0x400;
export const GFP_ZERO = 0x100;
export const GFP_KERNEL = 0xcc0;
export const GFP_NOFS = 0xc40;
export const GFP_NOIO = 0xc00;
export const GFP_ATOMIC = 0x820;
export const GFP_NOWAIT = 0x2800;

export const TASK_RUNNING = 0;
export const TASK_INTERRUPTIBLE = 1;
export const TASK_UNINTERRUPTIBLE = 2;
/** Any timeout from here up means for ever. */
export const MAX_SCHEDULE_TIMEOUT = Number.MAX_SAFE_INTEGER;

export const TIMER_PINNED = 0x100000;
export const TIMER_IRQSAFE = 0x200000;

export const IRQ_NONE = 0;
export const IRQ_HANDLED = 1;
export const IRQ_WAKE_THREAD = 2;
export const IRQF_DISABLED = 0x20;
export const IRQF_TRIGGER_RISING = 1;
export const IRQF_TRIGGER_FALLING = 2;
export const IRQF_NO_AUTOEN = 0x80000;
export { IRQF_ONESHOT, IRQF_SHARED } from '../../machines/linux/irq.js';

export const WQ_BH = 1;
export const WQ_UNBOUND = 2;
export const WQ_FREEZABLE = 4;
export const WQ_MEM_RECLAIM = 8;
export const WQ_HIGHPRI = 16;
export const WQ_CPU_INTENSIVE = 32;

/** Long enough to pass any timeout, and the wrap of the low 32 bits. */
export const LEAP = 3600 * HZ;
