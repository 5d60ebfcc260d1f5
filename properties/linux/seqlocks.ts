import type { Judge } from '../notes.js';
import { called, returned, type Rule } from '../rule.js';

const retrying: Judge = (event, notes) => {
  const write = returned(event, /^(raw_)?write_seq(lock|count_begin)/);
  const end = called(event, /^write_seq(unlock|count_end)/);
  if (write || end) notes.set(`writing ${(write ?? end)!.args[0]}`, Boolean(write));
  for (const thread of write ? notes.keys(`reads ${write.args[0]} in `) : [])
    notes.set(`reads ${write!.args[0]} in ${thread}`, 'torn');

  const read = returned(event, /^read_seq(begin|count_begin|retry|count_retry)$/);
  if (!read) return;
  const key = `reads ${read.args[0]} in ${read.thread}`;
  if (read.name.endsWith('begin'))
    notes.set(key, notes.get(`writing ${read.args[0]}`) ? 'torn' : 'whole');
  else if (notes.take(key) === 'torn')
    notes.expect(read.result, `${read.name}(${read.args[0]}) accepts what a writer has disturbed`);
};

export const SEQLOCK_RULES = {
  'SEQ-RETRY': {
    statement:
      'A read section of a seqlock or seqcount that overlaps a write section is told to retry.',
    judge: retrying,
  },
} satisfies Record<string, Rule>;
