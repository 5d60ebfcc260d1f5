/* High-resolution timers. */

#ifdef __LINUX_6_12

// Their values are macros, which scenarios share.
enum hrtimer_mode { __HRTIMER_MODES };
enum hrtimer_restart { __HRTIMER_RESULTS };

// The model reads `function` at each expiry, and expects it first.
struct hrtimer {
  enum hrtimer_restart (*function)(struct hrtimer *);
  long __opaque[7];
};

// Gives whether its times are on the wall clock.
bool __hrtimer_check_clock(clockid_t clock, enum hrtimer_mode mode) {
  if (clock != CLOCK_REALTIME && clock != CLOCK_MONOTONIC && clock != CLOCK_BOOTTIME &&
      clock != CLOCK_TAI)
    __k_warn(__text("api-misuse"), __text("sets an hrtimer up on a clock that has none"));
  return clock == CLOCK_TAI || (clock == CLOCK_REALTIME && !(mode & HRTIMER_MODE_REL));
}

void hrtimer_init(struct hrtimer *timer, clockid_t clock, enum hrtimer_mode mode) {
  __k_hrtimer_init(timer, mode, (void (*)(void))0, __hrtimer_check_clock(clock, mode));
  WRITE_ONCE(timer->function, NULL);
}

void hrtimer_setup(struct hrtimer *timer, enum hrtimer_restart (*function)(struct hrtimer *),
                   clockid_t clock, enum hrtimer_mode mode) {
  __k_hrtimer_setup(timer, mode, (void (*)(void))0, __hrtimer_check_clock(clock, mode));
  WRITE_ONCE(timer->function, function);
}

#define hrtimer_init_on_stack hrtimer_init
#define destroy_hrtimer_on_stack(timer) ((void)(timer))

void hrtimer_setup_on_stack(struct hrtimer *timer,
                            enum hrtimer_restart (*function)(struct hrtimer *), clockid_t clock,
                            enum hrtimer_mode mode) {
  __later(hrtimer_setup_on_stack, 0);
  hrtimer_init(timer, clock, mode);
  WRITE_ONCE(timer->function, function);
}

void hrtimer_update_function(struct hrtimer *timer,
                             enum hrtimer_restart (*function)(struct hrtimer *)) {
  __later(hrtimer_update_function, 0);
  WRITE_ONCE(timer->function, function);
}

void __hrtimer_check_function(struct hrtimer *timer) {
  if (!READ_ONCE(timer->function))
    __k_fail(__text("api-misuse"), __text("starts an hrtimer that has no function"));
}

void hrtimer_start(struct hrtimer *timer, ktime_t time, enum hrtimer_mode mode) {
  __hrtimer_check_function(timer);
  __k_hrtimer_start(timer, (__delay)time, mode);
}

// A timer may be late by any amount, so slack adds nothing.
#define hrtimer_start_range_ns(timer, time, slack, mode) \
  ((void)(slack), hrtimer_start(timer, time, mode))

void hrtimer_start_expires(struct hrtimer *timer, enum hrtimer_mode mode) {
  __hrtimer_check_function(timer);
  __k_hrtimer_start_expires(timer, mode);
}

void hrtimer_restart(struct hrtimer *timer) { hrtimer_start_expires(timer, HRTIMER_MODE_ABS); }

int hrtimer_cancel(struct hrtimer *);
int hrtimer_try_to_cancel(struct hrtimer *);
bool hrtimer_active(const struct hrtimer *);
bool hrtimer_is_queued(const struct hrtimer *);
int hrtimer_callback_running(const struct hrtimer *);

u64 hrtimer_forward(struct hrtimer *, __delay, __delay);
u64 hrtimer_forward_now(struct hrtimer *, __delay);
void hrtimer_set_expires(struct hrtimer *, __delay);
void hrtimer_add_expires(struct hrtimer *, __delay);
#define hrtimer_add_expires_ns hrtimer_add_expires
#define hrtimer_set_expires_range(timer, time, slack) ((void)(slack), hrtimer_set_expires(timer, time))
#define hrtimer_set_expires_range_ns hrtimer_set_expires_range

ktime_t hrtimer_get_expires(const struct hrtimer *);
#define hrtimer_get_softexpires hrtimer_get_expires
#define hrtimer_get_expires_ns hrtimer_get_expires
ktime_t hrtimer_get_remaining(const struct hrtimer *);
#define hrtimer_expires_remaining hrtimer_get_remaining
#define hrtimer_cb_get_time(timer) (ktime_get() + __k_hrtimer_clock_offset((struct hrtimer *)(timer)))
#define hrtimer_is_hres_active(timer) ((void)(timer), 1)
#define hrtimer_resolution 1u

int schedule_hrtimeout(ktime_t *expires, enum hrtimer_mode mode) {
  if (!expires) return schedule(), -EINTR;
  ktime_t left = mode & HRTIMER_MODE_REL ? *expires : *expires - ktime_get();
  return schedule_timeout(left > 0 ? DIV_ROUND_UP(left, TICK_NSEC) : 0) ? -EINTR : 0;
}

#define schedule_hrtimeout_range(expires, slack, mode) \
  ((void)(slack), schedule_hrtimeout(expires, mode))

#endif
