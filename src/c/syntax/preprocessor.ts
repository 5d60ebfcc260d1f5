/** Directives: definitions, conditionals and includes. */
import { InputError } from '../../engine/errors.js';
import { absolutePath, dirname } from '../../host/index.js';
import { LIMITS } from '../limits.js';
import { holds } from './condition.js';
import type { Library } from './library.js';
import { Expander, isPredefined, parseMacro, type Macro } from './macros.js';
import { Pragmas } from './pragmas.js';
import { Redeclarations } from './redeclared.js';
import { findHeader, readSource } from './source.js';
import { errorAt, spell, tokenize, type Token } from './tokens.js';

export interface Includes {
  /** The folders given with `-I`. */
  readonly folders: readonly string[];
  /** Whether the built-in headers stand in for this one. */
  isBuiltin(header: string): boolean;
}

interface Conditional {
  readonly directive: Token;
  state: 'taking' | 'seeking' | 'done';
  hadElse?: boolean;
}

const OPTION_TESTS = new Set(['IS_ENABLED', 'IS_BUILTIN', 'IS_MODULE', 'IS_REACHABLE']);

export class Preprocessor {
  /** The text of each of the driver's files. */
  readonly sources: string[] = [];
  /** The driver's macros; undefined hides a built-in one. */
  private readonly macros = new Map<string, Macro | undefined>();
  private readonly expander = new Expander(
    (name) => this.find(name),
    ({ name }, [option]) => OPTION_TESTS.has(name) && option?.[0] && this.guess(option[0].text),
  );
  private readonly pragmas = new Pragmas(
    (name) => this.find(name),
    (name, macro) => this.macros.set(name, macro),
  );
  private readonly redeclarations = new Redeclarations((name) =>
    this.macros.has(name) ? undefined : this.library.macro(name),
  );
  /** Names that a condition took to be undefined, though the real headers might define them. */
  private readonly guessed = new Set<string>();
  private readonly includedOnce = new Set<string>();
  private includeCount = 0;
  /** Text is expanded only when the macros change, so a conditional can split a macro's call. */
  private waiting: Token[] = [];
  private output: Token[][] = [];

  constructor(
    private readonly library: Library,
    private readonly includes: Includes,
    stubs: readonly string[],
  ) {
    // A stub must be seen as a call, even where the headers make its name a macro.
    for (const name of stubs) this.macros.set(name, undefined);
  }

