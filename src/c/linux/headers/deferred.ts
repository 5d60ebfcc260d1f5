/** Interrupts, tasklets and work. */
import { each } from '../../entries.js';

const systemQueue = (variable: string, name: string): string =>
  `#define ${variable} ((struct workqueue_struct *)__k_system_workqueue(__text("${name}")))`;

export const DEFERRED = String.raw`
typedef int irqreturn_t;
typedef irqreturn_t (*irq_handler_t)(int, void *);
#define IRQ_RETVAL(handled) ((handled) ? IRQ_HANDLED : IRQ_NONE)
#define IRQF_TRIGGER_NONE 0
#define IRQF_TRIGGER_HIGH 4
#define IRQF_TRIGGER_LOW 8
${each('SAMPLE_RANDOM NO_SUSPEND NO_THREAD NOBALANCING', '#define IRQF_@ 0')}
int request_irq(unsigned, irq_handler_t, unsigned long, __value, void *);
int request_threaded_irq(unsigned, irq_handler_t, irq_handler_t, unsigned long, __value, void *);
void free_irq(unsigned, void *);
${each('synchronize_irq disable_irq disable_irq_nosync enable_irq', 'void @(unsigned);')}

struct tasklet_struct { long __opaque[5]; };
#define tasklet_init(tasklet, function, data)
  ((void)__k_tasklet_init((struct tasklet_struct *)(tasklet), (void (*)(unsigned long))(function), (unsigned long)(data)))
void __tasklet_declared(struct tasklet_struct *tasklet, void (*function)(unsigned long), unsigned long data, int count) {
  __k_tasklet_init(tasklet, function, data, count);
}
${each('schedule hi_schedule disable disable_nosync enable kill', 'void tasklet_@(struct tasklet_struct *);')}

struct workqueue_struct { long __opaque; };
struct work_struct { long __opaque[4]; };
// The model keeps a delayed item, its work item and its timer at one address.
struct delayed_work { union { struct work_struct work; struct timer_list timer; }; };
typedef void (*work_func_t)(struct work_struct *);
void INIT_WORK(struct work_struct *, work_func_t);
void INIT_DELAYED_WORK(struct delayed_work *, work_func_t);
${each('INIT_WORK_ONSTACK INIT_WORK_ON_STACK', '#define @ INIT_WORK')}
${each('INIT_DELAYED_WORK_ONSTACK INIT_DEFERRABLE_WORK INIT_DELAYED_WORK_DEFERRABLE', '#define @ INIT_DELAYED_WORK')}
${each('work delayed_work', '#define destroy_@_on_stack(item) ((void)(item))')}
#define __WORK_INITIALIZER(name, function) __constructed(INIT_WORK, function)
#define DECLARE_WORK(name, function) struct work_struct name = __constructed(INIT_WORK, function)
#define DECLARE_DELAYED_WORK(name, function) struct delayed_work name = __constructed(INIT_DELAYED_WORK, function)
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
${each('schedule_work work_pending flush_work cancel_work_sync', 'bool @(struct work_struct *);')}
${each('delayed_work_pending cancel_delayed_work cancel_delayed_work_sync', 'bool @(struct delayed_work *);')}
${each('create_workqueue create_singlethread_workqueue', 'struct workqueue_struct *@(__value);')}
${each('flush destroy', 'void @_workqueue(struct workqueue_struct *);')}
void flush_scheduled_work(void);
`;

export const NEW_DEFERRED = String.raw`
#define tasklet_setup(tasklet, function)
  ((void)__k_tasklet_setup((struct tasklet_struct *)(tasklet), (void (*)(struct tasklet_struct *))(function)))
void __tasklet_declared_new(struct tasklet_struct *tasklet, void (*function)(struct tasklet_struct *), int count) {
  __k_tasklet_setup(tasklet, function, count);
}
#define DECLARE_TASKLET(name, function) struct tasklet_struct name = __constructed(__tasklet_declared_new, function, 0)
#define DECLARE_TASKLET_DISABLED(name, function)
  struct tasklet_struct name = __constructed(__tasklet_declared_new, function, 1)
#define DECLARE_TASKLET_OLD(name, function) struct tasklet_struct name = __constructed(__tasklet_declared, function, 0, 0)
#define DECLARE_TASKLET_DISABLED_OLD(name, function)
  struct tasklet_struct name = __constructed(__tasklet_declared, function, 0, 1)
#define from_tasklet(variable, tasklet, member) container_of(tasklet, typeof(*variable), member)
void tasklet_disable_in_atomic(struct tasklet_struct *);

#define WQ_SYSFS 0
#define from_work(variable, item, member) container_of(item, typeof(*variable), member)
#define alloc_workqueue(format, flags, most, ...)
  ((struct workqueue_struct *)__k_alloc_workqueue(__format(format, ##__VA_ARGS__), (unsigned)(flags), (int)(most)))
#define alloc_ordered_workqueue(format, flags, ...)
  ((struct workqueue_struct *)__k_alloc_ordered_workqueue(__format(format, ##__VA_ARGS__), (unsigned)(flags)))
#define create_freezable_workqueue create_singlethread_workqueue
void drain_workqueue(struct workqueue_struct *);
${each('cancel_work disable_work disable_work_sync enable_work', 'bool @(struct work_struct *);')}
${each(
  'flush_delayed_work disable_delayed_work disable_delayed_work_sync enable_delayed_work',
  'bool @(struct delayed_work *);',
)}
bool enable_and_queue_work(struct workqueue_struct *queue, struct work_struct *item) {
  return enable_work(item) && (queue_work(queue, item), true);
}
bool mod_delayed_work(struct workqueue_struct *, struct delayed_work *, __delay);
bool mod_delayed_work_on(int, struct workqueue_struct *, struct delayed_work *, __delay);
${systemQueue('system_wq', 'events')}
${each('highpri long freezable power_efficient unbound bh bh_highpri', systemQueue('system_@_wq', 'events_@'))}
`;

export const OLD_DEFERRED = String.raw`
#define DECLARE_TASKLET(name, function, data) struct tasklet_struct name = __constructed(__tasklet_declared, function, data, 0)
#define DECLARE_TASKLET_DISABLED(name, function, data)
  struct tasklet_struct name = __constructed(__tasklet_declared, function, data, 1)
bool __cancel_delayed_work(struct delayed_work *);
#define cancel_rearming_delayed_work cancel_delayed_work_sync
#define create_freezeable_workqueue create_singlethread_workqueue
#define create_rt_workqueue create_workqueue
`;
