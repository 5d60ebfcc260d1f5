/* Signals. */

#define SIGQUIT 3
#define SIGILL 4
#define SIGTRAP 5
#define SIGABRT 6
#define SIGBUS 7
#define SIGFPE 8
#define SIGSEGV 11
#define SIGUSR2 12
#define SIGPIPE 13
#define SIGALRM 14
#define SIGCHLD 17
#define SIGCONT 18
#define SIGSTOP 19
#define SIGTSTP 20
#define SIGTTIN 21
#define SIGTTOU 22
#define SIGURG 23
#define SIGXCPU 24
#define SIGXFSZ 25
#define SIGVTALRM 26
#define SIGPROF 27
#define SIGWINCH 28
#define SIGIO 29
#define SIGPOLL 29
#define SIGPWR 30
#define SIGSYS 31
#define SIGRTMIN 32
#define SIGRTMAX 64

#define SI_USER 0
#define SI_KERNEL 128
#define SI_QUEUE (-1)
#define SEND_SIG_NOINFO ((void *)0)
#define SEND_SIG_PRIV ((void *)1)

typedef struct kernel_siginfo {
  int si_signo, si_errno, si_code, si_pid, si_uid;
  union { int si_int; void *si_ptr; };
} kernel_siginfo_t;

typedef struct siginfo {
  int si_signo, si_errno, si_code, si_pid, si_uid;
  union { int si_int; void *si_ptr; };
} siginfo_t;

#define clear_siginfo(info) ((void)memset(info, 0, sizeof(*(info))))

#define __is_other_task(task) (__KEEPS_TASKS && (task) != current)

int signal_pending(struct task_struct *task) {
  return __is_other_task(task) ? __k_task_has_signal(task, (bool)false) : __k_signal_pending();
}

int fatal_signal_pending(struct task_struct *task) {
  return __is_other_task(task) ? __k_task_has_signal(task, (bool)true) : __k_fatal_signal_pending();
}

void allow_signal(int);
void disallow_signal(int);
void flush_signals(struct task_struct *);
int send_sig(int signal, struct task_struct *task, int from_kernel) { return __k_send_sig(signal, task); }

int send_sig_info(int signal, void *info, struct task_struct *task) {
  if (info != SEND_SIG_NOINFO && info != SEND_SIG_PRIV) __k_read_range(info, sizeof(siginfo_t));
  return __k_send_sig(signal, task);
}

int kill_pid(struct pid *pid, int signal, int from_kernel) {
  return pid_task(pid, PIDTYPE_PID) ? 0 : -ESRCH;
}
