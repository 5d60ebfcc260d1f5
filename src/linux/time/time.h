/* Jiffies, clocks and delays. */

#define CONFIG_HZ HZ
#define MSEC_PER_SEC 1000l
#define USEC_PER_MSEC 1000l
#define NSEC_PER_USEC 1000l
#define USEC_PER_SEC 1000000l
#define NSEC_PER_MSEC 1000000l
#define NSEC_PER_SEC 1000000000l
#define TICK_NSEC (NSEC_PER_SEC / HZ)
#define MAX_SCHEDULE_TIMEOUT LONG_MAX
#define get_jiffies_64() __jiffies
unsigned long msecs_to_jiffies(unsigned ms) { return DIV_ROUND_UP((long)ms * HZ, MSEC_PER_SEC); }
unsigned long usecs_to_jiffies(unsigned us) { return DIV_ROUND_UP((long)us * HZ, USEC_PER_SEC); }
unsigned long nsecs_to_jiffies(u64 ns) { return ns / TICK_NSEC; }
unsigned jiffies_to_msecs(unsigned long ticks) { return ticks * (MSEC_PER_SEC / HZ); }
unsigned jiffies_to_usecs(unsigned long ticks) { return ticks * (USEC_PER_SEC / HZ); }
u64 jiffies_to_nsecs(unsigned long ticks) { return ticks * TICK_NSEC; }
unsigned long round_jiffies(unsigned long ticks) { return ticks; }
unsigned long round_jiffies_relative(unsigned long ticks) { return ticks; }

#define time_before(a, b) ((long)((a) - (b)) < 0)
#define time_before_eq(a, b) ((long)((a) - (b)) <= 0)
#define time_after(a, b) time_before(b, a)
#define time_after_eq(a, b) time_before_eq(b, a)
#define time_before64 time_before
#define time_is_before_jiffies(a) time_before(a, __jiffies)
#define time_before_eq64 time_before_eq
#define time_is_before_eq_jiffies(a) time_before_eq(a, __jiffies)
#define time_after64 time_after
#define time_is_after_jiffies(a) time_after(a, __jiffies)
#define time_after_eq64 time_after_eq
#define time_is_after_eq_jiffies(a) time_after_eq(a, __jiffies)
#define time_in_range(a, first, last) (time_after_eq(a, first) && time_before_eq(a, last))

// Every clock moves in whole jiffies.
#define ktime_get() ((ktime_t)(__jiffies - INITIAL_JIFFIES) * TICK_NSEC + KTIME_AT_LOAD)
#define ktime_get_ns ktime_get
#define ktime_get_boottime ktime_get
#define ktime_get_boottime_ns ktime_get
#define ktime_get_raw ktime_get
#define ktime_get_raw_ns ktime_get
#define ktime_get_coarse ktime_get
#define ktime_get_mono_fast_ns ktime_get
#define local_clock ktime_get
#define sched_clock ktime_get
#define ktime_get_seconds() (ktime_get() / NSEC_PER_SEC)
#define ktime_get_real() (ktime_get() + REAL_SECONDS_AT_BOOT * NSEC_PER_SEC)
#define ktime_get_real_ns ktime_get_real
#define ktime_get_real_seconds() (ktime_get_real() / NSEC_PER_SEC)
#define get_seconds ktime_get_real_seconds

#define ktime_set(seconds, ns) ((ktime_t)(seconds) * NSEC_PER_SEC + (ns))
#define ktime_add(a, b) ((a) + (b))
#define ktime_sub(a, b) ((a) - (b))
#define ktime_to_ns(time) ((s64)(time))
#define ktime_to_us(time) ((s64)(time) / NSEC_PER_USEC)
#define ktime_to_ms(time) ((s64)(time) / NSEC_PER_MSEC)
#define ktime_us_delta(a, b) ktime_to_us((a) - (b))
#define ktime_ms_delta(a, b) ktime_to_ms((a) - (b))
#define ns_to_ktime(ns) ((ktime_t)(ns))
#define ms_to_ktime(ms) ((ktime_t)(ms) * NSEC_PER_MSEC)
struct timespec { long tv_sec, tv_nsec; };
struct timespec64 { long tv_sec, tv_nsec; };
struct timeval { long tv_sec, tv_usec; };

void __split_time(long *parts, ktime_t time, long unit) {
  parts[0] = time / NSEC_PER_SEC;
  parts[1] = time % NSEC_PER_SEC / unit;
}

void ktime_get_ts64(void *time) { __split_time(time, ktime_get(), 1); }
void ktime_get_real_ts64(void *time) { __split_time(time, ktime_get_real(), 1); }
void ktime_get_coarse_real_ts64(void *time) { ktime_get_real_ts64(time); }
void getnstimeofday(void *time) { ktime_get_real_ts64(time); }

void do_gettimeofday(struct timeval *time) {
  __split_time(&time->tv_sec, ktime_get_real(), NSEC_PER_USEC);
}

struct timespec current_kernel_time(void) {
  struct timespec time;
  getnstimeofday(&time);
  return time;
}

void ssleep(__delay);
void msleep(__delay);
void ndelay(__delay);
void udelay(__delay);
void mdelay(__delay);
unsigned long msleep_interruptible(__delay);
void cpu_relax(void);

#ifdef __LINUX_6_12
void usleep_range(__delay, __delay);
#define fsleep(us) usleep_range(us, 0)
#define secs_to_jiffies(seconds) __later(secs_to_jiffies, (unsigned long)(seconds) * HZ)
#endif
