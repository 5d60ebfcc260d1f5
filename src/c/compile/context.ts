/** What names mean, and what is known about the place being compiled. */
import type { Cell } from '../../engine/address-space.js';
import type { Integer } from '../../engine/values.js';
import type { CFunction, Label } from '../ir.js';
import type { Node } from '../syntax/parser.js';
import type { Token } from '../syntax/tokens.js';
import type { CType, FunctionType } from '../types.js';
import { Builder } from './builder.js';
import type { Unit } from './unit.js';

/** A local. It lives in a register, unless its address is taken: then the register holds that. */
export interface Variable {
  readonly kind: 'variable';
  readonly token: Token;
  readonly type: CType;
  readonly register: number;
  inMemory: boolean;
}

export interface Global {
  readonly kind: 'global';
  readonly token: Token;
  type: CType;
  /** Only declared `extern`, so far. */
  external: boolean;
  initialiser?: { readonly node: Node; readonly context: Context };
  /** Set once it is used. */
  address?: number;
  readonly cells: Cell[];
  written: boolean;
  escapes: boolean;
}

export interface FunctionSymbol {
  readonly kind: 'function';
  readonly token: Token;
  readonly type: FunctionType;
  readonly definition?: {
    readonly parameters: readonly (Token | undefined)[];
    readonly body: Node;
    readonly scope: Scope;
  };
  /** Set once it is used. */
  compiled?: CFunction;
}

export type Meaning =
  | Variable
  | Global
  | FunctionSymbol
  | { readonly kind: 'type'; readonly type: CType }
  | { readonly kind: 'enumerator'; readonly type: CType; readonly value: Integer }
  | ({ readonly kind: 'label' } & Target)
  /** Its declaration used something that is not modelled. */
  | { readonly kind: 'refused' };

/** Code that runs whenever control leaves a scope. `outer` is what runs after it. */
export interface Cleanup {
  readonly emit: () => void;
  readonly outer?: Cleanup;
}

/** Where a jump goes, and the cleanups that are still to come there. */
export interface Target {
  readonly label: Label;
  cleanup?: Cleanup;
  /** On a named label: its first mention, until it is defined. */
  missing?: Token;
}

/** A tag's name is `struct x`, `union x` or `enum x`, and a local label's is `label x`. */
export interface Scope {
  readonly names: Map<string, Meaning>;
  readonly parent?: Scope;
  /** The innermost so far, of this scope or one round it. */
  cleanup?: Cleanup;
}

export const scopeIn = (parent?: Scope): Scope => ({
  names: new Map(),
  parent,
  cleanup: parent?.cleanup,
});

export interface Enclosing {
  readonly name: string;
  /** It is marked `__init`. */
  readonly initOnly: boolean;
  /** Windows may page its code out. */
  readonly paged: boolean;
  readonly returns: CType;
  readonly variables: Variable[];
  readonly labels: Map<string | Target, Target>;
}

export interface Switch {
  readonly cases: { readonly low: Integer; readonly high: Integer; readonly label: Label }[];
  otherwise?: Label;
}

export interface Context {
  readonly unit: Unit;
  readonly scope: Scope;
  readonly code: Builder;
  /** Absent at file scope. */
  readonly enclosing?: Enclosing;
  readonly breakTo?: Target;
  readonly continueTo?: Target;
  /** The end of the `__try` block. */
  readonly leaveTo?: Target;
  /** Under an `if` that steps a counter, so that a `goto` back makes a counted loop. */
  readonly counting?: boolean;
  /** In a loop of its own function, other than `do ... while (0)`. */
  readonly looping?: boolean;
  readonly switch?: Switch;
  /** Where the value being computed will go, which gives an allocation its name and type. */
  readonly destination?: { readonly name: string; readonly type: CType };
}

/** For compiling an expression without its effects. */
export const dry = (c: Context): Context => ({ ...c, code: new Builder(true), switch: undefined });

/** Abandons a construct that uses something which is not modelled, once that has been recorded. */
export class Refused extends Error {}
