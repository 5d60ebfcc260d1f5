/* Masking preemption and interrupts, asking for the context, CPUs and per-CPU variables. */

void preempt_disable(void);
void preempt_enable(void);
void local_bh_disable(void);
void local_bh_enable(void);
void local_irq_disable(void);
void local_irq_enable(void);
#define local_irq_save(flags) ((void)((flags) = __k_local_irq_save()))
void local_irq_restore(unsigned long);

int preempt_count(void);
int in_irq(void);
int in_softirq(void);
int in_interrupt(void);
int in_atomic(void);
int irqs_disabled(void);
int get_cpu(void);
int smp_processor_id(void);
#define raw_smp_processor_id smp_processor_id
void put_cpu(void);

#define num_online_cpus() ((unsigned)__k_cpus())
#define for_each_online_cpu(cpu) for ((cpu) = 0; (cpu) < __k_cpus(); (cpu)++)
#define cpu_online(cpu) ((unsigned)(cpu) < __k_cpus())
#define num_possible_cpus() ((unsigned)__k_cpus())
#define for_each_possible_cpu(cpu) for ((cpu) = 0; (cpu) < __k_cpus(); (cpu)++)
#define cpu_possible(cpu) ((unsigned)(cpu) < __k_cpus())
#define num_present_cpus() ((unsigned)__k_cpus())
#define for_each_present_cpu(cpu) for ((cpu) = 0; (cpu) < __k_cpus(); (cpu)++)
#define cpu_present(cpu) ((unsigned)(cpu) < __k_cpus())
#define nr_cpu_ids num_online_cpus()

#define DEFINE_PER_CPU(type, name) typeof(typeof(type)[NR_CPUS]) name
#define per_cpu(name, cpu) (name)[cpu]
#define per_cpu_ptr(pointer, cpu) (&(*(pointer))[cpu])
#define this_cpu_ptr(pointer) per_cpu_ptr(pointer, smp_processor_id())
#define get_cpu_var(name) (name)[get_cpu()]
#define put_cpu_var(name) put_cpu()

#ifdef __LINUX_6_12
int in_hardirq(void);
int in_serving_softirq(void);
int in_task(void);
#endif

#ifdef __LINUX_2_6_31
#define __get_cpu_var(name) (name)[smp_processor_id()]
#endif
