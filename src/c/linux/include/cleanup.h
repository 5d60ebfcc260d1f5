/*
 * Locks and memory that are given back at the end of a scope.
 *
 * A class NAME is two functions or macros: class_NAME_constructor(...) gives a value, and
 * class_NAME_destructor(value) takes it back. A guard is a class whose value has a member `lock`,
 * which is NULL if the lock was not taken.
 */
#ifdef __LINUX_6_12

#define __at_exit(expression) __attribute__((at_exit(expression)))

#define DEFINE_FREE(name, type, release) \
  static void __free_##name(void *variable) { type _T = *(type *)variable; release; }
#define __free(name) __cleanup(__free_##name)
#define no_free_ptr(pointer) ({ __auto_type __kept = (pointer); (pointer) = NULL; __kept; })
#define return_ptr(pointer) return no_free_ptr(pointer)
#define retain_and_null_ptr(pointer) ((void)no_free_ptr(pointer))

void __free_kfree(void *variable) {
  void *memory = *(void **)variable;
  if (!IS_ERR_OR_NULL(memory)) kfree(memory);
}

void __free_kvfree(void *variable) {
  void *memory = *(void **)variable;
  if (!IS_ERR_OR_NULL(memory)) kvfree(memory);
}

void __free_kfree_sensitive(void *variable) { __free_kfree(variable); }

void __free_put_task(void *variable) {
  struct task_struct *task = *(void **)variable;
  if (task) put_task_struct(task);
}

