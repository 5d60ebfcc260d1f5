import type { Judge } from '../notes.js';
import { called, returned, type Called, type Rule } from '../rule.js';

const succeeded = ({ name, result }: Called): boolean =>
  name.endsWith('trylock') ? result === 1 : !result;

const exclusive: Judge = (event, notes) => {
  const up = called(event, /^(up_(read|write)|downgrade_write)/);
  if (up) notes.count(`${up.name.includes('read') ? 'readers' : 'writers'} ${up.args[0]}`, -1);
  if (up?.name === 'downgrade_write') notes.count(`readers ${up.args[0]}`, 1);
  const down = returned(event, /^down_(read|write)/);
  if (!down || !succeeded(down)) return;
  const [readers, writers] = [`readers ${down.args[0]}`, `writers ${down.args[0]}`];
  const writes = down.name.includes('write');
  notes.expect(
    notes.count(writers) === 0 && !(writes && notes.count(readers) > 0),
    `${down.name}(${down.args[0]}) gets in beside a holder that excludes it`,
  );
  notes.count(writes ? writers : readers, 1);
};

export const RWSEM_RULES = {
  'RWSEM-EXCL': {
    statement:
      'An rwsem has one writer or any number of readers, and a downgrade lets no writer in.',
    judge: exclusive,
  },
} satisfies Record<string, Rule>;
