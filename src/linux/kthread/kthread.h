/* Kernel threads. */

typedef int (*__thread_function)(void *);
#define __thread_call(call, function, data, ...) \
  ((struct task_struct *)__k_##call((__thread_function)(function), (void *)(data), __VA_ARGS__))
#define kthread_create(function, data, ...) \
  __thread_call(kthread_create, function, data, __format(__VA_ARGS__))
#define kthread_run(function, data, ...) \
  __thread_call(kthread_run, function, data, __format(__VA_ARGS__))
#define kthread_create_on_node(function, data, node, ...) kthread_create(function, data, __VA_ARGS__)
void kthread_bind(struct task_struct *, unsigned);
bool kthread_should_stop(void);
int kthread_stop(struct task_struct *);

#ifdef __LINUX_6_12

#define kthread_run_on_cpu(function, data, cpu, format) \
  __thread_call(kthread_run_on_cpu, function, data, (unsigned)(cpu), (__value)(format))

int kthread_stop_put(struct task_struct *task) {
  int result = kthread_stop(task);
  put_task_struct(task);
  return result;
}

bool kthread_freezable_should_stop(bool *was_frozen) {
  bool frozen = try_to_freeze();
  if (was_frozen) *was_frozen = frozen;
  return kthread_should_stop();
}

void kthread_exit(long);
void kthread_complete_and_exit(struct completion *, long);

// Their names until 5.17.
void do_exit(long result) { kthread_exit(result); }

void complete_and_exit(struct completion *done, long result) {
  kthread_complete_and_exit(done, result);
}

#endif

#ifdef __LINUX_2_6_31
void do_exit(long);
void complete_and_exit(struct completion *, long);
#endif
