/* Tasklets. */

struct tasklet_struct { long __opaque[5]; };

#define tasklet_init(tasklet, function, data) \
  ((void)__k_tasklet_init((struct tasklet_struct *)(tasklet), (void (*)(unsigned long))(function), \
                          (unsigned long)(data)))

void __tasklet_declared(struct tasklet_struct *tasklet, void (*function)(unsigned long),
                        unsigned long data, int count) {
  __k_tasklet_init(tasklet, function, data, count);
}

void tasklet_schedule(struct tasklet_struct *);
void tasklet_hi_schedule(struct tasklet_struct *);
void tasklet_disable(struct tasklet_struct *);
void tasklet_disable_nosync(struct tasklet_struct *);
void tasklet_enable(struct tasklet_struct *);
void tasklet_kill(struct tasklet_struct *);

#ifdef __LINUX_6_12

#define tasklet_setup(tasklet, function) \
  ((void)__k_tasklet_setup((struct tasklet_struct *)(tasklet), \
                           (void (*)(struct tasklet_struct *))(function)))

void __tasklet_declared_new(struct tasklet_struct *tasklet,
                            void (*function)(struct tasklet_struct *), int count) {
  __k_tasklet_setup(tasklet, function, count);
}

#define DECLARE_TASKLET(name, function) \
  struct tasklet_struct name = __constructed(__tasklet_declared_new, function, 0)
#define DECLARE_TASKLET_DISABLED(name, function) \
  struct tasklet_struct name = __constructed(__tasklet_declared_new, function, 1)
#define DECLARE_TASKLET_OLD(name, function) \
  struct tasklet_struct name = __constructed(__tasklet_declared, function, 0, 0)
#define DECLARE_TASKLET_DISABLED_OLD(name, function) \
  struct tasklet_struct name = __constructed(__tasklet_declared, function, 0, 1)
#define from_tasklet(variable, tasklet, member) container_of(tasklet, typeof(*variable), member)
void tasklet_disable_in_atomic(struct tasklet_struct *);

#endif

#ifdef __LINUX_2_6_31
#define DECLARE_TASKLET(name, function, data) \
  struct tasklet_struct name = __constructed(__tasklet_declared, function, data, 0)
#define DECLARE_TASKLET_DISABLED(name, function, data) \
  struct tasklet_struct name = __constructed(__tasklet_declared, function, data, 1)
#endif
