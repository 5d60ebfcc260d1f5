import { driver, wiring } from '../linux-flaws.js';
import { type Mutant } from '../mutation.js';

export const mutants: Record<string, Mutant> = {
  'RWSEM-EXCL': {
    flaw: 'a downgrade lets go of the semaphore',
    driver: driver('downgrade_write rwsem0 { readOnce variable0 } | down_write rwsem0'),
    machines: wiring('rwsem', { writerLocked: { DOWNGRADE: 'unlocked' } }),
  },
};
