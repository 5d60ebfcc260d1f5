/* Timers that count in jiffies: struct timer_list. */

// The kernel's own copies of the fields are kept up only for a driver that could look at them.
#define __TIMER_EXPIRES \
  (__mentioned(".expires") || __mentioned("add_timer") || __mentioned("add_timer_on"))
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

int mod_timer(struct timer_list *timer, unsigned long expires) {
  __timer_arming(timer);
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer(timer, (__delay)expires);
}

int mod_timer_pending(struct timer_list *timer, unsigned long expires) {
  __timer_arming(timer);
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer_pending(timer, (__delay)expires);
}

void add_timer(struct timer_list *timer) {
  __timer_arming(timer);
  __k_add_timer(timer, (__delay)READ_ONCE(timer->expires));
}

void add_timer_on(struct timer_list *timer, int cpu) {
  __timer_arming(timer);
  __k_add_timer_on(timer, (__delay)READ_ONCE(timer->expires), cpu);
}

int timer_pending(const struct timer_list *);
int del_timer(const struct timer_list *);
int del_timer_sync(const struct timer_list *);
int try_to_del_timer_sync(const struct timer_list *);
#define del_singleshot_timer_sync del_timer_sync
#define destroy_timer_on_stack(timer) ((void)(timer))

#ifdef __LINUX_6_12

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
#define DEFINE_TIMER(name, function) \
  struct timer_list name = __constructed(timer_setup, function, 0)
#define from_timer(variable, timer, member) container_of(timer, typeof(*variable), member)
int timer_delete(struct timer_list *);
int timer_delete_sync(struct timer_list *);
int timer_shutdown(struct timer_list *);
int timer_shutdown_sync(struct timer_list *);

#define timer_container_of(variable, timer, member) \
  __later(timer_container_of, from_timer(variable, timer, member))
#define timer_destroy_on_stack(timer) __later(timer_destroy_on_stack, destroy_timer_on_stack(timer))
int timer_delete_sync_try(struct timer_list *);

#endif

#ifdef __LINUX_2_6_31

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

void __timer_defined(struct timer_list *timer, void (*function)(unsigned long),
                     unsigned long expires, unsigned long data) {
  setup_timer(timer, function, data);
  timer->expires = expires;
}

#define TIMER_INITIALIZER(function, expires, data) \
  __constructed(__timer_defined, function, expires, data)
#define DEFINE_TIMER(name, function, expires, data) \
  struct timer_list name = TIMER_INITIALIZER(function, expires, data)

int mod_timer_pinned(struct timer_list *timer, unsigned long expires) {
  __timer_arming(timer);
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer_pinned(timer, (__delay)expires);
}

#endif
