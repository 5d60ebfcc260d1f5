/* Clocks, and sums on the times that hrtimers take. */

typedef int clockid_t;
#define CLOCK_REALTIME 0
#define CLOCK_MONOTONIC 1
#define CLOCK_BOOTTIME 7
#define CLOCK_TAI 11
#define KTIME_MAX 0x7fffffffffffffffl

#define us_to_ktime(us) ((ktime_t)(us) * NSEC_PER_USEC)
#define ktime_add_ns(time, ns) ((ktime_t)((time) + (ns)))
#define ktime_add_us(time, us) ((time) + us_to_ktime(us))
#define ktime_add_ms(time, ms) ((time) + ms_to_ktime(ms))
#define ktime_sub_ns(time, ns) ((ktime_t)((time) - (ns)))
#define ktime_sub_us(time, us) ((time) - us_to_ktime(us))
#define ktime_sub_ms(time, ms) ((time) - ms_to_ktime(ms))
#define ktime_divns(time, ns) ((s64)(time) / (s64)(ns))
int ktime_compare(ktime_t a, ktime_t b) { return (a > b) - (a < b); }
bool ktime_after(ktime_t a, ktime_t b) { return a > b; }
bool ktime_before(ktime_t a, ktime_t b) { return a < b; }
