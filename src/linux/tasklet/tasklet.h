/* Tasklets. */

struct tasklet_struct {
  long __opaque[3];
  union {
    void (*func)(unsigned long);
    void (*callback)(struct tasklet_struct *);
  };
  unsigned long data;
};

// The kernel's own copies of the fields are kept up only for a driver that could look at them.
void __tasklet_fields(struct tasklet_struct *tasklet, void *function, unsigned long data,
                      bool takes_data) {
  if (!__mentioned(".func") && !__mentioned(".callback") && !__mentioned(".data")) return;
  WRITE_ONCE(tasklet->func, function);
  WRITE_ONCE(tasklet->data, data);
  __k_bind_fields(__text("tasklet"), tasklet, &tasklet->func, takes_data ? &tasklet->data : NULL);
}

void __tasklet_init(struct tasklet_struct *tasklet, void (*function)(unsigned long),
                    unsigned long data) {
  __k_tasklet_init(tasklet, function, data);
  __tasklet_fields(tasklet, function, data, true);
}

#define tasklet_init(tasklet, function, data) \
  __tasklet_init(tasklet, (void (*)(unsigned long))(function), (unsigned long)(data))

void __tasklet_declared(struct tasklet_struct *tasklet, void (*function)(unsigned long),
                        unsigned long data, int count) {
  __k_tasklet_init(tasklet, function, data, count);
  __tasklet_fields(tasklet, function, data, true);
}

void tasklet_schedule(struct tasklet_struct *);
void tasklet_hi_schedule(struct tasklet_struct *);
void tasklet_disable(struct tasklet_struct *);
void tasklet_disable_nosync(struct tasklet_struct *);
void tasklet_enable(struct tasklet_struct *);
void tasklet_kill(struct tasklet_struct *);

#ifdef __LINUX_6_12

void tasklet_setup(struct tasklet_struct *tasklet, void (*function)(struct tasklet_struct *)) {
  __k_tasklet_setup(tasklet, function);
  __tasklet_fields(tasklet, function, 0, false);
}

void __tasklet_declared_new(struct tasklet_struct *tasklet,
                            void (*function)(struct tasklet_struct *), int count) {
  __k_tasklet_setup(tasklet, function, count);
  __tasklet_fields(tasklet, function, 0, false);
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
