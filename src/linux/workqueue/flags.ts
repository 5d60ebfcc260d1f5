/** The flags of `alloc_workqueue`. */

export const WQ_BH = 1;
export const WQ_UNBOUND = 2;
export const WQ_FREEZABLE = 4;
export const WQ_MEM_RECLAIM = 8;
export const WQ_HIGHPRI = 16;
export const WQ_CPU_INTENSIVE = 32;
