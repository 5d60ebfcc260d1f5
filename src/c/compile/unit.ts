/** One driver with the library behind it. Only what its entry points reach is compiled. */
import { AddressSpace, MAX_BLOCK_SIZE, type Layout } from '../../engine/address-space.js';
import { InputError, type Site } from '../../engine/errors.js';
import { memo } from '../../engine/values.js';
import type { Dialect } from '../dialect.js';
import type { CFunction, Channel } from '../ir.js';
import { LIMITS } from '../limits.js';
import { partsOf } from '../paths.js';
import { layoutOfString } from '../run/actions.js';
import { outline } from '../syntax/outline.js';
import { child, type Node, type Parse } from '../syntax/parser.js';
import { errorAt, type Attribute, type Token } from '../syntax/tokens.js';
import { isConstant } from '../types.js';
import { around } from './attributes.js';
import { Builder, lineOf } from './builder.js';
import { isBuiltin } from './builtins.js';
import { Refused, scopeIn } from './context.js';
import type { Context, FunctionSymbol, Global, Meaning, Scope } from './context.js';
import { declareAtFileScope } from './declarations.js';
import { compileFunction } from './functions.js';
import { InitSections } from './init-sections.js';
import { initialiseGlobal, sizeOfGlobal } from './initialisers.js';
import { pruned } from './liveness.js';
import { blamed } from './refusals.js';
import { HEADER_TYPES } from './specifiers.js';

type Draft = { -readonly [Key in keyof Layout]: Layout[Key] };

/** Blocks of one name and line are `p`, `p'`, `p''`, and after this many get a number. */
const MOST_PRIMES = 8;

export class Unit {
  readonly driverScope = scopeIn();
  readonly libraryScope = scopeIn();
  readonly functions: CFunction[] = [];
  /** In the order of declaration, which gives the same addresses in every address space. */
  readonly layouts: Draft[] = [];
  /** The code that sets up statically declared kernel objects. */
  readonly statics = new Builder();
  /** What is not modelled, and where it is first used. */
  readonly refusals = new Map<string, Site | undefined>();
  /** The API's routines that are called, and the stubs. */
  readonly called = new Set<string>();
  /** The names that the driver spells, with a dot before a member, and the tags that it defines. */
  readonly mentioned = new Set<string>();
  /** What `complete` has left to do. */
  readonly jobs: (() => void)[] = [];
  /** What the headers' `__assuming` has said. */
  readonly assumptions = new Set<string>();
  readonly stubSymbols = new Map<string, FunctionSymbol>();
  readonly initSections = new InitSections();
  /** Grows with the text that is read, so that no short input compiles for long. */
  expressionsLeft = 8 * LIMITS.initialisers;

  private readonly space = new AddressSpace();
  private readonly blockNames = new Set<string>();
  private readonly allocationTargets = new Set<string>();
  private readonly driverNames = new Map<string, boolean>();
  /** The arguments of macros that were refused, which those may have declared. */
  private readonly excused = new Set<string>();
  private readonly loadedEntries = new Set<string>();
  private readonly channels = new Map<string, Channel>();
  private readonly strings = new Map<string, number>();
  private readonly globals = new Map<Global, Draft>();

  constructor(
    readonly dialect: Dialect,
    readonly stubs: readonly string[],
    private readonly parse: Parse,
  ) {}

  addDriver(tokens: readonly Token[]): void {
    let assigned = '';
    tokens.forEach(({ text, kind, builtin }, at) => {
      const selects = /^(\.|->)$/.test(tokens[at - 1]?.text);
      if (kind === 'name' && !builtin) this.mentioned.add(selects ? `.${text}` : text);
      if (text === '{' && /^(struct|union|enum)$/.test(tokens[at - 2]?.text))
        this.mentioned.add(`${tokens[at - 2].text} ${tokens[at - 1].text}`);
      if (text === '=') assigned = tokens[at - 1]?.text;
      if (text === '__layout') this.allocationTargets.add(assigned);
    });
    this.add(tokens, this.driverScope, this.driverNames);
  }

  private add(tokens: readonly Token[], scope: Scope, names: Map<string, boolean>): void {
    this.expressionsLeft += LIMITS.expressionsPerToken * tokens.length;
    const c: Context = { unit: this, scope, code: new Builder() };
    for (const node of this.parsed(tokens, names)) declareAtFileScope(c, node);
  }

  private parsed(tokens: readonly Token[], names: Map<string, boolean>): readonly Node[] {
    const { library, clocks } = this.dialect;
    const builtin = (token: Token): 'type' | 'value' | undefined => {
      const { text } = token;
      if (HEADER_TYPES.has(text) || library.isType(text)) return 'type';
      return library.entry(text) || isBuiltin(token) || Object.hasOwn(clocks, text)
        ? 'value'
        : undefined;
    };
    const { words, unmodelled, unknown } = outline(tokens, { names, builtin });
    this.refuseAll(unmodelled);
    try {
      return words.length === 0 ? [] : this.parse(words).children;
    } catch (error) {
      const undeclared = unknown.filter(
        ({ text }) => !names.has(text) && !this.stubs.includes(text),
      );
      throw blamed(this, error, undeclared);
    }
  }

  /** Parses the argument of an attribute. */
  expressionIn(tokens: readonly Token[], at: Token): Node {
    const [declaration] = this.parsed(
      around(at, 'int __argument = (', tokens, ');'),
      this.driverNames,
    );
    return child(child(declaration, 'declarator'), 'value');
  }

