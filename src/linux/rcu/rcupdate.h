/* RCU: readers, pointers, grace periods and callbacks. */

struct rcu_head { long __opaque[2]; };
typedef void (*rcu_callback_t)(struct rcu_head *);

void rcu_read_lock(void);
void rcu_read_unlock(void);
void rcu_read_lock_bh(void) { local_bh_disable(); }
void rcu_read_unlock_bh(void) { local_bh_enable(); }
void rcu_read_lock_sched(void) { preempt_disable(); }
void rcu_read_unlock_sched(void) { preempt_enable(); }

// A grace period waits for every kind of reader, so the kinds are not told apart.
int rcu_read_lock_any_held(void);
#define rcu_read_lock_held rcu_read_lock_any_held
#define rcu_read_lock_bh_held rcu_read_lock_any_held
#define rcu_read_lock_sched_held rcu_read_lock_any_held

#define __rcu_read(pointer, allowed, name) \
  ((allowed) ? (void)0 : (void)__k_rcu_lockdep_warn(__text(name)), READ_ONCE(pointer))

#define rcu_dereference(pointer) __rcu_read(pointer, rcu_read_lock_any_held(), "rcu_dereference")
#define rcu_dereference_bh rcu_dereference
#define rcu_dereference_sched rcu_dereference
#define rcu_dereference_check(pointer, condition) \
  __rcu_read(pointer, (condition) || rcu_read_lock_any_held(), "rcu_dereference_check")
#define rcu_dereference_bh_check rcu_dereference_check
#define rcu_dereference_raw(pointer) READ_ONCE(pointer)
#define rcu_access_pointer(pointer) READ_ONCE(pointer)
#define rcu_pointer_handoff(pointer) (pointer)
#define unrcu_pointer(pointer) (pointer)

// The read is plain, so it races with any updater that the condition fails to keep out.
#define rcu_dereference_protected(pointer, condition) \
  ((condition) ? (void)0 : __rcu_unprotected(), (pointer))

void __rcu_unprotected(void) {
  __k_warn(__text("api-misuse"), __text("uses an RCU pointer as its updater, without the lock that it names"));
}

#define rcu_assign_pointer(pointer, value) WRITE_ONCE(pointer, value)
#define RCU_INIT_POINTER(pointer, value) WRITE_ONCE(pointer, value)
#define RCU_INITIALIZER(value) (value)
#define RCU_POINTER_INITIALIZER(member, value) .member = (value)

#define rcu_replace_pointer(pointer, value, condition) \
  ({ \
    typeof(pointer) __old = rcu_dereference_protected(pointer, condition); \
    rcu_assign_pointer(pointer, value); \
    __old; \
  })

#define RCU_LOCKDEP_WARN(condition, text) ((void)WARN_ON(condition))

void synchronize_rcu(void);
#define synchronize_rcu_expedited synchronize_rcu
void call_rcu(struct rcu_head *, rcu_callback_t);
void rcu_barrier(void);

void init_rcu_head(struct rcu_head *);
#define init_rcu_head_on_stack init_rcu_head
#define destroy_rcu_head(head) ((void)(head))
#define destroy_rcu_head_on_stack destroy_rcu_head

#ifdef __LINUX_6_12
#define call_rcu_hurry call_rcu
#define kfree_rcu(pointer, member) \
  ((void)__k_kfree_rcu((void *)(pointer), offsetof(typeof(*(pointer)), member)))
#define kvfree_rcu kfree_rcu
#define kfree_rcu_mightsleep(pointer) \
  ((void)__k_might_sleep(__text("kfree_rcu_mightsleep")), (void)__k_kfree_rcu((void *)(pointer), 0))
#define kvfree_rcu_mightsleep kfree_rcu_mightsleep
void kvfree_rcu_barrier(void);
#endif

#ifdef __LINUX_2_6_31
#define synchronize_sched synchronize_rcu
#define INIT_RCU_HEAD init_rcu_head
#endif
