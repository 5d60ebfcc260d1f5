import { check } from 'bottomhalf';
import { vi } from 'vitest';
import { ModularSearch } from '../../src/explore/modular/search.js';

/** Checks with the modular search first, and tells why that gave up, if it did. */
export function checkModularly(scenario, options) {
  const advance = vi.spyOn(ModularSearch.prototype, 'advance');
  const result = check(scenario, { ...options, modularFrom: 0 });
  const search = advance.mock.contexts.at(-1);
  advance.mockRestore();
  return { ...result, byParts: search?.verified === true, obstacle: search?.obstacle };
}
