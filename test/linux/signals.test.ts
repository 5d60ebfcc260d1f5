/** Which waits of a C driver's default process are hangs, and what signals do. */
import { describe, expect, test } from 'vitest';
import { checked, kindsIn, type Parts } from '../c/modules.js';

/** A device whose `read` runs `body`, one call at a time, beside a work item that runs `event`. */
const reader = (body: string, event: string, top = ''): Parts => ({
  top: `DECLARE_WAIT_QUEUE_HEAD(queue); DECLARE_COMPLETION(done); DEFINE_MUTEX(turn); int ready; ${top}
    void handle(struct work_struct *w) { ${event} }
    DECLARE_WORK(work, handle);
    int serve(void) { DEFINE_WAIT(entry); ${body} return 0; }
    ssize_t get(struct file *f, char *to, size_t size, loff_t *at) {
      if (!mutex_trylock(&turn)) return -EBUSY;
      int result = serve();
      mutex_unlock(&turn);
      return result;
    }
    struct file_operations operations = { .owner = THIS_MODULE, .read = get };
    struct miscdevice misc = { .fops = &operations };`,
  init: 'misc_register(&misc);',
  exit: 'misc_deregister(&misc); flush_work(&work);',
});

const START = 'schedule_work(&work);';
const PREPARE = 'prepare_to_wait(&queue, &entry, TASK_INTERRUPTIBLE);';
const FINISH = 'finish_wait(&queue, &entry);';
const ONCE = `${PREPARE} if (!READ_ONCE(ready)) schedule(); ${FINISH}`;
const LOOP = `while (!READ_ONCE(ready)) { ${ONCE} if (signal_pending(current)) return -EINTR; }`;
const LATE = `while (!READ_ONCE(ready)) {
  ${PREPARE} schedule(); ${FINISH} if (signal_pending(current)) return -EINTR; }`;
const SET = 'WRITE_ONCE(ready, 1);';
const WAKE = 'wake_up(&queue);';

describe('a process that is left asleep', () => {
  test.each([
    ['waits once for an event that never comes', ONCE, '', 'verified'],
    ['loops for an event that never comes', START + LOOP, WAKE, 'verified'],
    ['loops, and is woken', START + LOOP, SET + WAKE, 'verified'],
    ['loops, and nobody calls wake_up', START + LOOP, SET, 'deadlock'],
    ['loops, and is woken too soon', START + LOOP, WAKE + SET, 'deadlock'],
    ['tests before it prepares', START + LATE, SET + WAKE, 'deadlock'],
    [
      'wipes out its completion',
      `${START} reinit_completion(&done); wait_for_completion_interruptible(&done);`,
      'complete(&done);',
      'deadlock',
    ],
    [
      'resets its completion first',
      `reinit_completion(&done); ${START} wait_for_completion_interruptible(&done);`,
      'complete(&done);',
      'verified',
    ],
    ['waits to be killed', 'wait_event_killable(queue, READ_ONCE(ready));', '', 'verified'],
    [
      'is killable, and only the interruptible are woken',
      `${START} wait_event_killable(queue, READ_ONCE(ready));`,
      `${SET} wake_up_interruptible(&queue);`,
      'deadlock',
    ],
  ])('%s', async (_, body, event, kind) =>
    expect(await kindsIn(reader(body, event))).toEqual([kind]),
  );

  test('has its lost wake-up found with signals too', async () => {
    const driver = reader(`${START} wait_event_interruptible(queue, READ_ONCE(ready));`, SET);
    expect(await kindsIn(driver, { signals: true })).toEqual(['deadlock']);
  });

  test('gets no signal while a slow timer is still to bring its event', async () => {
    const top = `int left;
      void ring(struct timer_list *t) { if (--left) mod_timer(t, jiffies + 1); else complete(&done); }
      DEFINE_TIMER(bell, ring);`;
    const body = `left = 12; mod_timer(&bell, jiffies + 1);
      WARN_ON(wait_for_completion_interruptible(&done)); del_timer_sync(&bell);`;
    expect(await kindsIn(reader(body, '', top))).toEqual(['verified']);
  });

  test('is not freed from a semaphore that serves as a lock', async () => {
    const driver = reader('down_interruptible(&lock);', '', 'DEFINE_SEMAPHORE(lock, 1);');
    expect(await kindsIn(driver)).toEqual(['deadlock']);
  });
});

