/* Tasks, their states and the scheduler. */

struct task_struct { long __opaque; };
#define TASK_COMM_LEN 16
#define TASK_NORMAL (TASK_INTERRUPTIBLE | TASK_UNINTERRUPTIBLE)
#define TASK_IDLE TASK_UNINTERRUPTIBLE
#define TASK_FREEZABLE 0

// The end of a process is followed only for a driver that could keep a pointer to its task.
#define __KEEPS_TASKS \
  (__mentioned("task_struct") || __mentioned("wake_up_process") || __mentioned("send_sig") || \
   __mentioned("send_sig_info") || __mentioned("get_task_struct"))

struct task_struct *get_current(void) {
  return (void *)(__KEEPS_TASKS ? __k_get_current() : __k_get_current((bool)true));
}

#define current get_current()
#define __task_fact(task, name) __ask("item", __ask("task_info", task), __text(name))
pid_t task_pid_nr(const struct task_struct *task) { return __task_fact(task, "pid"); }
pid_t __member_task_struct_pid(struct task_struct *task) { return task_pid_nr(task); }
pid_t __member_task_struct_tgid(struct task_struct *task) { return task_pid_nr(task); }

char *__member_task_struct_comm(struct task_struct *task) {
  return (char *)__k_string_of(__task_fact(task, "comm"));
}

long __member_task_struct_state(struct task_struct *task) {
  return __k_task_is_dead(task) ? TASK_DEAD : TASK_RUNNING;
}

long __member_task_struct___state(struct task_struct *task) {
  return __k_task_is_dead(task) ? TASK_DEAD : TASK_RUNNING;
}

int __member_task_struct_exit_state(struct task_struct *task) {
  return __k_task_is_dead(task) ? EXIT_DEAD : 0;
}

#define task_tgid_nr task_pid_nr
#define task_pid_vnr task_pid_nr
#define task_tgid_vnr task_pid_nr
#define get_task_comm(to, task) strcpy(to, (task)->comm)

#define PF_IDLE 0x2
#define PF_EXITING 0x4
#define PF_WQ_WORKER 0x20
#define PF_KTHREAD 0x200000
#define __task_is(kind, name) ((bool)__ask("item", kind, __text(name)))

unsigned __member_task_struct_flags(struct task_struct *task) {
  __value kind = __ask("task_kind", task);
  if (__task_is(kind, "process")) return __k_task_is_dead(task) ? PF_EXITING : 0;
  return PF_KTHREAD | __task_is(kind, "worker") * PF_WQ_WORKER | __task_is(kind, "idle") * PF_IDLE;
}

// One address space stands for those of all processes. A kernel thread has none of its own.
struct mm_struct { long __opaque; };
long __user_mm;

struct mm_struct *__member_task_struct_mm(struct task_struct *task) {
  return __member_task_struct_flags(task) ? NULL : (void *)&__user_mm;
}

struct mm_struct *__member_task_struct_active_mm(struct task_struct *task) {
  task_pid_nr(task);
  return (void *)&__user_mm;
}

#define is_idle_task(task) (((task)->flags & PF_IDLE) != 0)

// Every order of the tasks is tried, so a priority changes nothing.
#define MIN_NICE (-20)
#define MAX_NICE 19
void set_user_nice(struct task_struct *task, long nice) { task_pid_nr(task); }
void sched_set_normal(struct task_struct *task, int nice) { task_pid_nr(task); }
void sched_set_fifo(struct task_struct *task) { task_pid_nr(task); }
void sched_set_fifo_low(struct task_struct *task) { task_pid_nr(task); }

// Any number names one other process, which may not exist and may exit at any time.
enum pid_type { PIDTYPE_PID, PIDTYPE_TGID };
struct pid { long __opaque; };
struct pid __uncounted_pid;
struct pid *find_vpid(pid_t number) { return &__uncounted_pid; }
struct pid *find_get_pid(pid_t number) { return (void *)__k_get_pid(); }
void put_pid(struct pid *pid) { kfree(pid); }

struct task_struct *pid_task(struct pid *pid, enum pid_type type) {
  if (!pid) return NULL;
  if (pid != &__uncounted_pid) READ_ONCE(pid->__opaque);
  return (void *)__k_find_other_task();
}

struct task_struct *get_pid_task(struct pid *pid, enum pid_type type) {
  preempt_disable();
  struct task_struct *task = pid_task(pid, type);
  if (task) get_task_struct(task);
  preempt_enable();
  return task;
}

struct task_struct *get_task_struct(struct task_struct *);
void put_task_struct(struct task_struct *);
int wake_up_process(struct task_struct *);

// A process that sleeps by hand is told of the wake-ups that it is too late for.
#define __SLEEPS_BY_HAND \
  (__mentioned("finish_wait") || __mentioned("add_wait_queue") || \
   __mentioned("add_wait_queue_exclusive") || __mentioned("interruptible_sleep_on"))

void set_current_state(long);
#define __set_current_state set_current_state

void __schedule(bool in_loop) {
  if (in_loop) __k_schedule(__text("in a loop"));
  else __k_schedule(__text("once"));
}

// With arguments, it is a member of the driver's that has the same name.
#define schedule(...) __second_of(__VA_OPT__(, schedule(__VA_ARGS__),), __schedule(__in_loop()))
#define io_schedule schedule
void might_sleep(void);
#define might_sleep_if(test) ((test) ? might_sleep() : (void)0)
int cond_resched(void);
bool need_resched(void);
void yield(void) { __k_yield(); }

long __schedule_timeout(long timeout, bool in_loop) {
  if (timeout != MAX_SCHEDULE_TIMEOUT) return __k_schedule_timeout(timeout);
  __schedule(in_loop);
  return timeout;
}

#define schedule_timeout(timeout) __schedule_timeout(timeout, __in_loop())
long schedule_timeout_interruptible(long);
long schedule_timeout_killable(long);
long schedule_timeout_uninterruptible(long);
#define schedule_timeout_idle schedule_timeout_uninterruptible

#define __never_suspended() (__k_assume(__text("the system is never suspended")), false)
bool set_freezable(void) { return try_to_freeze(); }
bool freezing(struct task_struct *task) { return __never_suspended(); }

bool try_to_freeze(void) {
  __k_might_sleep(__text("try_to_freeze"));
  return __never_suspended();
}

#ifdef __LINUX_6_12
#define TASK_DEAD 128
#define EXIT_DEAD 16
#define EXIT_ZOMBIE 32
#endif

#ifdef __LINUX_2_6_31
#define TASK_DEAD 64
#define EXIT_DEAD 32
#define EXIT_ZOMBIE 16
#endif
