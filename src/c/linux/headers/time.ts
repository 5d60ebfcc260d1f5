/** Time, delays, timers and random numbers. */
import { each } from '../../entries.js';

const modifying = (name: string): string => `
int ${name}(struct timer_list *timer, unsigned long expires) {
  __timer_arming(timer);
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_${name}(timer, (__delay)expires);
}`;

export const TIME = String.raw`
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
${each('before before_eq after after_eq', '#define time_@64 time_@\n#define time_is_@_jiffies(a) time_@(a, __jiffies)')}
#define time_in_range(a, first, last) (time_after_eq(a, first) && time_before_eq(a, last))

// Every clock counts from the load, in whole jiffies.
#define ktime_get() ((ktime_t)(__jiffies - INITIAL_JIFFIES) * TICK_NSEC)
${each('ns real real_ns boottime raw', '#define ktime_get_@ ktime_get')}
${each('ktime_get_seconds ktime_get_real_seconds get_seconds', '#define @() (ktime_get() / NSEC_PER_SEC)')}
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
${each('timespec timespec64', 'struct @ { long tv_sec, tv_nsec; };')}
struct timeval { long tv_sec, tv_usec; };
void __split_time(long *parts, long unit) {
  ktime_t now = ktime_get();
  parts[0] = now / NSEC_PER_SEC;
  parts[1] = now % NSEC_PER_SEC / unit;
}
${each(
  'ktime_get_ts64 ktime_get_real_ts64 ktime_get_coarse_real_ts64 getnstimeofday',
  'void @(void *time) { __split_time(time, 1); }',
)}
void do_gettimeofday(struct timeval *time) { __split_time(&time->tv_sec, NSEC_PER_USEC); }
struct timespec current_kernel_time(void) { struct timespec time; getnstimeofday(&time); return time; }

${each('ssleep msleep ndelay udelay mdelay', 'void @(__delay);')}
unsigned long msleep_interruptible(__delay);
void cpu_relax(void);

${each('get_random_u32 get_random_int prandom_u32 random32', '#define @() __random(1ul << 32)')}
#define get_random_u16() __random(1 << 16)
#define get_random_u8() __random(1 << 8)
#define get_random_u32_below(limit) __random(limit)
#define prandom_u32_max(limit) __random(limit)
#define get_random_u32_inclusive(low, high) ((low) + __random((u64)(high) - (low) + 1))
void get_random_bytes(void *to, size_t size) {
  u32 value = __random(1ul << 8 * min(size, 4ul));
  memset(to, 0, size);
  memcpy(to, &value, min(size, 4ul));
}

// The kernel's own copies of the fields are kept up only for a driver that could look at them.
#define __TIMER_EXPIRES (__mentioned(".expires") || __mentioned("add_timer") || __mentioned("add_timer_on"))
#define __TIMER_READY 0x7157
void __timer_note(struct timer_list *timer, void *function, unsigned long data) {
  WRITE_ONCE(timer->__function, function);
  WRITE_ONCE(timer->__data, data);
  WRITE_ONCE(timer->__ready, __TIMER_READY);
}
// A handler that was assigned to the timer's fields takes effect when the timer is next armed.
void __timer_arming(struct timer_list *timer) {
  if (!__TIMER_FIELDS || READ_ONCE(timer->__ready) != __TIMER_READY) return;
  void *function = READ_ONCE(timer->function);
  if (!function) __k_fail(__text("api-misuse"), __text("arms a timer that has no function"));
  if (function != READ_ONCE(timer->__function) || __timer_data(timer) != READ_ONCE(timer->__data))
    __timer_rebind(timer);
}
${modifying('mod_timer')}
${modifying('mod_timer_pending')}
void add_timer(struct timer_list *timer) {
  __timer_arming(timer);
  __k_add_timer(timer, (__delay)READ_ONCE(timer->expires));
}
void add_timer_on(struct timer_list *timer, int cpu) {
  __timer_arming(timer);
  __k_add_timer_on(timer, (__delay)READ_ONCE(timer->expires), cpu);
}
${each('timer_pending del_timer del_timer_sync try_to_del_timer_sync', 'int @(const struct timer_list *);')}
#define del_singleshot_timer_sync del_timer_sync
#define destroy_timer_on_stack(timer) ((void)(timer))
`;

export const NEW_TIME = String.raw`
void usleep_range(__delay, __delay);
#define fsleep(us) usleep_range(us, 0)
#define secs_to_jiffies(seconds) ((unsigned long)(seconds) * HZ)
#define __TIMER_FIELDS __mentioned(".function")
#define TIMER_DEFERRABLE 0x80000
struct timer_list {
  void *__function;
  unsigned long expires;
  void (*function)(struct timer_list *);
  u32 flags, __ready;
  unsigned long __data;
};
void timer_setup(struct timer_list *timer, void (*function)(struct timer_list *), unsigned flags) {
  __k_timer_setup(timer, function, flags);
  if (__TIMER_FIELDS || __mentioned(".flags")) WRITE_ONCE(timer->flags, flags);
  if (!__TIMER_FIELDS) return;
  WRITE_ONCE(timer->function, function);
  __timer_note(timer, function, 0);
}
#define __timer_data(timer) 0
#define __timer_rebind(timer) timer_setup(timer, timer->function, timer->flags)
#define timer_setup_on_stack timer_setup
#define DEFINE_TIMER(name, function) struct timer_list name = __constructed(timer_setup, function, 0)
#define from_timer(variable, timer, member) container_of(timer, typeof(*variable), member)
#define timer_container_of from_timer
${each('delete delete_sync shutdown shutdown_sync', 'int timer_@(struct timer_list *);')}
`;

export const OLD_TIME = String.raw`
struct timer_list {
  void *__function;
  unsigned long expires;
  void (*function)(unsigned long);
  unsigned long data, __data, __ready;
};
void setup_timer(struct timer_list *timer, void (*function)(unsigned long), unsigned long data) {
  __k_setup_timer(timer, function, data);
  if (!__TIMER_FIELDS) return;
  WRITE_ONCE(timer->data, data);
  WRITE_ONCE(timer->function, function);
  __timer_note(timer, function, data);
}
#define __TIMER_FIELDS (__mentioned(".function") || __mentioned(".data"))
void init_timer(struct timer_list *timer) {
  __k_setup_timer(timer, (void (*)(unsigned long))0, 0);
  __timer_note(timer, NULL, 0);
}
#define init_timer_deferrable init_timer
#define init_timer_on_stack init_timer
#define setup_timer_on_stack setup_timer
#define __timer_data(timer) READ_ONCE(timer->data)
#define __timer_rebind(timer) setup_timer(timer, timer->function, timer->data)
void __timer_defined(struct timer_list *timer, void (*function)(unsigned long), unsigned long expires, unsigned long data) {
  setup_timer(timer, function, data);
  timer->expires = expires;
}
#define TIMER_INITIALIZER(function, expires, data) __constructed(__timer_defined, function, expires, data)
#define DEFINE_TIMER(name, function, expires, data) struct timer_list name = TIMER_INITIALIZER(function, expires, data)
${modifying('mod_timer_pinned')}
`;
