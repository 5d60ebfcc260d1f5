/* Sleepable RCU. */

#ifdef __LINUX_6_12

struct srcu_struct { long __opaque[4]; };

void __srcu_defined(struct srcu_struct *srcu) { __k_define_srcu(srcu); }
#define DEFINE_SRCU(name) struct srcu_struct name = __constructed(__srcu_defined)
#define DEFINE_STATIC_SRCU(name) static DEFINE_SRCU(name)
int init_srcu_struct(struct srcu_struct *);
void cleanup_srcu_struct(struct srcu_struct *);

int srcu_read_lock(struct srcu_struct *);
void srcu_read_unlock(struct srcu_struct *, int);
int srcu_read_lock_held(const struct srcu_struct *);
#define srcu_dereference(pointer, srcu) \
  __rcu_read(pointer, srcu_read_lock_held(srcu), "srcu_dereference")
#define srcu_dereference_check(pointer, srcu, condition) \
  __rcu_read(pointer, (condition) || srcu_read_lock_held(srcu), "srcu_dereference_check")

void synchronize_srcu(struct srcu_struct *);
#define synchronize_srcu_expedited synchronize_srcu
void call_srcu(struct srcu_struct *, struct rcu_head *, rcu_callback_t);
void srcu_barrier(struct srcu_struct *);

#endif
