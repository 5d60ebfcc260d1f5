/* Tasks, their states and the scheduler. */

struct task_struct { long __opaque; };
#define TASK_COMM_LEN 16
#define TASK_KILLABLE TASK_INTERRUPTIBLE
#define TASK_IDLE TASK_UNINTERRUPTIBLE
struct task_struct *get_current(void);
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

#define get_task_comm(to, task) strcpy(to, (task)->comm)

// Any number names one other process, which may not exist and may die at any time.
enum pid_type { PIDTYPE_PID, PIDTYPE_TGID };
struct pid { long __opaque; };
struct pid *find_vpid(pid_t number) { return (struct pid *)1; }
struct pid *find_get_pid(pid_t number) { return (struct pid *)1; }
void put_pid(struct pid *pid) {}

struct task_struct *pid_task(struct pid *pid, enum pid_type type) {
  return pid ? (void *)__k_find_other_task() : NULL;
}

struct task_struct *get_pid_task(struct pid *pid, enum pid_type type) {
  struct task_struct *task = pid_task(pid, type);
  return task ? get_task_struct(task) : NULL;
}

struct task_struct *get_task_struct(struct task_struct *);
void put_task_struct(struct task_struct *);
int wake_up_process(struct task_struct *);
int signal_pending(struct task_struct *task) { return __k_signal_pending(); }
#define fatal_signal_pending signal_pending

void set_current_state(long);
#define __set_current_state set_current_state
void schedule(void);
void might_sleep(void);
int cond_resched(void);
void yield(void) { __k_yield(); }
long schedule_timeout(__delay);
long schedule_timeout_interruptible(__delay);
long schedule_timeout_uninterruptible(__delay);
#define schedule_timeout_killable schedule_timeout_interruptible

#ifdef __LINUX_6_12
#define TASK_DEAD 128
#endif

#ifdef __LINUX_2_6_31
#define TASK_DEAD 64
#endif
