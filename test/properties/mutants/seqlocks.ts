import { assign } from 'xstate';
import { actions, driver } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'SEQ-RETRY': {
    flaw: 'a writer leaves the count as it was',
    driver: driver('read_seqbegin seqlock0 | write_seqlock_irqsave seqlock0'),
    machines: actions('seqcount', { increment: assign({}) }),
  },
};
