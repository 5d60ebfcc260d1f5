/* Interrupt lines and their handlers. */

typedef int irqreturn_t;
typedef irqreturn_t (*irq_handler_t)(int, void *);
#define IRQ_RETVAL(handled) ((handled) ? IRQ_HANDLED : IRQ_NONE)
#define IRQF_TRIGGER_NONE 0
#define IRQF_TRIGGER_HIGH 4
#define IRQF_TRIGGER_LOW 8
#define IRQF_SAMPLE_RANDOM 0
#define IRQF_NO_SUSPEND 0
#define IRQF_NO_THREAD 0
#define IRQF_NOBALANCING 0

// The kernel keeps the pointer to the name until free_irq().
int __keep_irq_name(int error, unsigned irq, const char *name, void *dev) {
  if (!error) __k_keep_name(name, __text("interrupt"), irq, dev);
  return error;
}

int request_irq(unsigned irq, irq_handler_t handler, unsigned long flags, const char *name, void *dev) {
  return __keep_irq_name(__k_request_irq(irq, handler, flags, (__value)name, dev), irq, name, dev);
}

int request_threaded_irq(unsigned irq, irq_handler_t handler, irq_handler_t thread,
                         unsigned long flags, const char *name, void *dev) {
  int error = __k_request_threaded_irq(irq, handler, thread, flags, (__value)name, dev);
  return __keep_irq_name(error, irq, name, dev);
}

void free_irq(unsigned irq, void *dev) {
  __k_free_irq(irq, dev);
  __k_drop_name(__text("interrupt"), irq, dev);
}

void synchronize_irq(unsigned);
void disable_irq(unsigned);
void disable_irq_nosync(unsigned);
void enable_irq(unsigned);
