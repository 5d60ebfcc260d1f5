/** The states that a task can set before it calls `schedule`, and the commonest signals. */

export const TASK_RUNNING = 0;
export const TASK_INTERRUPTIBLE = 1;
export const TASK_UNINTERRUPTIBLE = 2;
/** Any timeout from here up means for ever. */
export const MAX_SCHEDULE_TIMEOUT = Number.MAX_SAFE_INTEGER;
/** Only a signal that kills ends the sleep, and `wake_up_interruptible` does not. */
export const TASK_KILLABLE = 0x102;
export const SIGHUP = 1;
export const SIGINT = 2;
export const SIGKILL = 9;
export const SIGUSR1 = 10;
export const SIGTERM = 15;
