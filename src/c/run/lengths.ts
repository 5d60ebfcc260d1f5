/** The lengths that a process gives a read or a write, besides the usual one. */
import type { Host } from '../ir.js';
import type { Comparisons } from './comparisons.js';

/** More than a page, which is as much as most buffers hold. */
const LONG = 4097;
const MAX_LENGTH = 65537;
/** Each length multiplies the states, twice over. */
const MAX_COMPARED = 4;

const COPIES = /^(copy_(to|from)_user|strncpy_from_user|mem(cpy|move|set))$/;

/**
 * `found` is what the driver does with the length. One that it copies by and never bounds is also
 * tried long. `--thorough` tries 1, and both sides of each bound.
 */
export function otherLengths(found: Comparisons, what: string, host: Host): number[] {
  const { numbers, isOrdered, callees } = found;
  if (numbers.size === 0 && !isOrdered && callees.size === 0) return [];
  if (!host.config.thorough) {
    host.caveats.skip(`other lengths ${what}`, '--thorough');
    return !isOrdered && [...callees].some((name) => COPIES.test(name)) ? [LONG] : [];
  }
  const compared = [...numbers]
    .map(Number)
    .filter((length) => length > 1 && length <= MAX_LENGTH)
    .sort((a, b) => a - b)
    .slice(-MAX_COMPARED);
  return [1, ...compared, ...(compared.some((length) => length >= LONG) ? [] : [LONG])];
}
