import { linuxMachines } from '../../machines/linux/index.js';
import { checkLeaks } from '../engine/module.js';
import type { CpuNaming, Platform } from '../engine/program.js';
import { HZ } from './constants.js';
import { hint } from './hints.js';
import { boot } from './load.js';

const CPU_NAMING: CpuNaming = {
  fields: ['cpu', 'base', 'affinity'],
  perCpu:
    /^(cpu:|ksoftirqd:|softirq:\w+\/|softirqs\/|pool:|pool:bh\/|softirq\/|irq\d+\/|kworker\/)(\d+)((?::\d+)?H?)$/,
  perThread:
    /^(task:|kthread:|worker:|memory:task\(|the task of )(.*?)(\)| is never freed|)(#\d+)?$/s,
  blindCalls: new RegExp(
    `^(?!.*_on$)(${[
      'read|write|local|assert|warn|choose|random|printk|jiffies|mem(set|cpy)|k[mzc]alloc|kfree',
      '(atomic|kref|list|INIT|spin|read|write|mutex|down|tasklet|timer|local|preempt|in).*',
      '(mod|add|del|try_to_del)_timer.*|.*_(delayed_)?work(_sync|queue)?|.*_irq(_nosync)?',
      'up|sema_init|.*complet.*|.*_wait(_exclusive)?|wake_up(_all|_interruptible)*',
      '[mun]delay|[ms]sleep|usleep_range|schedule(_timeout.*)?|cond_resched|cpu_relax',
      'set_current_state|might_sleep|kthread_(should_stop|exit)|open|close',
    ].join('|')})$`,
  ),
  loader: 'insmod',
};

export const linuxPlatform: Platform = {
  machines: linuxMachines,
  boot,
  conclude: checkLeaks,
  ticksPerSecond: HZ,
  hint,
  // 2.6.31 flushes the CPUs' lists in turn.
  cpuNaming: ({ kernel }) => (kernel === '6.12' ? CPU_NAMING : undefined),
};
