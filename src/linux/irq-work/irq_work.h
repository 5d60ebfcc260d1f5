/* Work that runs in a hard IRQ. */

#ifdef __LINUX_6_12

struct irq_work {
  long __opaque[3];
  void (*func)(struct irq_work *);
};

void init_irq_work(struct irq_work *work, void (*function)(struct irq_work *)) {
  __k_init_irq_work(work, function);
  WRITE_ONCE(work->func, function);
}

// An item may have been set up by assignment, so each request names the handler.
bool irq_work_queue(struct irq_work *work) { return __k_irq_work_queue(work, READ_ONCE(work->func)); }

bool irq_work_queue_on(struct irq_work *work, int cpu) {
  return __k_irq_work_queue_on(work, cpu, READ_ONCE(work->func));
}

bool irq_work_is_pending(struct irq_work *);
bool irq_work_is_busy(struct irq_work *);
void irq_work_sync(struct irq_work *);

// Any item may be late, so a lazy one is no different; _HARD matters only to PREEMPT_RT.
#define IRQ_WORK_INIT(function) (struct irq_work){ .func = (function) }
#define IRQ_WORK_INIT_LAZY IRQ_WORK_INIT
#define IRQ_WORK_INIT_HARD IRQ_WORK_INIT
#define DEFINE_IRQ_WORK(name, function) struct irq_work name = IRQ_WORK_INIT(function)

#endif
