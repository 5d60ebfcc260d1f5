/** The states that a task can set before it calls `schedule`. */

export const TASK_RUNNING = 0;
export const TASK_INTERRUPTIBLE = 1;
export const TASK_UNINTERRUPTIBLE = 2;
/** Any timeout from here up means for ever. */
export const MAX_SCHEDULE_TIMEOUT = Number.MAX_SAFE_INTEGER;
