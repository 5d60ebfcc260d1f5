/* Completions. */

struct completion { long __opaque[4]; };
void init_completion(struct completion *);
void reinit_completion(struct completion *);
void complete(struct completion *);
void complete_all(struct completion *);
void wait_for_completion(struct completion *);
bool try_wait_for_completion(struct completion *);
bool completion_done(struct completion *);
int wait_for_completion_interruptible(struct completion *);
int wait_for_completion_killable(struct completion *);
unsigned long wait_for_completion_timeout(struct completion *, long);
long wait_for_completion_interruptible_timeout(struct completion *, long);
long wait_for_completion_killable_timeout(struct completion *, long);
#define wait_for_completion_io wait_for_completion
#define wait_for_completion_io_timeout wait_for_completion_timeout
#define COMPLETION_INITIALIZER(name) __constructed(init_completion)
#define DECLARE_COMPLETION(name) struct completion name = __constructed(init_completion)
#define DECLARE_COMPLETION_ONSTACK DECLARE_COMPLETION

#ifdef __LINUX_2_6_31
#define INIT_COMPLETION(completion) reinit_completion(&(completion))
#endif
