/* Workqueues, work items and delayed work. */

struct workqueue_struct { long __opaque; };
struct work_struct { long __opaque[4]; };

// The model keeps a delayed item, its work item and its timer at one address.
struct delayed_work {
  union {
    struct work_struct work;
    struct timer_list timer;
  };
};

typedef void (*work_func_t)(struct work_struct *);

void INIT_WORK(struct work_struct *, work_func_t);
void INIT_DELAYED_WORK(struct delayed_work *, work_func_t);
#define INIT_WORK_ONSTACK INIT_WORK
#define INIT_WORK_ON_STACK INIT_WORK
#define INIT_DELAYED_WORK_ONSTACK INIT_DELAYED_WORK
#define INIT_DEFERRABLE_WORK INIT_DELAYED_WORK
#define INIT_DELAYED_WORK_DEFERRABLE INIT_DELAYED_WORK
#define destroy_work_on_stack(item) ((void)(item))
#define destroy_delayed_work_on_stack(item) ((void)(item))
#define __WORK_INITIALIZER(name, function) __constructed(INIT_WORK, function)
#define DECLARE_WORK(name, function) struct work_struct name = __constructed(INIT_WORK, function)
#define DECLARE_DELAYED_WORK(name, function) \
  struct delayed_work name = __constructed(INIT_DELAYED_WORK, function)
#define DECLARE_DEFERRABLE_WORK DECLARE_DELAYED_WORK
#define to_delayed_work(item) ((struct delayed_work *)(item))

bool queue_work(struct workqueue_struct *, struct work_struct *);
bool queue_work_on(int, struct workqueue_struct *, struct work_struct *);
bool queue_delayed_work(struct workqueue_struct *, struct delayed_work *, __delay);
bool queue_delayed_work_on(int, struct workqueue_struct *, struct delayed_work *, __delay);
bool schedule_work_on(int, struct work_struct *);
bool schedule_delayed_work(struct delayed_work *, __delay);
bool schedule_delayed_work_on(int, struct delayed_work *, __delay);
int schedule_on_each_cpu(work_func_t);
bool schedule_work(struct work_struct *);
bool work_pending(struct work_struct *);
bool flush_work(struct work_struct *);
bool cancel_work_sync(struct work_struct *);
bool delayed_work_pending(struct delayed_work *);
bool cancel_delayed_work(struct delayed_work *);
bool cancel_delayed_work_sync(struct delayed_work *);

struct workqueue_struct *create_workqueue(__value);
struct workqueue_struct *create_singlethread_workqueue(__value);
void flush_workqueue(struct workqueue_struct *);
void destroy_workqueue(struct workqueue_struct *);
void flush_scheduled_work(void);

#ifdef __LINUX_6_12

#define WQ_SYSFS 0
#define WQ_MAX_ACTIVE 512
#define WQ_DFL_ACTIVE 256
#define WQ_UNBOUND_MAX_ACTIVE WQ_MAX_ACTIVE
#define from_work(variable, item, member) container_of(item, typeof(*variable), member)

#define alloc_workqueue(format, flags, most, ...) \
  ((struct workqueue_struct *)__k_alloc_workqueue(__format(format, ##__VA_ARGS__), \
                                                  (unsigned)(flags), (int)(most)))

#define alloc_ordered_workqueue(format, flags, ...) \
  ((struct workqueue_struct *)__k_alloc_ordered_workqueue(__format(format, ##__VA_ARGS__), \
                                                          (unsigned)(flags)))

#define create_freezable_workqueue create_singlethread_workqueue
void drain_workqueue(struct workqueue_struct *);
bool cancel_work(struct work_struct *);
bool disable_work(struct work_struct *);
bool disable_work_sync(struct work_struct *);
bool enable_work(struct work_struct *);
bool flush_delayed_work(struct delayed_work *);
bool disable_delayed_work(struct delayed_work *);
bool disable_delayed_work_sync(struct delayed_work *);
bool enable_delayed_work(struct delayed_work *);

bool enable_and_queue_work(struct workqueue_struct *queue, struct work_struct *item) {
  return enable_work(item) && (queue_work(queue, item), true);
}

bool mod_delayed_work(struct workqueue_struct *, struct delayed_work *, __delay);
bool mod_delayed_work_on(int, struct workqueue_struct *, struct delayed_work *, __delay);
#define system_wq ((struct workqueue_struct *)__k_system_workqueue(__text("events")))
#define system_highpri_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_highpri")))
#define system_long_wq ((struct workqueue_struct *)__k_system_workqueue(__text("events_long")))
#define system_freezable_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_freezable")))
#define system_power_efficient_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_power_efficient")))
#define system_unbound_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_unbound")))
#define system_bh_wq ((struct workqueue_struct *)__k_system_workqueue(__text("events_bh")))
#define system_bh_highpri_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_bh_highpri")))
#define system_freezable_power_efficient_wq \
  ((struct workqueue_struct *)__k_system_workqueue(__text("events_freezable_pwr_efficient")))

#define system_percpu_wq __later(system_percpu_wq, system_wq)
#define system_dfl_wq __later(system_dfl_wq, system_unbound_wq)

#endif

#ifdef __LINUX_2_6_31
bool __cancel_delayed_work(struct delayed_work *);
#define cancel_rearming_delayed_work cancel_delayed_work_sync
#define create_freezeable_workqueue create_singlethread_workqueue
#define create_rt_workqueue create_workqueue
#endif
