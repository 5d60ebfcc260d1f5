/** Locks, completions, masks and CPUs. */
import { MAX_CPUS } from '../../../engine/config.js';
import { each } from '../../entries.js';

const spinning = (prefix: string, type: string): string => `
${each('lock unlock lock_bh unlock_bh lock_irq unlock_irq', `void ${prefix}_@(${type} *);`)}
#define ${prefix}_lock_irqsave(lock, flags) ((void)((flags) = __k_${prefix}_lock_irqsave((${type} *)(lock))))
void ${prefix}_unlock_irqrestore(${type} *, unsigned long);`;

export const LOCKS = String.raw`
typedef struct spinlock { int __opaque; } spinlock_t, raw_spinlock_t;
void spin_lock_init(spinlock_t *);
#define __SPIN_LOCK_UNLOCKED(name) __constructed(spin_lock_init)
#define DEFINE_SPINLOCK(name) spinlock_t name = __constructed(spin_lock_init)
#define DEFINE_RAW_SPINLOCK DEFINE_SPINLOCK
${spinning('spin', 'spinlock_t')}
${each('trylock trylock_bh trylock_irq is_locked', 'int spin_@(spinlock_t *);')}
#define spin_trylock_irqsave(lock, flags) (local_irq_save(flags), spin_trylock(lock) || (local_irq_restore(flags), 0))
#define spin_lock_nested(lock, depth) spin_lock(lock)
#define assert_spin_locked(lock) BUG_ON(!spin_is_locked(lock))
${each(
  'lock_init lock unlock lock_bh unlock_bh lock_irq unlock_irq lock_irqsave unlock_irqrestore trylock',
  '#define raw_spin_@ spin_@',
)}

typedef struct { long __opaque; } rwlock_t;
void rwlock_init(rwlock_t *);
#define __RW_LOCK_UNLOCKED(name) __constructed(rwlock_init)
#define DEFINE_RWLOCK(name) rwlock_t name = __constructed(rwlock_init)
${spinning('read', 'rwlock_t')}
${spinning('write', 'rwlock_t')}

struct mutex { long __opaque[4]; };
${each('init lock unlock', 'void mutex_@(struct mutex *);')}
${each('lock_interruptible trylock is_locked', 'int mutex_@(struct mutex *);')}
#define mutex_lock_killable mutex_lock_interruptible
#define mutex_lock_nested(lock, depth) mutex_lock(lock)
void mutex_destroy(struct mutex *lock) {
  if (mutex_is_locked(lock)) __k_warn(__text("api-misuse"), __text("destroys a mutex that is locked"));
}
#define __MUTEX_INITIALIZER(name) __constructed(mutex_init)
#define DEFINE_MUTEX(name) struct mutex name = __constructed(mutex_init)

struct semaphore { long __opaque[3]; };
void sema_init(struct semaphore *, int);
${each('down up', 'void @(struct semaphore *);')}
${each('interruptible trylock', 'int down_@(struct semaphore *);')}
int down_timeout(struct semaphore *, __delay);
#define down_killable down_interruptible
#define __SEMAPHORE_INITIALIZER(name, count) __constructed(sema_init, count)
#define DEFINE_SEMAPHORE(name, ...) struct semaphore name = __constructed(sema_init, (1 __VA_OPT__(,) __VA_ARGS__))

struct completion { long __opaque[4]; };
${each('init_completion reinit_completion complete complete_all wait_for_completion', 'void @(struct completion *);')}
${each('try_wait_for_completion completion_done', 'bool @(struct completion *);')}
int wait_for_completion_interruptible(struct completion *);
unsigned long wait_for_completion_timeout(struct completion *, __delay);
long wait_for_completion_interruptible_timeout(struct completion *, __delay);
#define wait_for_completion_killable wait_for_completion_interruptible
#define wait_for_completion_killable_timeout wait_for_completion_interruptible_timeout
#define COMPLETION_INITIALIZER(name) __constructed(init_completion)
#define DECLARE_COMPLETION(name) struct completion name = __constructed(init_completion)
#define DECLARE_COMPLETION_ONSTACK DECLARE_COMPLETION

${each('preempt local_bh local_irq', 'void @_disable(void);\nvoid @_enable(void);')}
#define local_irq_save(flags) ((void)((flags) = __k_local_irq_save()))
void local_irq_restore(unsigned long);
// With no grace periods in the model, a reader is just a section that may not sleep.
void rcu_read_lock(void) { preempt_disable(); }
void rcu_read_unlock(void) { preempt_enable(); }
${each('preempt_count in_irq in_softirq in_interrupt in_atomic irqs_disabled get_cpu smp_processor_id', 'int @(void);')}
#define raw_smp_processor_id smp_processor_id
void put_cpu(void);

#define NR_CPUS ${MAX_CPUS}
${each(
  'online possible present',
  `#define num_@_cpus() ((unsigned)__k_cpus())
#define for_each_@_cpu(cpu) for ((cpu) = 0; (cpu) < __k_cpus(); (cpu)++)
#define cpu_@(cpu) ((unsigned)(cpu) < __k_cpus())`,
)}
#define nr_cpu_ids num_online_cpus()
#define DEFINE_PER_CPU(type, name) typeof(typeof(type)[NR_CPUS]) name
#define per_cpu(name, cpu) (name)[cpu]
#define per_cpu_ptr(pointer, cpu) (&(*(pointer))[cpu])
#define this_cpu_ptr(pointer) per_cpu_ptr(pointer, smp_processor_id())
#define get_cpu_var(name) (name)[get_cpu()]
#define put_cpu_var(name) put_cpu()
`;

export const NEW_LOCKS = each('in_hardirq in_serving_softirq in_task', 'int @(void);');

export const OLD_LOCKS = `
#define SPIN_LOCK_UNLOCKED __constructed(spin_lock_init)
#define RW_LOCK_UNLOCKED __constructed(rwlock_init)
#define DECLARE_MUTEX(name) DEFINE_SEMAPHORE(name)
#define init_MUTEX(semaphore) sema_init(semaphore, 1)
#define init_MUTEX_LOCKED(semaphore) sema_init(semaphore, 0)
#define INIT_COMPLETION(completion) reinit_completion(&(completion))
#define __get_cpu_var(name) (name)[smp_processor_id()]
`;
