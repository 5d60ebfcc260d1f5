/**
 * Rewrites tokens into the text that the grammar is given. The grammar cannot tell a type's name
 * from a variable's and lacks some GNU C, so it sees only an outline: `char` for a type's name,
 * `true` for a value's, `x` for any other, and `0` for a constant. So `(u8)-n` becomes `(char)-true`.
 * Each word of the outline keeps the token that it stands for.
 */
import { assemblyAt, attributesAt } from './annotations.js';
import { Bracketed } from './brackets.js';
import * as keywords from './keywords.js';
import { Position, type Kind, type Phase, type Vocabulary } from './position.js';
import { errorAt, type Attribute, type Token } from './tokens.js';
import { Guesser, type Guess } from './unknown-names.js';

export interface Word {
  readonly text: string;
  readonly token: Token;
  /** The whole run of adjacent string literals. */
  readonly strings?: Token[];
}

export interface Outline {
  readonly words: readonly Word[];
  /** What was left out at file scope. In a function, it is an attribute of the body's brace. */
  readonly unmodelled: readonly Attribute[];
  /** The uses of names that nothing declares. */
  readonly unknown: readonly Token[];
}

const ASSIGNS = /^([-+*/%&|^]|<<|>>)?=$/;

class Outliner implements Outline {
  readonly words: Word[] = [];
  readonly unmodelled: Attribute[] = [];
  readonly unknown: Token[] = [];
  private readonly position: Position;
  private readonly guesser: Guesser;
  private at = 0;
  /** The struct, union or enum that was last begun or ended, which takes any attributes here. */
  private tagged?: { readonly kind: Kind; readonly attributes: Attribute[]; readonly upTo: number };
  private functionName = '';
  /** The level of a `case` that is outlined as `while (`, until its colon. */
  private loneCase?: object;

  constructor(
    private readonly source: Bracketed,
    vocabulary: Vocabulary,
  ) {
    this.position = new Position(vocabulary);
    this.guesser = new Guesser(
      source,
      this.position,
      (at) => this.position.meaning(source.tokens[at]) === 'type',
    );
    for (; this.at < source.tokens.length; this.at++) {
      const token = source.tokens[this.at];
      if (token.kind === 'punctuator') this.punctuator(token.text);
      else if (token.kind === 'name') this.word(source.text(this.at));
      else if (token.kind === 'string') this.string(token);
      else this.emit('0', 'value');
    }
  }

  private get token(): Token {
    return this.source.tokens[this.at];
  }

  private last(back = 1): string {
    return this.words[this.words.length - back]?.text ?? ';';
  }

  private emit(text: string, phase?: Phase, changes?: Partial<Token>): void {
    this.words.push({ text, token: changes ? { ...this.token, ...changes } : this.token });
    if (phase) this.position.level.phase = phase;
  }

  /** Leaves out the tokens up to `end`, as something that is not modelled. */
  private omit(token: Token, end: number): void {
    const args = this.source.tokens.slice(this.at + 1, end);
    (this.position.body?.attributes ?? this.unmodelled).push({ name: 'unmodelled', token, args });
    this.at = end;
  }

  private string(token: Token): void {
    if (this.last() === '""') this.words.at(-1)!.strings!.push(token);
    else this.words.push({ text: '""', token, strings: [token] });
    this.position.level.phase = 'value';
  }

