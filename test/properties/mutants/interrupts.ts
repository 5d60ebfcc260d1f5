import { forward } from 'bottomhalf/machines';
import { emit } from 'xstate';
import { actions, always, driver, guards, wiring } from '../linux-flaws.js';
import { reversingPasses, type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'IRQ-SERIAL': {
    flaw: 'a line in progress is delivered again',
    driver: driver('request_irq irq0'),
    machines: guards('irq', { mayDeliver: ({ context }) => context.actions.length > 0 }),
  },
  'IRQ-NONEST': {
    flaw: 'a CPU takes interrupts while they are off',
    driver: driver('request_irq irq0 { request_irq irq1 }'),
    machines: guards('cpu', { irqsOn: always }),
  },
  'IRQ-SYNC': {
    flaw: 'a line in progress claims to be quiet',
    driver: driver('request_irq irq0 { disable_irq irq0 }'),
    machines: wiring('irq', { 'delivery.inProgress': { 'QUIET?': { actions: 'yes' } } }),
  },
  'SOFTIRQ-LOCAL': {
    flaw: 'a vector is marked on the other CPU',
    driver: driver('raise_softirq softirq0'),
    machines: actions('softirq', {
      markOnCpu: emit(({ event: { cpu, vector } }) =>
        forward(`cpu:${1 - cpu}`, { type: 'RAISE', vector }),
      ),
    }),
  },
  'SOFTIRQ-NONEST': {
    flaw: 'a CPU in a softirq is offered to tasks',
    driver: driver('tasklet_schedule tasklet0; tasklet_schedule tasklet1'),
    machines: wiring('cpu', { softirq: { 'AVAILABLE?': { actions: 'yes' } } }),
  },
  'SOFTIRQ-ORDER': {
    flaw: 'a pass runs backwards',
    driver: driver('local_bh_disable { tasklet_schedule tasklet0; tasklet_hi_schedule tasklet1 }'),
    api: reversingPasses,
  },
  'BH-MASK': {
    flaw: 'an inner local_bh_enable runs softirqs',
    driver: driver('local_bh_disable { local_bh_disable { tasklet_schedule tasklet0 }; get_cpu }'),
    machines: guards('cpu', {
      lastBhEnable: ({ context, event }) => event.what === 'bh' && context.pending.length > 0,
    }),
  },
};
