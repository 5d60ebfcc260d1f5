import type { Access } from './program.js';

export const conflict = (a: Access, b: Access): boolean =>
  (a.write || b.write) && a.address < b.address + b.size && b.address < a.address + a.size;

/** Nothing orders two accesses exactly when some schedule has both of them next. */
export const race = (a: Access, b: Access): boolean =>
  conflict(a, b) &&
  (a.mode === 'plain' || b.mode === 'plain') &&
  a.mode !== 'kernel' &&
  b.mode !== 'kernel';