  private word(text: string): void {
    const { position, source } = this;
    const { level } = position;
    const specified = level.phase === 'start' ? 'specified' : level.phase;
    const spelt = text === this.token.text ? undefined : { text };
    if (text === '__extension__') return;
    if (keywords.IGNORED.has(text)) level.phase = specified;
    else if (keywords.ANNOTATIONS.has(text) && source.text(this.at + 1) === '(') this.annotation();
    else if (text === 'asm') this.assembly();
    // The grammar has no place for it among members, where it held if the driver builds.
    else if (text === '_Static_assert' && level.kind === 'record')
      this.at = source.endOfCall(this.at);
    // The grammar takes a type or an expression in _Alignas(), as typeof() does.
    else if (text === 'typeof') this.emit('_Alignas', undefined, spelt);
    else if (keywords.QUALIFIERS.has(text)) {
      // It takes `static` anywhere among the specifiers, but `typedef` only first.
      this.emit(text === 'typedef' ? 'static' : text, specified, spelt);
      if (text === 'typedef') position.declaration.typedef = true;
    } else if (keywords.TYPE_WORDS.has(text)) this.typeWord(text);
    else if (keywords.TAG_WORDS.has(text)) {
      this.emit(text, 'typed');
      const attributes = [...(this.token.attributes ?? [])];
      this.tagged = {
        kind: text === 'enum' ? 'enum' : 'record',
        attributes,
        upTo: this.words.length,
      };
    } else if (text === 'default' && level.kind === 'generic') this.emit('char', 'typed');
    else if (/^(case|default)$/.test(text) && /^(\)|else|do)$/.test(this.last()))
      this.beginLoneCase();
    // The grammar wants braces after a `switch`, but takes any statement after a `while`.
    else if (text === 'switch') this.emit('while', 'start');
    else if (text === '_Alignof') this.emit('sizeof', 'value', spelt);
    else if (keywords.HEADS.has(text)) this.emit(text, 'start');
    else if (keywords.OTHER_KEYWORDS.has(text)) this.emit(text, 'value', spelt);
    else if (text === '__FUNCTION__' && position.body)
      this.string({ ...this.token, kind: 'string', text: `"${this.functionName}"` });
    else this.identifier();
  }

  /** The words of a type such as `unsigned long` become one, whatever qualifiers lie between. */
  private typeWord(text: string): void {
    const { words } = this;
    const at = words.findLastIndex((word) => !keywords.QUALIFIERS.has(word.text));
    const first = words[at]?.text === 'char' ? words[at].token : undefined;
    if (first) words[at] = { text: 'char', token: { ...first, text: `${first.text} ${text}` } };
    else this.emit('char', 'typed', { text });
  }

  /** A `case` that is not directly in a block labels one statement, and not all that follow. */
  private beginLoneCase(): void {
    this.emit('while', 'value');
    this.emit('(');
    if (this.token.text === 'default') this.emit('0');
    this.loneCase = this.position.level;
  }

  private annotation(): void {
    const { position, tagged } = this;
    const [attributes, refused] = attributesAt(this.source, this.at);
    const end = this.source.end(this.token.text === '[' ? this.at : this.at + 1);
    for (const token of refused) this.omit(token, end);
    this.at = end;
    if (attributes.length === 0) return;
    const { declaration } = position;
    const forType = tagged?.upTo === this.words.length;
    (forType ? tagged.attributes : (declaration.own ?? declaration.shared)).push(...attributes);
  }

  private assembly(): void {
    const { end, empty } = assemblyAt(this.source, this.at);
    // After a declarator it only gives the linker another name.
    if (empty || this.position.level.phase === 'named') this.at = end;
    else this.omit(this.token, end);
    if (this.position.level.phase === 'start' && this.source.text(end + 1) !== ';')
      this.punctuator(';');
  }

  private identifier(): void {
    const { position, source, guesser, at } = this;
    const { level } = position;
    const next = source.text(at + 1);
    if (keywords.TAG_WORDS.has(this.last()) && guesser.precedesTag(at))
      return this.unknownName('aside');
    if (/^(struct|union|enum|\.|->|goto)$/.test(this.last())) return this.emit('x');
    if (level.phase === 'start' && next === ':' && /^(block|list)$/.test(level.kind)) {
      if (level.questions === 0) return this.emit('x', 'value');
    }
    const meaning = this.position.meaning(source.tokens[at]);
    if (level.kind === 'enum' && level.phase === 'start' && next !== '(') {
      position.declare(this.token.text, false);
      return this.emit('x', 'named');
    }
    if (position.beforeType && meaning === 'type') return this.emit('char', 'typed');
    if (position.beforeType && guesser.lacksInt(at)) this.typeWord('int');
    if (level.phase === 'typed') {
      const guess = meaning ? 'ordinary' : guesser.afterType(at);
      return guess === 'ordinary' ? this.declarator() : this.unknownName(guess);
    }
    if (!meaning) return this.unknownName(level.phase === 'named' ? 'aside' : guesser.atUse(at));
    this.emit(ASSIGNS.test(next) ? 'x' : 'true', 'value');
  }

  private declarator(changes?: Partial<Token>): void {
    const { position } = this;
    const { declaration, owner } = position;
    const attributes = (declaration.own = [
      declaration.shared,
      declaration.own,
      this.token.attributes,
    ].flatMap((each) => each ?? []));
    this.emit('x', 'named', { attributes, ...changes });
    const { text } = this.words.at(-1)!.token;
    if (owner.kind !== 'record') position.declare(text, declaration.typedef === true);
    if (owner.kind === 'file') this.functionName = text;
  }

  private unknownName(guess: Guess): void {
    const { source, token, position } = this;
    this.unknown.push(token);
    let end = source.endOfCall(this.at);
    if (guess === 'ordinary') return this.emit('x', 'value');
    if (guess === 'type') return this.emit('char', 'typed');
    if (guess === 'macro call') {
      for (const word of ['x', '(', ')']) this.emit(word, 'value');
      return void (this.at = end);
    }
    if (guess === 'name') this.declarator();
    this.omit(token, end);
    if (guess !== 'declaration') return;
    while (keywords.QUALIFIERS.has(this.last())) this.words.pop();
    position.restart();
    if (position.level.kind === 'parameters') return this.typeWord('int');
    // Neither a body nor an initialiser makes sense without it.
    if (source.text(end + 1) === '{') end = source.end(end + 1);
    else while (!/^[;)\]}]?$/.test(source.text(end + 1))) end = source.end(end + 1);
    this.at = end;
  }

  private punctuator(text: string): void {
    const { position, source } = this;
    const { level } = position;
    const { kind, phase } = level;
    switch (text) {
      case '(':
        return this.openParenthesis();
      case '[':
        if (source.text(this.at + 1) === '[') return this.annotation();
        this.emit(text);
        return position.open(
          'expression',
          phase === 'typed' || phase === 'named' ? 'named' : 'value',
        );
      case '{':
        return this.openBrace();
      case ')':
      case ']':
      case '}':
        return this.close(text);
      case ';':
        if (phase === 'start' && kind !== 'for' && (kind !== 'block' || this.last() === ';'))
          return;
        // The grammar lets only a bare `struct x { ... };` declare no name.
        if (phase === 'typed' && kind !== 'record') this.declarator({ kind: 'name', text: '' });
        this.emit(text);
        return position.restart();
      case ',':
        this.emit(text);
        return position.separate();
      case '?':
        level.questions++;
        return this.emit(text, 'value');
      case ':':
        return this.colon();
      case '*':
        if (phase === 'typed') position.declaration.own ??= [];
        return this.emit(text, phase === 'typed' ? phase : 'value');
      case '...':
        return this.emit(kind === 'block' && source.text(this.at + 1) !== ')' ? '||' : text);
      case '&&':
        if (
          /^[=(,{?:;]$|^return$/.test(this.last()) &&
          this.source.tokens[this.at + 1]?.kind === 'name'
        ) {
          this.omit({ ...this.token, text: 'the address of a label' }, this.at + 1);
          return this.emit('0', 'value', { kind: 'number', text: '0' });
        }
    }
    this.emit(text, 'value');
  }

  private colon(): void {
    const { position } = this;
    const { level } = position;
    if (level.kind === 'record' && level.phase === 'typed')
      this.declarator({ kind: 'name', text: '' });
    const labels = level.questions === 0 && level.kind === 'block';
    if (level.questions > 0) level.questions--;
    this.emit(
      labels && this.loneCase === level ? ')' : ':',
      level.kind === 'record' ? 'named' : 'value',
    );
    if (!labels) return;
    this.loneCase = undefined;
    position.restart();
  }

  private openParenthesis(): void {
    const { position, source, guesser, at } = this;
    const { phase } = position.level;
    const before = this.last();
    this.emit('(');
    if (before === '_Alignas') return position.open('typeof', 'typed');
    if (before === '_Generic') return position.open('generic', 'value');
    if (/^(if|while|for|__except)$/.test(before))
      return position.open(before === 'for' ? 'for' : 'expression', 'start');
    if (phase !== 'typed' && phase !== 'named') return position.open('expression', 'value');
    if (before === 'x' && guesser.listsOnlyNames(at))
      throw errorAt(this.token, 'parameters in the old style, typed after the ), are not modelled');
    const groups = phase === 'typed' && source.text(at + 1) !== ')' && !guesser.startsType(at + 1);
    position.open(groups ? 'declarator' : 'parameters', 'named', [], !groups && before === 'x');
  }

  private openBrace(): void {
    const { position, tagged } = this;
    const { kind, phase } = position.level;
    const afterTag = keywords.TAG_WORDS.has(this.last(this.last() === 'x' ? 2 : 1));
    const isBlock =
      kind === 'list'
        ? false
        : phase === 'named' || (phase === 'start' && (kind === 'block' || this.last() === '('));
    const attributes = afterTag ? tagged!.attributes : [...(this.token.attributes ?? [])];
    this.emit('{', undefined, { attributes });
    if (afterTag) position.open(tagged!.kind, 'typed', attributes);
    else position.open(isBlock ? 'block' : 'list', isBlock ? 'start' : 'value', attributes);
  }

  private close(text: string): void {
    const { position } = this;
    const { kind, phase } = position.level;
    // gcc lets a label end a block, and a struct's last member go without its semicolon.
    const unfinished = kind === 'record' ? phase !== 'start' : this.last() === ':';
    if (text === '}' && unfinished) this.emit(';');
    this.emit(text);
    const { attributes } = position.close();
    // gcc lets a designator go without its `=`.
    if (
      text === ']' &&
      position.level.kind === 'list' &&
      /^(number|name|string|char)$/.test(this.source.tokens[this.at + 1].kind)
    )
      this.emit('=');
    if (kind === 'typeof') this.emit('char', undefined, { text: 'typeof' });
    if (kind === 'record' || kind === 'enum')
      this.tagged = { kind, attributes, upTo: this.words.length };
  }
}

export const outline = (tokens: readonly Token[], vocabulary: Vocabulary): Outline =>
  new Outliner(new Bracketed(tokens), vocabulary);
