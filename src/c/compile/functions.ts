/** Compiles a function: its parameters, its body, and the memory that its locals need. */
import { constant, type Instruction, type Operand } from '../ir.js';
import { pathIn } from '../paths.js';
import { enterLocal, leaveLocal } from '../run/actions.js';
import { attributesOf, errorAt, type Token } from '../syntax/tokens.js';
import { sizeOf } from '../types.js';
import { isInitOnly, isPaged } from './attributes.js';
import { Builder } from './builder.js';
import { callFunction, checkPaged } from './calls.js';
import { scopeIn, type Context, type Enclosing, type FunctionSymbol } from './context.js';
import { newVariable } from './declarations.js';
import { statement } from './statements.js';
import type { Unit } from './unit.js';
import { typed, write } from './values.js';

/** Locals in memory last until the function returns, so that no `goto` can skip their ends. */
function enter(c: Context): void {
  c.code.later(() => {
    for (const { token, type, register, inMemory } of c.enclosing!.variables) {
      if (!inMemory) continue;
      const path = (offset: number, size?: number): string => pathIn(type, offset, size);
      const { name } = c.unit.declare({ name: token.text, storage: 'stack', path }, token);
      c.code.move(
        register,
        c.code.perform(enterLocal, [constant(name), constant(sizeOf(type))], token),
      );
    }
  });
}

export function leave(c: Context, result: Operand, at: Token): void {
  c.code.later(() => {
    for (const { register, inMemory } of c.enclosing!.variables)
      if (inMemory) c.code.perform(leaveLocal, [{ register }], at);
  });
  c.code.emit({ op: 'return', from: [result] });
}

export function compileFunction(unit: Unit, symbol: FunctionSymbol): Instruction[] {
  const { token, type, definition } = symbol;
  const enclosing: Enclosing = {
    name: token.text,
    initOnly: isInitOnly(token),
    paged: isPaged(token),
    returns: type.returns,
    variables: [],
    labels: new Map(),
  };
  const c: Context = { unit, scope: scopeIn(definition?.scope), code: new Builder(), enclosing };
  const args = type.parameters.map((parameter) =>
    typed(parameter, { register: c.code.register() }),
  );
  if (!definition) {
    // The address of one of the kernel's own functions was taken.
    leave(c, callFunction(c, symbol, args, token).operand, token);
    return c.code.finish();
  }
  unit.refuseAll(attributesOf(definition.body.token, 'unmodelled'));
  if (isInitOnly(token)) c.code.perform(unit.initSections.entering(symbol), [], token);
  checkPaged(c, token);
  enter(c);
  definition.parameters.forEach((name, index) => {
    if (!name) return;
    const variable = newVariable(c, name, args[index].type);
    c.scope.names.set(name.text, variable);
    write(
      c,
      { kind: 'local', type: variable.type, variable, offset: 0 },
      args[index].operand,
      name,
    );
  });
  statement(c, definition.body);
  leave(c, constant(0), token);
  for (const { missing } of enclosing.labels.values())
    if (missing) throw errorAt(missing, `there is no label ${missing.text}`);
  return c.code.finish();
}