describe('signals', () => {
  const options = async (parts: Parts) =>
    (await checked(parts)).notTried.map(({ option }) => option);

  test('are listed as not tried only where one could end a wait', async () => {
    expect(await options(reader(START + LOOP, SET + WAKE))).toContain('--signals');
    expect(await options(reader('msleep(1);', ''))).not.toContain('--signals');
  });

  const thread = (body: string, exit = ''): Parts => ({
    top: `struct task_struct *task; DECLARE_COMPLETION(up); DECLARE_COMPLETION(never);
      DECLARE_COMPLETION(over);
      int run(void *data) { ${body} kthread_complete_and_exit(&over, 0); }`,
    init: 'task = kthread_create(run, NULL, "run"); get_task_struct(task); wake_up_process(task);',
    exit: `wait_for_completion(&up); ${exit} wait_for_completion(&over); put_task_struct(task);`,
  });
  const BY_HAND = `for (;;) { set_current_state(TASK_INTERRUPTIBLE);
    if (signal_pending(current)) break; schedule(); } set_current_state(TASK_RUNNING);`;

  test.each([
    ['SIGTERM', 'SIGTERM', BY_HAND, 'verified'],
    ['SIGINT', 'SIGTERM', BY_HAND, 'deadlock'],
    ['SIGTERM', 'SIGTERM', 'wait_for_completion_interruptible(&never);', 'verified'],
    ['SIGTERM', 'SIGTERM', 'wait_for_completion_killable(&never);', 'deadlock'],
    ['SIGKILL', 'SIGKILL', 'wait_for_completion_killable(&never);', 'verified'],
    ['SIGTERM', 'SIGTERM', `flush_signals(current); ${BY_HAND}`, 'deadlock'],
  ])('a thread that allows %s is sent %s in %s', async (allowed, sent, wait, kind) => {
    const driver = thread(
      `allow_signal(${allowed}); complete(&up); ${wait}`,
      `send_sig(${sent}, task, 1);`,
    );
    expect(await kindsIn(driver)).toEqual([kind]);
  });

  test('reach a thread from outside only if it allows them, and with the option', async () => {
    const body = 'WARN_ON(signal_pending(current)); complete(&up);';
    expect(await kindsIn(thread(body), { signals: true })).toEqual(['verified']);
    const open = thread(`allow_signal(SIGINT); ${body}`);
    expect(await options(open)).toContain('--signals');
    expect(await kindsIn(open, { signals: true })).toEqual(['assertion']);
  });
});

describe('a wait entry', () => {
  const top = 'DECLARE_WAIT_QUEUE_HEAD(queue);';
  const ADD = 'add_wait_queue(&queue, &entry);';
  const REMOVE = 'remove_wait_queue(&queue, &entry);';

  test.each([
    [ADD + REMOVE, 'verified'],
    [ADD, 'active-object'],
    [ADD + ADD + REMOVE, 'api-misuse'],
    [ADD + REMOVE + REMOVE, 'api-misuse'],
  ])('%s', async (body, kind) => {
    const init = `DECLARE_WAITQUEUE(entry, current); ${body}`;
    expect(await kindsIn({ top, init })).toEqual([kind]);
  });

  test('remembers a wake-up for wait_woken, whose condition may sleep', async () => {
    const driver = {
      top: `${top} DEFINE_MUTEX(lock); int ready;
        int swap_ready(int set) { mutex_lock(&lock); int was = ready; ready |= set; mutex_unlock(&lock); return was; }
        void handle(struct work_struct *w) { swap_ready(1); wake_up(&queue); }
        DECLARE_WORK(work, handle);`,
      init: `DEFINE_WAIT_FUNC(entry, woken_wake_function); schedule_work(&work); ${ADD}
        while (!swap_ready(0)) wait_woken(&entry, TASK_UNINTERRUPTIBLE, MAX_SCHEDULE_TIMEOUT);
        ${REMOVE}`,
      exit: 'flush_work(&work);',
    };
    expect(await kindsIn(driver)).toEqual(['verified']);
  });
});
