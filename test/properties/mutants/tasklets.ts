import { forward } from 'bottomhalf/machines';
import { assign, emit } from 'xstate';
import { actions, always, driver, guards, isRunning, wiring } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'TASKLET-ONCE': {
    flaw: 'every request links the tasklet',
    driver: driver('local_bh_disable { tasklet_schedule tasklet0; tasklet_schedule tasklet0 }'),
    machines: wiring('tasklet', {
      'SCHED.scheduled': { SCHEDULE: { actions: 'won' } },
      'SCHED.idle': { START: { actions: 'tellCallback' } },
    }),
  },
  'TASKLET-RERUN': {
    flaw: 'a request during the run is dropped',
    driver: driver('tasklet_schedule tasklet0', { tasklet0: 'tasklet_schedule tasklet0' }),
    machines: wiring('tasklet', {
      'SCHED.idle': {
        SCHEDULE: [
          { guard: isRunning, actions: 'alreadySet' },
          { target: 'scheduled', actions: 'won' },
        ],
      },
    }),
  },
  'TASKLET-SERIAL': {
    flaw: 'RUN is not tested',
    driver: driver('tasklet_schedule tasklet0; tasklet_schedule tasklet0'),
    machines: guards('tasklet', { notRunning: always }),
  },
  'TASKLET-CPU': {
    flaw: 'CPU 0 hands its tasklets to CPU 1',
    driver: driver('tasklet_schedule tasklet0'),
    machines: actions('softirq', {
      append: assign(({ context, event }) => ({
        list: event.cpu === 0 ? [] : [...context.list, event.tasklet],
      })),
      markOnCpu: emit(({ event }) =>
        event.cpu === 0
          ? forward(`softirq:${event.vector}/1`, { ...event, cpu: 1 })
          : forward('cpu:1', { type: 'RAISE', vector: event.vector }),
      ),
    }),
  },
  'TASKLET-DISABLE': {
    flaw: 'the count is not read',
    driver: driver('tasklet_disable tasklet0 { tasklet_schedule tasklet0; readOnce variable0 }'),
    machines: guards('tasklet', { isEnabled: always }),
  },
  'TASKLET-KILL': {
    flaw: 'a running tasklet claims to be quiet',
    driver: driver('tasklet_schedule tasklet0; tasklet_kill tasklet0'),
    machines: wiring('tasklet', { 'RUN.running': { 'RUNNING?': { actions: 'no' } } }),
  },
};
