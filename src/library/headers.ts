/**
 * Checks the headers of users' primitives. A driver compiles only the entries that it reaches, and
 * with no record of their lines, so each header is first compiled whole, as if it were a driver.
 */
import type { Kernel } from '../../machines/core/protocol.js';
import { Unmodelled } from '../c/compile/refusals.js';
import { Unit } from '../c/compile/unit.js';
import { dialectFor } from '../c/kernels.js';
import { loadParser, type Parse } from '../c/syntax/parser.js';
import { Preprocessor } from '../c/syntax/preprocessor.js';
import { InputError } from '../engine/errors.js';
import type { Primitive } from '../primitive/primitive.js';

async function compile(
  parse: Parse,
  kernel: Kernel,
  primitives: readonly Primitive[],
): Promise<void> {
  const dialect = await dialectFor(
    kernel,
    primitives.map((each) => ({ ...each, headers: [] })),
  );
  const includes = { folders: [], isBuiltin: () => true };
  const preprocessor = new Preprocessor(dialect.library, includes, []);
  const unit = new Unit(dialect, [], parse);
  for (const { name, headers = [] } of primitives)
    for (const header of headers) {
      const { file, text } =
        typeof header === 'string' ? { file: `the header of ${name}`, text: header } : header;
      // As in the library, an #include does nothing.
      const tokens = preprocessor.run(text.replace(/^[ \t]*#[ \t]*include\b.*/gm, ''), file);
      unit.addDriver(tokens.map((token) => ({ ...token, builtin: true })));
    }
  for (const meaning of unit.driverScope.names.values())
    if (meaning.kind === 'function' && meaning.definition) unit.functionOf(meaning);
  unit.complete();
  if (unit.refusals.size > 0) throw new Unmodelled(unit);
}

export async function checkHeaders(primitives: readonly Primitive[]): Promise<void> {
  const parse = await loadParser();
  const having = (wanted: Primitive['system']): Primitive[] =>
    primitives.filter(({ system }) => system === wanted);
  if (having('windows').length > 0) await compile(parse, 'windows', having('windows'));
  if (having('linux').length === 0) return;
  try {
    await compile(parse, '6.12', having('linux'));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    // A header may be written for the older kernel alone.
    try {
      await compile(parse, '2.6.31', having('linux'));
    } catch {
      throw error;
    }
  }
}
