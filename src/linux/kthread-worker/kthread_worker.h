/* A thread of the driver's own that runs work items in order. */

#ifdef __LINUX_6_12

// The model keeps `task` up, and expects it at this place.
struct kthread_worker {
  unsigned long flags;
  struct task_struct *task;
};

struct kthread_work { long __opaque[5]; };
struct kthread_delayed_work { struct kthread_work work; long __timer[5]; };
typedef void (*kthread_work_func_t)(struct kthread_work *);

// Nothing is ever frozen, so the one flag changes nothing.
#define KTW_FREEZABLE 1
#define kthread_create_worker(flags, ...) \
  ((void)(flags), (struct kthread_worker *)__k_kthread_create_worker(__format(__VA_ARGS__)))
#define kthread_create_worker_on_cpu(cpu, flags, ...) \
  ((void)(flags), \
   (struct kthread_worker *)__k_kthread_create_worker_on_cpu((int)(cpu), __format(__VA_ARGS__)))
#define kthread_run_worker(flags, ...) \
  __later(kthread_run_worker, kthread_create_worker(flags, __VA_ARGS__))
#define kthread_run_worker_on_cpu(cpu, flags, format) \
  __later(kthread_run_worker_on_cpu, kthread_create_worker_on_cpu(cpu, flags, format, cpu))
void kthread_flush_worker(struct kthread_worker *);
void kthread_destroy_worker(struct kthread_worker *);

void kthread_init_worker(struct kthread_worker *);
int kthread_worker_fn(void *worker) { return __k_kthread_worker_fn(worker); }

void kthread_init_work(struct kthread_work *, kthread_work_func_t);
void kthread_init_delayed_work(struct kthread_delayed_work *, kthread_work_func_t);
#define KTHREAD_WORK_INIT(name, function) __constructed(kthread_init_work, function)
#define KTHREAD_DELAYED_WORK_INIT(name, function) __constructed(kthread_init_delayed_work, function)
#define DEFINE_KTHREAD_WORK(name, function) \
  struct kthread_work name = KTHREAD_WORK_INIT(name, function)
#define DEFINE_KTHREAD_DELAYED_WORK(name, function) \
  struct kthread_delayed_work name = KTHREAD_DELAYED_WORK_INIT(name, function)

bool kthread_queue_work(struct kthread_worker *, struct kthread_work *);
bool kthread_queue_delayed_work(struct kthread_worker *, struct kthread_delayed_work *, __delay);
bool kthread_mod_delayed_work(struct kthread_worker *, struct kthread_delayed_work *, __delay);
void kthread_flush_work(struct kthread_work *);
bool kthread_cancel_work_sync(struct kthread_work *);
bool kthread_cancel_delayed_work_sync(struct kthread_delayed_work *);

#endif
