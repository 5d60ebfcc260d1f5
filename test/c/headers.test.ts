import { expect, test } from 'vitest';
import { Unit } from '../../src/c/compile/unit.js';
import { dialectFor } from '../../src/c/kernels.js';
import { loadParser } from '../../src/c/syntax/parser.js';

// A driver compiles only the entries that it reaches, so a mistake in any other would stay hidden.
test.each(['6.12', '2.6.31', 'windows'] as const)(
  'every declaration for %s compiles and is bound',
  async (kernel) => {
    const dialect = await dialectFor(kernel);
    const unit = new Unit(dialect, [], await loadParser());
    const faults: string[] = [];
    for (const name of dialect.library.names()) {
      try {
        const meaning = unit.lookUp(unit.libraryScope, name, true);
        if (!meaning) faults.push(`${name} is not declared`);
        if (meaning?.kind === 'function') unit.functionOf(meaning);
        if (meaning?.kind === 'global') unit.addressOfGlobal(meaning);
        unit.complete();
      } catch (error) {
        faults.push(`${name}: ${(error as Error).message}`);
      }
      faults.push(...[...unit.refusals.keys()].map((missing) => `${name} needs ${missing}`));
      unit.refusals.clear();
    }
    expect(faults).toEqual([]);
  },
);