  /** Takes a definition as `-D` does: `NAME`, `NAME=value` or `NAME(x)=value`. */
  define(definition: string): void {
    const match = /^([A-Za-z_]\w*(?:\([^)]*\))?)(?:=(.*))?$/.exec(definition);
    if (!match) throw new InputError(`-D takes NAME or NAME=VALUE, not "${definition}"`);
    const line = tokenize(`${match[1]} ${match[2] ?? 1}`, '-D');
    this.macros.set(line[0].text, parseMacro(line[0], line));
  }

  /** Macros carry over from one text to the next. Without a file, the text is built in. */
  run(source: string, file?: string): Token[] {
    this.output = [];
    this.scan(source, file, 0);
    this.flush();
    return this.output.flat();
  }

  /** What a verdict must say about the conditionals. */
  get assumptions(): string[] {
    const names = [...this.guessed].filter((name) => !this.macros.has(name));
    const [verb, object] = names.length === 1 ? ['is', 'it'] : ['are', 'one'];
    return names.length === 0
      ? []
      : [`${names.join(', ')} ${verb} not defined (-D defines ${object})`];
  }

  private guess(name: string): void {
    // Names with an underscore are the compiler's, and the headers have all of those that matter.
    if (name[0] !== '_' && !this.find(name) && !this.library.rulesOut(name)) this.guessed.add(name);
  }

  private find(name: string): Macro | undefined {
    return this.macros.has(name) ? this.macros.get(name) : this.library.macro(name);
  }

  private flush(): void {
    if (this.waiting.length > 0)
      this.output.push(this.expander.expand(this.waiting).map(this.pragmas.annotate));
    this.waiting = [];
  }

  private scan(source: string, file: string | undefined, depth: number): void {
    if (file !== undefined) this.sources.push(source);
    const tokens = tokenize(source, file);
    if (tokens.length > 0) this.expander.spend(tokens.length, tokens[0]);
    const open: Conditional[] = [];
    for (let at = 0; at < tokens.length;) {
      const token = tokens[at++];
      const taking = (open.at(-1)?.state ?? 'taking') === 'taking';
      if (token.text !== '#' || !token.startsLine) {
        if (taking) this.take(tokens, at - 1);
        continue;
      }
      const start = at;
      while (at < tokens.length && !tokens[at].startsLine) at++;
      if (at === start) continue;
      const [directive, line] = [tokens[start], tokens.slice(start + 1, at)];
      if (/^if(n?def)?$/.test(directive.text)) {
        const state = !taking ? 'done' : this.test(directive, line) ? 'taking' : 'seeking';
        open.push({ directive, state });
      } else if (/^(elif(n?def)?|else|endif)$/.test(directive.text))
        this.turn(open, directive, line);
      else if (taking) this.obey(directive, line, file ?? '', depth);
    }
    const unclosed = open.at(-1)?.directive;
    if (unclosed) throw errorAt(unclosed, `this #${unclosed.text} has no #endif`);
  }

  private take(tokens: readonly Token[], at: number): void {
    const redeclared = this.redeclarations.next(tokens, at);
    if (redeclared === 'defines') {
      this.flush();
      this.macros.set(tokens[at].text, undefined);
    }
    this.waiting.push(redeclared ? { ...tokens[at], painted: true } : tokens[at]);
  }

  private turn(open: Conditional[], directive: Token, line: Token[]): void {
    const current = open.at(-1);
    if (!current) throw errorAt(directive, `this #${directive.text} has no #if`);
    if (directive.text === 'endif') return void open.pop();
    if (current.hadElse) throw errorAt(directive, `this #${directive.text} comes after #else`);
    current.hadElse = directive.text === 'else';
    if (current.state !== 'seeking') current.state = 'done';
    else if (current.hadElse || this.test(directive, line)) current.state = 'taking';
  }

  private test(directive: Token, spelt: Token[]): boolean {
    const isDefined = (name: Token | undefined): boolean => {
      if (name?.kind !== 'name') throw errorAt(name ?? directive, 'expected the name of a macro');
      // Where a driver asks whether a function is a macro, it means to ask whether there is one.
      if (
        isPredefined(name.text) ||
        (!this.macros.has(name.text) && this.library.isFunction(name.text))
      )
        return true;
      this.guess(name.text);
      return this.find(name.text) !== undefined;
    };
    if (directive.text.endsWith('def'))
      return isDefined(spelt[0]) !== directive.text.endsWith('ndef');
    const line = this.expander.expandCondition(spelt);
    const resolved: Token[] = [];
    for (let at = 0; at < line.length; at++) {
      const token = line[at];
      if (token.text !== 'defined') {
        resolved.push(token);
        continue;
      }
      const bracketed = line[at + 1]?.text === '(';
      const text = isDefined(line[at + (bracketed ? 2 : 1)]) ? '1' : '0';
      at += bracketed ? 3 : 1;
      if (bracketed && line[at]?.text !== ')') throw errorAt(token, 'expected ) after defined');
      resolved.push({ ...token, kind: 'number', text });
    }
    return holds(directive, resolved, (name) => this.guess(name));
  }

  private obey(directive: Token, line: Token[], file: string, depth: number): void {
    switch (directive.text) {
      case 'define': {
        this.flush();
        const macro = parseMacro(directive, line);
        this.macros.set(macro.name, macro);
        return;
      }
      case 'undef':
        if (line[0]?.kind !== 'name') throw errorAt(directive, '#undef needs a name');
        this.flush();
        this.macros.set(line[0].text, undefined);
        return;
      case 'include':
        return this.include(directive, line, file, depth);
      case 'error':
        throw errorAt(directive, `#error ${spell(line)}`);
      case 'pragma':
        if (line[0]?.text === 'once') this.includedOnce.add(absolutePath(file));
        else if (line.length > 0) this.pragma(line);
        return;
      case 'line':
        return this.renumber(directive, line);
      case 'warning':
      case 'ident':
        return;
      default:
        if (directive.kind === 'number') return this.renumber(directive, [directive, ...line]);
        throw errorAt(directive, `#${directive.text} is not a directive`);
    }
  }

  private pragma(line: readonly Token[]): void {
    if (/^(pack|alloc_text|code_seg|pop_macro)$/.test(line[0].text)) this.flush();
    this.pragmas.obey(line, (tokens) => this.expander.expand(tokens));
  }

  /** `#line` changes `__LINE__` and `__FILE__`. Reports keep to the lines of the file itself. */
  private renumber({ site }: Token, line: Token[]): void {
    this.flush();
    const [number, name] = this.expander.expand(line);
    if (!/^\d{1,10}$/.test(number?.text)) throw new InputError('#line needs a number', site);
    const { renumbered } = this.expander;
    renumbered.set(site?.file, {
      shift: Number(number.text) - (site?.line ?? 0) - 1,
      file: name?.kind === 'string' ? name.text : renumbered.get(site?.file)?.file,
    });
  }

  private include(directive: Token, line: Token[], from: string, depth: number): void {
    const spelt = spell(line[0]?.kind === 'name' ? this.expander.expand(line) : line);
    const match = /^"([^"]+)"|^<([^>]+)>/.exec(spelt);
    if (!match) throw errorAt(directive, '#include needs "a file" or <a file>');
    const header = (match[1] ?? match[2]).trim().replace(/\\+/g, '/');
    const pack = /^(?:pshpack(\d+)|poppack)\.h$/i.exec(header);
    if (pack) return this.pragma(tokenize(pack[1] ? `pack(push, ${pack[1]})` : 'pack(pop)'));
    if (this.library.standsFor(header)) return;
    // An -I that points at a real kernel tree must not replace the model's headers.
    if (!match[1] && this.includes.isBuiltin(header)) return;
    const folders = [...(match[1] ? [dirname(from)] : []), ...this.includes.folders];
    const path = findHeader(header, folders, this.find('_MSC_VER') !== undefined);
    if (!path && this.includes.isBuiltin(header)) return;
    if (!path) throw errorAt(line[0], `cannot find the header ${header}; name its folder with -I`);
    if (this.includedOnce.has(absolutePath(path))) return;
    if (depth >= LIMITS.includeDepth)
      throw errorAt(line[0], `includes nest more than ${LIMITS.includeDepth} deep`);
    if (++this.includeCount > LIMITS.includes)
      throw errorAt(line[0], `there are more than ${LIMITS.includes} includes`);
    this.scan(readSource(path, line[0].site), path, depth + 1);
  }
}
