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

int request_irq(unsigned, irq_handler_t, unsigned long, __value, void *);
int request_threaded_irq(unsigned, irq_handler_t, irq_handler_t, unsigned long, __value, void *);
void free_irq(unsigned, void *);
void synchronize_irq(unsigned);
void disable_irq(unsigned);
void disable_irq_nosync(unsigned);
void enable_irq(unsigned);
