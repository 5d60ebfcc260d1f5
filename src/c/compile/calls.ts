/** Calls: of C functions, of the kernel's routines, and of stubs. */
import type { Routine } from '../../engine/program.js';
import { memo, type Value } from '../../engine/values.js';
import type { Action, Fate, Operand } from '../ir.js';
import { reachOf } from '../paths.js';
import { ACTIONS } from '../run/actions.js';
import { namingPointers } from '../run/pointer-names.js';
import { child, type Node } from '../syntax/parser.js';
import { errorAt, type Token } from '../syntax/tokens.js';
import {
  HOST,
  INT,
  INT64,
  VOID,
  nameOfType,
  promoted,
  type CType,
  type FunctionType,
} from '../types.js';
import { lineOf } from './builder.js';
import { builtin, isBuiltin } from './builtins.js';
import type { Context, FunctionSymbol, Meaning } from './context.js';
import { expression, valueOf } from './expressions.js';
import {
  convert,
  importerTo,
  literal,
  NOTHING,
  rvalue,
  typed,
  type Expression,
  type Rvalue,
} from './values.js';

/** The library calls a routine of the API without declaring it by putting this before its name. */
export const API_PREFIX = '__k_';

function isRoutine(candidate: unknown): candidate is Routine {
  return typeof (candidate as Routine | undefined)?.start === 'function';
}

function actionNamed(c: Context, name: string, given: readonly Rvalue[], at: Token): Action {
  const { actions, api } = c.unit.dialect;
  const action = [actions, ACTIONS].find((table) => Object.hasOwn(table, name))?.[name];
  if (action) return action;
  const found = api[name];
  if (!isRoutine(found)) throw c.unit.refuse(name, at);
  const isData = ({ type }: Rvalue): boolean =>
    type.kind === 'pointer' && type.to.kind !== 'function';
  // After a handler or a name, reports already take what follows as the driver's data.
  const plain = given.every((arg) => isData(arg) || arg.type.kind === 'integer');
  const reaches = given.map((arg) => (plain && isData(arg) ? reachOf(arg.type) : undefined));
  const routine = namingPointers(found, reaches);
  return (args) => ({ routine, args });
}

const handlerName: Action = ([address], host) => ({
  value: host.functionAt(address)?.name ?? null,
});

/** The kernel takes a handler by its name, and a `bool` as a boolean. */
function exported(c: Context, { type, operand }: Rvalue, at: Token): Operand {
  if (type.kind === 'pointer' && type.to.kind === 'function')
    return c.code.perform(handlerName, [operand], at);
  const isBoolean = type.kind === 'integer' && type.boolean;
  return isBoolean ? c.code.compute((value: Value) => value !== 0, [operand]) : operand;
}

function fateOf({ type }: Rvalue): Fate | undefined {
  if (type.kind === 'integer' && type.delay) return 'delay';
  return type.kind === 'host' && type.logged ? 'log' : undefined;
}

export function callKernel(
  c: Context,
  name: string,
  args: readonly Rvalue[],
  returns: CType,
  at: Token,
): Rvalue {
  const action = actionNamed(c, name, args, at);
  if (!c.code.dry) c.unit.called.add(name);
  const operands = args.map((arg) => exported(c, arg, at));
  const result = c.code.perform(action, operands, at, { fates: args.map(fateOf) });
  return typed(returns, c.code.compute(importerTo(returns), [result], 'copy'));
}

function matched(c: Context, type: FunctionType, args: readonly Rvalue[], at: Token): Rvalue[] {
  const { length } = type.parameters;
  if (args.length < length || (args.length > length && !type.variadic))
    throw errorAt(at, `${at.text} takes ${length} arguments, not ${args.length}`);
  return args.map((arg, index) => {
    const usual = arg.type.kind === 'integer' ? promoted(arg.type) : arg.type;
    return convert(c, arg, type.parameters[index] ?? usual, at);
  });
}

export function callFunction(
  c: Context,
  symbol: FunctionSymbol,
  given: readonly Rvalue[],
  at: Token,
): Rvalue {
  const { type, token, definition } = symbol;
  if (c.unit.stubSymbols.get(token.text) === symbol) return callStub(c, symbol);
  const args = matched(c, type, given, at);
  if (!definition && !token.builtin) throw c.unit.refuse(token.text, at);
  if (!definition) return callKernel(c, token.text, args, type.returns, at);
  const to = c.code.register();
  const callee = c.code.dry ? undefined : c.unit.functionOf(symbol);
  if (callee) c.unit.initSections.noteUse(c, symbol);
  c.code.emit({ op: 'call', callee, from: args.map((arg) => arg.operand), to, site: lineOf(at) });
  return typed(type.returns, { register: to });
}

function callPointer(c: Context, pointer: Rvalue, given: readonly Rvalue[], at: Token): Rvalue {
  const type = pointer.type.kind === 'pointer' ? pointer.type.to : pointer.type;
  if (type.kind !== 'function') throw errorAt(at, `${nameOfType(pointer.type)} cannot be called`);
  const from = [pointer, ...matched(c, type, given, at)].map((arg) => arg.operand);
  const to = c.code.register();
  c.code.emit({ op: 'call', from, to, site: lineOf(at) });
  return typed(type.returns, c.code.compute(importerTo(type.returns), [{ register: to }], 'copy'));
}

function callStub(c: Context, { token, type }: FunctionSymbol): Rvalue {
  if (!c.code.dry) c.unit.called.add(token.text);
  return type.returns.kind === 'void' ? NOTHING : literal(type.returns, 0);
}

/** A stub whose address is taken, as for a table of operations. Its code calls the stub. */
export function stubFor(c: Context, token: Token, declared?: Meaning): FunctionSymbol | undefined {
  const { stubs, stubSymbols } = c.unit;
  if (!stubs.includes(token.text) || (declared && declared.kind !== 'function')) return undefined;
  const type = declared?.type ?? { kind: 'function', returns: INT, parameters: [], variadic: true };
  return memo(stubSymbols, token.text, () => ({ kind: 'function', token, type }));
}

/** Pageable code runs on from here, which the kernel may not allow at this IRQL. */
export function checkPaged(c: Context, at: Token): void {
  if (c.enclosing?.paged && 'runs_paged' in c.unit.dialect.api)
    callKernel(c, 'runs_paged', [literal(HOST, c.enclosing.name)], VOID, at);
}

export function call(c: Context, node: Node): Expression {
  const result = callOf(c, node);
  if (!isBuiltin(node.token) || node.token.text.startsWith(API_PREFIX)) checkPaged(c, node.token);
  return result;
}

function callOf(c: Context, node: Node): Expression {
  const callee = child(node, 'function');
  const { token } = callee;
  const nodes = child(node, 'arguments').children;
  const args = (): Rvalue[] => nodes.map((arg) => valueOf(c, arg));
  if (callee.type === 'identifier') {
    const stub =
      c.unit.stubs.includes(token.text) &&
      stubFor(c, token, c.unit.lookUp(c.scope, token.text, token.builtin));
    if (stub) return (args(), callStub(c, stub));
    if (token.builtin && token.text.startsWith(API_PREFIX))
      return callKernel(c, token.text.slice(API_PREFIX.length), args(), INT64, token);
    if (isBuiltin(token)) return builtin(c, token, nodes);
  }
  const target = expression(c, callee);
  if (target.kind === 'function') return callFunction(c, target.symbol, args(), token);
  return callPointer(c, rvalue(c, target, token), args(), token);
}
