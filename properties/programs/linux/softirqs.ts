/** Softirq vectors in random drivers. */
import { ARMS } from '../vocabulary.js';
import { anywhere, family, plain, type Statements } from './words.js';

export const softirqs: Statements = {
  operations: {
    raise_softirq: family('softirq', 'softirq')(anywhere, plain('raise_softirq'), ARMS),
  },
  objects: {
    softirq(name, { k, handler }) {
      const vector = name.endsWith('0') ? 'NET_RX' : 'RCU';
      k.open_softirq(vector, handler());
      return vector;
    },
  },
  handlers: () => ({ softirq: { level: 'softirq' } }),
};
