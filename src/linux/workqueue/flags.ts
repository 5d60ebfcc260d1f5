/** The flags of `alloc_workqueue`. */

export const WQ_BH = 1;
export const WQ_UNBOUND = 2;
export const WQ_FREEZABLE = 4;
export const WQ_MEM_RECLAIM = 8;
export const WQ_HIGHPRI = 16;
export const WQ_CPU_INTENSIVE = 32;
/** The queue is per-CPU or unbound, as the system is set up. It is checked as unbound. */
export const WQ_POWER_EFFICIENT = 128;
/** After 6.12, what a queue without `WQ_UNBOUND` says. */
export const WQ_PERCPU = 256;
/** In place of a CPU's number: the caller's. */
export const WORK_CPU_UNBOUND = 8192;
