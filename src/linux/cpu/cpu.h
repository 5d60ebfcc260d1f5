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
int raw_smp_processor_id(void);
#define preemptible() (!preempt_count() && !irqs_disabled())
#define in_nmi() 0
#define NUMA_NO_NODE (-1)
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
#define raw_cpu_ptr(pointer) per_cpu_ptr(pointer, raw_smp_processor_id())
#define get_cpu_ptr(pointer) per_cpu_ptr(pointer, get_cpu())
#define put_cpu_ptr(pointer) put_cpu()

// Nothing on this CPU can come between the parts of a this_cpu operation.
#define __on_this_cpu(name, operation) \
  ({ \
    unsigned long __cpu_flags = __k_local_irq_save(); \
    __auto_type __cpu_result = ((name)[smp_processor_id()] operation); \
    local_irq_restore(__cpu_flags); \
    __cpu_result; \
  })

#define this_cpu_read(name) __on_this_cpu(name, )
#define this_cpu_write(name, value) ((void)__on_this_cpu(name, = (value)))
#define this_cpu_add_return(name, value) __on_this_cpu(name, += (value))
#define this_cpu_inc_return(name) this_cpu_add_return(name, 1)
#define this_cpu_dec_return(name) this_cpu_add_return(name, -1)
#define this_cpu_add(name, value) ((void)this_cpu_add_return(name, value))
#define this_cpu_sub(name, value) this_cpu_add(name, -(value))
#define this_cpu_inc(name) this_cpu_add(name, 1)
#define this_cpu_dec(name) this_cpu_add(name, -1)
#define __this_cpu_read(name) ((name)[smp_processor_id()])
#define __this_cpu_write(name, value) ((void)((name)[smp_processor_id()] = (value)))
#define __this_cpu_add(name, value) ((void)((name)[smp_processor_id()] += (value)))
#define __this_cpu_inc(name) __this_cpu_add(name, 1)
#define __this_cpu_dec(name) __this_cpu_add(name, -1)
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
