/** Finds the function at which a thread enters compiled code. */
import type { CFunction } from '../ir.js';
import { errorAt } from '../syntax/tokens.js';
import { Builder } from './builder.js';
import { Refused } from './context.js';
import { valueOf } from './expressions.js';
import type { Unit } from './unit.js';

/** The first of `names` that is a function, or a global initialised with one. */
export function entryPoint(unit: Unit, names: readonly string[]): CFunction | undefined {
  for (const name of names) {
    const meaning = unit.lookUp(unit.driverScope, name, false);
    if (meaning?.kind === 'refused') throw new Refused();
    if (meaning?.kind === 'function' && meaning.definition) return unit.functionOf(meaning);
    if (meaning?.kind !== 'global' || !meaning.initialiser) continue;
    const { node, context } = meaning.initialiser;
    const address = valueOf({ ...context, code: new Builder() }, node).operand.constant;
    const found = unit.functions.find((each) => address !== undefined && each.address === address);
    if (!found) throw errorAt(node.token, `${node.token.text} is not a function`);
    return found;
  }
  return undefined;
}
