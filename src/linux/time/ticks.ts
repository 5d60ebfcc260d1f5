/** Jiffies, and their conversions. */

export const HZ = 250;
/** The low 32 bits of `jiffies` wrap five minutes after boot. */
export const INITIAL_JIFFIES = 2 ** 32 - 300 * HZ;

/** What `ktime_get` reads at the load, in nanoseconds. No module loads at the instant of boot. */
export const KTIME_AT_LOAD = 30e9;
/** The first of January 2025. */
export const REAL_SECONDS_AT_BOOT = 1_735_689_600;

/** Long enough to pass any timeout, and the wrap of the low 32 bits. */
export const LEAP = 3600 * HZ;

/** Rounds up. */
export const msecs_to_jiffies = (ms: number): number => Math.ceil((ms * HZ) / 1000);
export const jiffies_to_msecs = (ticks: number): number => (ticks * 1000) / HZ;

export const time_after = (a: number, b: number): boolean => a > b;
export const time_after_eq = (a: number, b: number): boolean => a >= b;
export const time_before = (a: number, b: number): boolean => a < b;
export const time_before_eq = (a: number, b: number): boolean => a <= b;
