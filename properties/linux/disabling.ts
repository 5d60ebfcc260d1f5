/** A count of disables, as far as a driver can know it: IRQ lines, tasklets and work items have one. */
import type { Notes } from '../notes.js';
import type { Called } from '../rule.js';

/**
 * Follows calls that disable (and wait, unless `waits` is false) or enable `name`. `depth` never
 * overstates the real count. Gives true when a waiting call returns that no enable has overtaken.
 */
export function trackDisables(call: Called, notes: Notes, name: string, waits: boolean): boolean {
  const [depth, waiters] = [`depth ${name}`, `disabling ${name}`];
  if (call.name.includes('enable')) {
    if (call.type !== 'call') return false;
    notes.take(waiters);
    if (notes.count(depth, -1) <= 0) notes.take(`disabled ${name}`);
  } else if (call.type === 'call') {
    if (waits && notes.count(depth) >= 0) notes.add(waiters, call.thread);
  } else {
    notes.count(depth, 1);
    if (!notes.remove(waiters, call.thread)) return false;
    notes.set(`disabled ${name}`, call.name);
    return true;
  }
  return false;
}

export function resetDisables(notes: Notes, name: string, depth: number): void {
  notes.set(`depth ${name}`, depth);
  notes.take(`disabling ${name}`);
  notes.take(`disabled ${name}`);
}

/** The call that keeps `name` from running, if one does. */
export const disabledBy = (notes: Notes, name: string): string | undefined =>
  notes.get<string>(`disabled ${name}`);
