import { format as nodeFormat } from 'node:util';
import { expect, test } from 'vitest';
import { format } from '../../src/scenario/format.js';

const SCALARS = [0, -0, -7, 1.5, NaN, 2n ** 64n, true, null, undefined, '', '12px', "it's\n", '%d'];
const OBJECTS = [[], {}, [1, 'a'], { a: 1, 'b c': { d: [{ e: 2 }] } }];

test.each(['%s', '%d', '%i', '%f', '%j', '%o', '%O', '%c', '%x', '%%', '%%d', '%d %s %d', 'a%'])(
  'a log line with %j reads as it would from console.log',
  (text) => {
    expect(format(text)).toBe(nodeFormat(text));
    for (const value of text === '%o' ? SCALARS : [...SCALARS, ...OBJECTS]) {
      if (text === '%j' && typeof value === 'bigint') continue;
      expect(format(text, value)).toBe(nodeFormat(text, value));
      expect(format(text, value, value)).toBe(nodeFormat(text, value, value));
    }
  },
);