#define CLASS(name, variable) \
  __auto_type variable __at_exit(class_##name##_destructor(variable)) = class_##name##_constructor

#define DEFINE_CLASS(name, type, release, value, ...) \
  typedef type class_##name##_t; \
  static void class_##name##_destructor(type _T) { release; } \
  static type class_##name##_constructor(__VA_ARGS__) { return value; }

#define EXTEND_CLASS(name, suffix, value, ...) \
  DEFINE_CLASS(name##suffix, class_##name##_t, class_##name##_destructor(_T), value, __VA_ARGS__)

#define DEFINE_GUARD(name, type, take, release) \
  typedef struct { type lock; } class_##name##_t; \
  static void class_##name##_destructor(class_##name##_t __guard) { \
    type _T = __guard.lock; \
    if (_T) { release; } \
  } \
  static class_##name##_t class_##name##_constructor(type _T) { \
    take; \
    return (class_##name##_t){ _T }; \
  }

#define __lock_type(name) typeof(((class_##name##_t *)0)->lock)
#define DEFINE_GUARD_COND(name, suffix, taken) \
  EXTEND_CLASS(name, suffix, ((class_##name##_t){ _T && (taken) ? _T : 0 }), __lock_type(name) _T)

// In these, _T points to a struct with the lock and any further members.
#define __filled(name, it, take) ({ class_##name##_t __guard = { it }, *_T = &__guard; take; __guard; })
#define __lock_guard(name, type, release, ...) \
  typedef struct { type *lock; __VA_ARGS__; } class_##name##_t; \
  static void class_##name##_destructor(class_##name##_t __guard) { \
    class_##name##_t *_T = &__guard; \
    if (_T->lock) { release; } \
  }

#define DEFINE_LOCK_GUARD_0(name, take, release, ...) \
  __lock_guard(name, void, release, __VA_ARGS__) \
  static class_##name##_t class_##name##_constructor(void) { return __filled(name, (void *)1, take); }

#define DEFINE_LOCK_GUARD_1(name, type, take, release, ...) \
  __lock_guard(name, type, release, __VA_ARGS__) \
  static class_##name##_t class_##name##_constructor(type *__it) { return __filled(name, __it, take); }

#define DEFINE_LOCK_GUARD_1_COND(name, suffix, taken) \
  EXTEND_CLASS(name, suffix, __filled(name, __it, if (__it && !(taken)) _T->lock = NULL), \
               __lock_type(name) __it)

#define guard(name) CLASS(name, __UNIQUE_ID(guard))

// The outer loop only declares the flag, so `break` and `continue` both end the statement.
#define __scoped(name, variable, condition, ...) \
  for (int __one_turn = 0; !__one_turn; __one_turn = 1) \
    for (CLASS(name, variable)(__VA_ARGS__); !__one_turn && (condition); __one_turn = 1)

#define scoped_guard(name, ...) __scoped(name, scope, scope.lock, __VA_ARGS__)
#define scoped_cond_guard(name, failure, ...) \
  __scoped(name, scope, 1, __VA_ARGS__) if (!scope.lock) { failure; } else
#define scoped_class(name, variable, ...) __scoped(name, variable, 1, __VA_ARGS__)

// The kernel's own guards. Their values stay in registers, so they add no steps.
struct __guard { void *lock; unsigned long flags; };
#define __guarding(type, it, take) \
  ({ type *__it = (it); unsigned long __flags = 0; (struct __guard){ (take) ? __it : NULL, __flags }; })
#define __locked(type, it, take) __guarding(type, it, (take(__it), 1))
#define __tried(type, it, take) __guarding(type, it, take(__it))
#define __saved(type, it, take) __guarding(type, it, (take(__it, __flags), 1))
#define __tried_saving(type, it, take) __guarding(type, it, take(__it, __flags))
#define __entered(enter) __guarding(void, (void *)1, (enter, 1))
#define __unlock(guard, release) (guard.lock ? release(guard.lock) : (void)0)
#define __restore(guard, release) (guard.lock ? release(guard.lock, guard.flags) : (void)0)

// Mutexes.
#define class_mutex_constructor(it) __locked(struct mutex, it, mutex_lock)
#define class_mutex_destructor(guard) __unlock(guard, mutex_unlock)
#define class_mutex_try_constructor(it) __tried(struct mutex, it, mutex_trylock)
#define class_mutex_try_destructor(guard) __unlock(guard, mutex_unlock)
#define class_mutex_intr_constructor(it) __tried(struct mutex, it, !mutex_lock_interruptible)
#define class_mutex_intr_destructor(guard) __unlock(guard, mutex_unlock)

// Spinlocks.
#define class_spinlock_constructor(it) __locked(spinlock_t, it, spin_lock)
#define class_spinlock_destructor(guard) __unlock(guard, spin_unlock)
#define class_spinlock_try_constructor(it) __tried(spinlock_t, it, spin_trylock)
#define class_spinlock_try_destructor(guard) __unlock(guard, spin_unlock)
#define class_spinlock_bh_constructor(it) __locked(spinlock_t, it, spin_lock_bh)
#define class_spinlock_bh_destructor(guard) __unlock(guard, spin_unlock_bh)
#define class_spinlock_bh_try_constructor(it) __tried(spinlock_t, it, spin_trylock_bh)
#define class_spinlock_bh_try_destructor(guard) __unlock(guard, spin_unlock_bh)
#define class_spinlock_irq_constructor(it) __locked(spinlock_t, it, spin_lock_irq)
#define class_spinlock_irq_destructor(guard) __unlock(guard, spin_unlock_irq)
#define class_spinlock_irq_try_constructor(it) __tried(spinlock_t, it, spin_trylock_irq)
#define class_spinlock_irq_try_destructor(guard) __unlock(guard, spin_unlock_irq)
#define class_spinlock_irqsave_constructor(it) __saved(spinlock_t, it, spin_lock_irqsave)
#define class_spinlock_irqsave_destructor(guard) __restore(guard, spin_unlock_irqrestore)
#define class_spinlock_irqsave_try_constructor(it) __tried_saving(spinlock_t, it, spin_trylock_irqsave)
#define class_spinlock_irqsave_try_destructor(guard) __restore(guard, spin_unlock_irqrestore)

#define class_raw_spinlock_constructor(it) __locked(raw_spinlock_t, it, raw_spin_lock)
#define class_raw_spinlock_destructor(guard) __unlock(guard, raw_spin_unlock)
#define class_raw_spinlock_bh_constructor(it) __locked(raw_spinlock_t, it, raw_spin_lock_bh)
#define class_raw_spinlock_bh_destructor(guard) __unlock(guard, raw_spin_unlock_bh)
#define class_raw_spinlock_irq_constructor(it) __locked(raw_spinlock_t, it, raw_spin_lock_irq)
#define class_raw_spinlock_irq_destructor(guard) __unlock(guard, raw_spin_unlock_irq)
#define class_raw_spinlock_irqsave_constructor(it) __saved(raw_spinlock_t, it, raw_spin_lock_irqsave)
#define class_raw_spinlock_irqsave_destructor(guard) __restore(guard, raw_spin_unlock_irqrestore)
#define class_raw_spinlock_try_constructor(it) __tried(raw_spinlock_t, it, raw_spin_trylock)
#define class_raw_spinlock_try_destructor(guard) __unlock(guard, raw_spin_unlock)

// Reader-writer locks.
#define class_read_lock_constructor(it) __locked(rwlock_t, it, read_lock)
#define class_read_lock_destructor(guard) __unlock(guard, read_unlock)
#define class_read_lock_irq_constructor(it) __locked(rwlock_t, it, read_lock_irq)
#define class_read_lock_irq_destructor(guard) __unlock(guard, read_unlock_irq)
#define class_read_lock_irqsave_constructor(it) __saved(rwlock_t, it, read_lock_irqsave)
#define class_read_lock_irqsave_destructor(guard) __restore(guard, read_unlock_irqrestore)
#define class_write_lock_constructor(it) __locked(rwlock_t, it, write_lock)
#define class_write_lock_destructor(guard) __unlock(guard, write_unlock)
#define class_write_lock_irq_constructor(it) __locked(rwlock_t, it, write_lock_irq)
#define class_write_lock_irq_destructor(guard) __unlock(guard, write_unlock_irq)
#define class_write_lock_irqsave_constructor(it) __saved(rwlock_t, it, write_lock_irqsave)
#define class_write_lock_irqsave_destructor(guard) __restore(guard, write_unlock_irqrestore)

// Masking.
#define class_irq_constructor() __entered(local_irq_disable())
#define class_irq_destructor(guard) local_irq_enable()
#define class_irqsave_constructor() __entered(local_irq_save(__flags))
#define class_irqsave_destructor(guard) local_irq_restore(guard.flags)
#define class_preempt_constructor() __entered(preempt_disable())
#define class_preempt_destructor(guard) preempt_enable()
#define class_disable_irq_constructor(line) __guarding(const void, line, (disable_irq(*(int *)__it), 1))
#define class_disable_irq_destructor(guard) enable_irq(*(int *)guard.lock)

// RCU and reader-writer semaphores.
#define class_rcu_constructor() __entered(rcu_read_lock())
#define class_rcu_destructor(guard) rcu_read_unlock()
#define class_srcu_constructor(it) \
  __guarding(struct srcu_struct, it, (__flags = srcu_read_lock(__it), 1))
#define class_srcu_destructor(guard) __restore(guard, srcu_read_unlock)
#define class_rwsem_read_constructor(it) __locked(struct rw_semaphore, it, down_read)
#define class_rwsem_read_destructor(guard) __unlock(guard, up_read)
#define class_rwsem_read_try_constructor(it) __tried(struct rw_semaphore, it, down_read_trylock)
#define class_rwsem_read_try_destructor(guard) __unlock(guard, up_read)
#define class_rwsem_read_intr_constructor(it) __tried(struct rw_semaphore, it, !down_read_interruptible)
#define class_rwsem_read_intr_destructor(guard) __unlock(guard, up_read)
#define class_rwsem_write_constructor(it) __locked(struct rw_semaphore, it, down_write)
#define class_rwsem_write_destructor(guard) __unlock(guard, up_write)
#define class_rwsem_write_try_constructor(it) __tried(struct rw_semaphore, it, down_write_trylock)
#define class_rwsem_write_try_destructor(guard) __unlock(guard, up_write)

#endif
