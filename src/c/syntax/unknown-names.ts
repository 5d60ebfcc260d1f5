/**
 * Guesses what a name that nothing declares was meant to be, from the tokens round it. It will be
 * refused in any case: the guess only keeps the rest in a shape that the grammar takes.
 */
import type { Bracketed } from './brackets.js';
import { isKeyword, isSpecifier } from './keywords.js';
import type { Position } from './position.js';

export type Guess =
  /** What any name would be there: a value, or the name that is declared. */
  | 'ordinary'
  | 'type'
  /** An annotation, the head of a loop, or part of a string: the text reads on without it. */
  | 'aside'
  /** A macro that stands for a whole declaration, or for its beginning. */
  | 'declaration'
  /** A call with arguments that only a macro could take, such as a type. */
  | 'macro call'
  /** A macro that makes the name that is declared. */
  | 'name';

const looksLikeMacro = (name: string): boolean => /^_|^[A-Z][A-Z\d_]+$/.test(name);

export class Guesser {
  constructor(
    private readonly source: Bracketed,
    private readonly position: Position,
    private readonly isType: (at: number) => boolean,
  ) {}

  startsType(at: number): boolean {
    return isSpecifier(this.source.text(at)) || this.isType(at);
  }

  /** Whether the bracket at `open` could be a list of parameters. */
  holdsParameters(open: number): boolean {
    const { source } = this;
    if (source.text(open + 1) === ')' || this.startsType(open + 1)) return true;
    return this.isName(open + 1) && (this.isName(open + 2) || source.text(open + 2) === '*');
  }

  /** Whether the bracket at `open` is as in `f(a, b) int a, b; {`. */
  listsOnlyNames(open: number): boolean {
    const items = this.startsType(this.source.end(open) + 1) ? this.source.items(open) : [];
    return (
      items.length > 0 && items.every(([from, to]) => to === from + 1 && !this.startsType(from))
    );
  }

  /** Whether this is a declaration's name, with an `int` left out before it. */
  lacksInt(at: number): boolean {
    const { source } = this;
    const { kind, phase } = this.position.level;
    if (source.text(at + 1) === '(')
      return (
        kind === 'file' &&
        source.text(source.end(at + 1) + 1) === '{' &&
        !looksLikeMacro(source.text(at)) &&
        this.holdsParameters(at + 1)
      );
    if (phase === 'start') return kind === 'file' && source.text(at + 1) === '=';
    return (kind === 'file' || kind === 'block') && /^[=;,[]$/.test(source.text(at + 1));
  }

  /** Whether this is an annotation, as in `struct THIS tag {`. */
  precedesTag(at: number): boolean {
    const tag = this.source.endOfCall(at) + 1;
    return this.isName(tag) && this.source.text(tag + 1) === '{';
  }

  /** For a name where a type or a value could begin. */
  atUse(at: number): Guess {
    const { source, position } = this;
    const { kind, phase } = position.level;
    const after = source.endOfCall(at) + 1;
    const called = after > at + 1;
    const next = source.tokens[after];
    if (next?.kind === 'string' || source.tokens[at - 1]?.kind === 'string') return 'aside';
    if (position.beforeType && this.precedesDeclarator(at)) return 'type';
    if (next?.kind === 'name') return 'aside';
    const declares = position.mayDeclare && kind !== 'block' && kind !== 'for';
    if (position.beforeType && kind === 'parameters' && !called) return 'type';
    if (position.beforeType && (declares || phase === 'specified')) return 'declaration';
    if (kind === 'block' && phase === 'start' && /^[{}]$/.test(next.text)) return 'aside';
    return called && !source.items(at + 1).every((item) => this.isValue(...item))
      ? 'macro call'
      : 'ordinary';
  }

  /** For a name after a type. Of two names there, one is an annotation. */
  afterType(at: number): Guess {
    const { source } = this;
    const { tokens } = source;
    if (!/^(file|block|for|record|parameters)$/.test(this.position.owner.kind)) return 'aside';
    const after = source.endOfCall(at) + 1;
    const macroLike = looksLikeMacro(source.text(at));
    const followed = source.text(after) === '*' || this.isName(after) || this.startsType(after);
    if (after > at + 1) {
      if (!macroLike || this.holdsParameters(at + 1)) return 'ordinary';
      return followed ? 'aside' : 'name';
    }
    if (!followed) return 'ordinary';
    // On another line, the likelier cause is a semicolon that was left out.
    const adjacent = tokens[after].site?.line === tokens[at].site?.line;
    const plainNext = !this.isName(after) || !looksLikeMacro(source.text(after));
    const callNext = source.text(after + 1) === '(' && this.holdsParameters(after + 1);
    return (plainNext || callNext) && (macroLike || adjacent) ? 'aside' : 'ordinary';
  }

  private isName(at: number): boolean {
    return this.source.tokens[at]?.kind === 'name' && !isKeyword(this.source.text(at));
  }

  private precedesDeclarator(at: number): boolean {
    const { source, position } = this;
    if (source.text(at + 1) === '(')
      return source.text(at + 2) === '*' && /^[([]$/.test(source.text(source.end(at + 1) + 1));
    let next = at + 1;
    while (/^(\*|const|volatile)$/.test(source.text(next))) next++;
    if (next > at + 1 && /^[),]$/.test(source.text(next))) return true;
    if (!position.mayDeclare) return false;
    return this.isName(next) ? !this.isType(next) : next > at + 1 && source.text(next) === '(';
  }

  private isValue(from: number, to: number): boolean {
    const { source } = this;
    const [first, last] = [source.tokens[from], source.tokens[to - 1]];
    if (from === to || this.startsType(from)) return false;
    if (first.kind === 'punctuator' && !/^([-+*&!~(]|\+\+|--)$/.test(first.text)) return false;
    if (last.kind === 'punctuator' && !/^([)\]}]|\+\+|--)$/.test(last.text)) return false;
    return !isKeyword(source.text(from)) || /^(sizeof|_Alignof|_Generic)$/.test(source.text(from));
  }
}
