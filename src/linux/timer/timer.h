/* Timers that count in jiffies: struct timer_list. */

// The kernel's own copies of the fields are kept up only for a driver that could look at them.
#define __TIMER_EXPIRES \
  (__mentioned(".expires") || __mentioned("add_timer") || __mentioned("add_timer_on"))

int mod_timer(struct timer_list *timer, unsigned long expires) {
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer(timer, (__delay)expires);
}

int mod_timer_pending(struct timer_list *timer, unsigned long expires) {
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer_pending(timer, (__delay)expires);
}

void add_timer(struct timer_list *timer) {
  __k_add_timer(timer, (__delay)READ_ONCE(timer->expires));
}

void add_timer_on(struct timer_list *timer, int cpu) {
  __k_add_timer_on(timer, (__delay)READ_ONCE(timer->expires), cpu);
}

int timer_pending(const struct timer_list *);
int del_timer(const struct timer_list *);
int del_timer_sync(const struct timer_list *);
int try_to_del_timer_sync(const struct timer_list *);
#define del_singleshot_timer_sync del_timer_sync
#define destroy_timer_on_stack(timer) ((void)(timer))

#ifdef __LINUX_6_12

#define TIMER_DEFERRABLE 0x80000

struct timer_list {
  void *__entry;
  unsigned long expires;
  void (*function)(struct timer_list *);
  u32 flags;
  unsigned long __spare;
};

void timer_setup(struct timer_list *timer, void (*function)(struct timer_list *), unsigned flags) {
  __k_timer_setup(timer, function, flags);
  if (__mentioned(".flags")) WRITE_ONCE(timer->flags, flags);
  if (!__mentioned(".function")) return;
  WRITE_ONCE(timer->function, function);
  __k_bind_fields(__text("timer"), timer, &timer->function, NULL);
}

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
  void *__entry;
  unsigned long expires;
  void (*function)(unsigned long);
  unsigned long data, __spare[2];
};

void setup_timer(struct timer_list *timer, void (*function)(unsigned long), unsigned long data) {
  __k_setup_timer(timer, function, data);
  if (!__mentioned(".function") && !__mentioned(".data")) return;
  WRITE_ONCE(timer->data, data);
  WRITE_ONCE(timer->function, function);
  __k_bind_fields(__text("timer"), timer, &timer->function, &timer->data);
}

void init_timer(struct timer_list *timer) {
  __k_setup_timer(timer, (void (*)(unsigned long))0, 0);
  __k_bind_fields(__text("timer"), timer, &timer->function, &timer->data);
}

#define init_timer_deferrable init_timer
#define init_timer_on_stack init_timer
#define setup_timer_on_stack setup_timer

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
  if (__TIMER_EXPIRES) WRITE_ONCE(timer->expires, expires);
  return __k_mod_timer_pinned(timer, (__delay)expires);
}

#endif