  private inLibrary(name: string): Meaning | undefined {
    const { library } = this.dialect;
    const entry = library.entry(name);
    if (entry !== undefined && !this.loadedEntries.has(entry)) {
      this.loadedEntries.add(entry);
      this.add(library.expand(entry), this.libraryScope, new Map());
    }
    return this.libraryScope.names.get(name);
  }

  /** The driver's definitions hide the library's, but only from the driver. */
  lookUp(from: Scope, name: string, builtin: boolean): Meaning | undefined {
    let scope = from;
    for (; scope.parent; scope = scope.parent) {
      const local = scope.names.get(name);
      const onlyDeclared =
        local?.kind === 'function' || (local?.kind === 'global' && local.external);
      if (local && !onlyDeclared) return local;
    }
    if (scope === this.libraryScope) return this.inLibrary(name);
    const own = this.driverScope.names.get(name);
    const onlyDeclared =
      own?.kind === 'function' ? !own.definition : own?.kind === 'global' && own.external;
    const defined = own ? !onlyDeclared : name.includes(' ') && this.mentioned.has(name);
    return defined && !builtin ? own : (this.inLibrary(name) ?? own);
  }

  refuse(name: string, at: Token): Refused {
    if (!this.refusals.has(name) && !this.excused.has(name)) this.refusals.set(name, at.site);
    return new Refused();
  }

  refuseAll(omitted: readonly Attribute[]): void {
    for (const { token, args } of omitted) {
      this.refuse(token.text, token);
      for (const { text } of args) this.excused.add(text);
    }
  }

  /** Gives the block a name that no other has: its own if it can, or else with its line. */
  declare(wanted: Layout, at?: Token): Draft & { readonly base: number } {
    let { name } = wanted;
    if (this.blockNames.has(name) && at?.site) name += `(${at.site.line})`;
    for (let primes = 0; this.blockNames.has(name); primes++)
      name += primes < MOST_PRIMES ? "'" : this.blockNames.size;
    this.blockNames.add(name);
    const layout = { ...wanted, name, base: this.space.declare({ ...wanted, name }).base };
    this.layouts.push(layout);
    return layout;
  }

  channelOf(field: string): Channel {
    return memo(this.channels, field, () => ({
      field,
      escapes: !this.dialect.timeFields.includes(field),
    }));
  }

  addressOfString(units: readonly number[], unitSize: number): number {
    const declare = (): number => this.declare(layoutOfString(units, unitSize)).base;
    return memo(this.strings, `${unitSize} ${units.join()}`, declare);
  }

  addressOfGlobal(global: Global): number {
    if (global.address !== undefined) return global.address;
    const { token, type, cells } = global;
    const size = sizeOfGlobal(global);
    if (size > MAX_BLOCK_SIZE)
      throw errorAt(token, `${token.text} has ${size} bytes; the limit is ${MAX_BLOCK_SIZE}`);
    // What it points to gets the plain name, as reports mention that far more.
    const yields = type.kind === 'pointer' && this.allocationTargets.has(token.text);
    const name = yields ? `${token.text} (pointer)` : token.text;
    const layout = this.declare({ name, storage: 'static', size, cells, ...partsOf(type) }, token);
    this.globals.set(global, layout);
    this.jobs.push(() => initialiseGlobal(global));
    return (global.address = layout.base);
  }

  /** The function, whose code is there once `complete` has run. */
  functionOf(symbol: FunctionSymbol): CFunction {
    if (symbol.compiled) return symbol.compiled;
    const { token, type, definition } = symbol;
    const own = definition?.scope === this.driverScope && !definition.body.token.builtin;
    const hidden =
      !own &&
      this.driverScope.names.get(token.text) !== symbol &&
      this.driverScope.names.has(token.text);
    const name = hidden ? `${token.text} (built in)` : token.text;
    const compiled: CFunction = {
      name,
      type,
      site: own ? lineOf(token) : undefined,
      code: [],
      survivors: [],
    };
    this.functions.push(compiled);
    this.jobs.push(() => {
      try {
        const code = compileFunction(this, symbol);
        // A refusal leaves holes in the code.
        if (this.refusals.size === 0) Object.assign(compiled, pruned(code));
      } catch (error) {
        throw error instanceof InputError && !error.site ? errorAt(token, error.reason) : error;
      }
    });
    return (symbol.compiled = compiled);
  }

  addressOfFunction(symbol: FunctionSymbol): number {
    const compiled = this.functionOf(symbol);
    const layout = { name: compiled.name, storage: 'constant', size: 0 } as const;
    return (compiled.address ??= this.declare(layout, symbol.token).base);
  }

  /** Compiles all that has been reached so far, and all that it reaches. */
  complete(): void {
    for (let job = this.jobs.shift(); job; job = this.jobs.shift()) this.attempt(job);
    for (const [global, layout] of this.globals) {
      const fixed = isConstant(global.type) || !(global.written || global.escapes);
      layout.storage = fixed && !this.initSections.frees(global) ? 'constant' : 'static';
    }
  }

  /** Once something has been refused, other errors may be no more than its consequences. */
  attempt(work: () => void, onRefusal?: () => void): void {
    try {
      work();
    } catch (error) {
      const follows = error instanceof InputError && this.refusals.size > 0;
      if (!(error instanceof Refused) && !follows) throw error;
      onRefusal?.();
    }
  }
}
