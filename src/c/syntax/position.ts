/** Follows where each token stands: in which brackets, and how far into a declaration. */
import type { Attribute, Token } from './tokens.js';

export interface Vocabulary {
  /** Whether each name at file scope is a type. Gains those of the text. */
  readonly names: Map<string, boolean>;
  builtin(name: Token): 'type' | 'value' | undefined;
}

/**
 * - `start`: of a statement, a declaration or the contents of a bracket.
 * - `specified`: after `static` or the like, but before a type.
 * - `typed`: after the type, and before the name that is declared.
 * - `named`: after that name.
 * - `value`: in an expression.
 */
export type Phase = 'start' | 'specified' | 'typed' | 'named' | 'value';

/** What a bracket holds. A `declarator` is as in `(*name)`; a `list` is an initialiser. */
export type Kind =
  | 'file'
  | 'block'
  | 'for'
  | 'record'
  | 'enum'
  | 'list'
  | 'parameters'
  | 'declarator'
  | 'typeof'
  | 'generic'
  | 'expression';

/** The declaration that is under way at one level of brackets. */
export interface Declaration {
  typedef?: boolean;
  /** For each of its names. */
  readonly shared: Attribute[];
  /** For the current name, once its declarator has begun. */
  own?: Attribute[];
}

export interface Level {
  readonly kind: Kind;
  phase: Phase;
  /** The outer level's phase once this one is closed. */
  readonly then: Phase;
  /** Whether each name that is declared here is a type. */
  readonly names: Map<string, boolean>;
  declaration?: Declaration;
  /** Each `?` that has not yet met its `:`. */
  questions: number;
  /** Those of its opening brace. */
  readonly attributes: Attribute[];
}

const DECLARING: readonly Kind[] = ['file', 'block', 'for', 'record', 'parameters'];
const SCOPES: readonly Kind[] = ['file', 'block', 'parameters'];

export class Position {
  level: Level;
  readonly levels: Level[];
  /** The parameters of the function whose body may follow. */
  private parameters = new Map<string, boolean>();

  constructor(private readonly vocabulary: Vocabulary) {
    const { names } = vocabulary;
    this.level = {
      kind: 'file',
      phase: 'start',
      then: 'start',
      names,
      questions: 0,
      attributes: [],
    };
    this.levels = [this.level];
  }

  get mayDeclare(): boolean {
    return DECLARING.includes(this.level.kind);
  }

  get beforeType(): boolean {
    return this.level.phase === 'start' || this.level.phase === 'specified';
  }

  /** The level whose declaration this is. */
  get owner(): Level {
    return this.levels.findLast(({ kind }) => kind !== 'declarator')!;
  }

  get declaration(): Declaration {
    return (this.owner.declaration ??= { shared: [] });
  }

  /** The body of the function, if there is one. */
  get body(): Level | undefined {
    return this.levels[1]?.kind === 'block' ? this.levels[1] : undefined;
  }

  /** What a name means here, if anything. The driver's globals hide nothing from the headers. */
  meaning(token: Token | undefined): 'type' | 'value' | undefined {
    if (token?.kind !== 'name') return undefined;
    const scope = this.levels.findLast(({ names }) => names.has(token.text));
    const own = scope && (scope.names.get(token.text) ? 'type' : 'value');
    if (own && !(token.builtin && scope.kind === 'file')) return own;
    return this.vocabulary.builtin(token) ?? own ?? (token.builtin ? 'value' : undefined);
  }

  declare(name: string, isType: boolean): void {
    this.levels.findLast(({ kind }) => SCOPES.includes(kind))!.names.set(name, isType);
  }

  /** `ofFunction` is set on the parameters that directly follow a name. */
  open(kind: Kind, then: Phase, attributes: Attribute[] = [], ofFunction = false): void {
    const isBody = kind === 'block' && this.levels.length === 1;
    const names = isBody ? this.parameters : new Map<string, boolean>();
    if (isBody) this.parameters = new Map();
    if (ofFunction && this.owner.kind === 'file') this.parameters = names;
    const phase = kind === 'declarator' ? 'typed' : 'start';
    this.levels.push((this.level = { kind, phase, then, names, questions: 0, attributes }));
  }

  close(): Level {
    const closed = this.levels.pop()!;
    this.level = this.levels.at(-1)!;
    if (closed.then === 'start') this.restart();
    else this.level.phase = closed.then;
    return closed;
  }

  restart(): void {
    this.level.phase = 'start';
    this.level.declaration = undefined;
  }

  /** After a comma comes another name of the same declaration, or something new. */
  separate(): void {
    const { level } = this;
    if (!this.mayDeclare || level.kind === 'parameters') return this.restart();
    if (!level.declaration?.own) return;
    level.declaration.own = [];
    level.phase = 'typed';
  }
}
