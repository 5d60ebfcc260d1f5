/**
 * Headers, indexed by name so that a driver pays only for what it reaches. An entry is one
 * `#define` or one declaration, and is not tokenized until its name is asked for.
 *
 * So entries may come in any order, and `#include` is ignored. Order matters in two ways only: a
 * conditional sees the macros defined before it, and a later header's entry replaces an earlier
 * one of the same name. A declaration must spell its own name: `DEFINE_MUTEX(lock);` declares none.
 */
import { InputError } from '../../engine/errors.js';
import { holds } from './condition.js';
import { declarationsIn } from './declared-names.js';
import { Expander, parseMacro, type Macro } from './macros.js';
import { tokenize, type Token } from './tokens.js';

/** The text of a header. With its file, an error in it can say where it is. */
export type Header = string | { readonly file: string; readonly text: string };

interface Conditional {
  readonly offset: number;
  state: 'taking' | 'seeking' | 'done';
}

const LITERAL_OR_COMMENT =
  /"(?:[^"\\\n]|\\[^])*"|'(?:[^'\\\n]|\\.)+'|\/\/(?:\\\n|.)*|\/\*[^]*?(?:\*\/|$)/g;
const DIRECTIVE = /^[ \t]*#[ \t]*(\w*)[ \t]*((?:.*\\\n)*.*)/gm;
const CONDITIONAL = /^(?:(?:el)?if(?:n?def)?|else|endif)$/;

export class Library {
  /** What follows each `#define`, until it is parsed. */
  private readonly macros = new Map<string, string | Macro>();
  private readonly undefinedMacros = new Set<string>();
  private readonly files = new Set<string>();
  private readonly declarations = new Map<string, string>();

  constructor(headers: readonly Header[]) {
    for (const header of headers) this.read(header);
  }

  macro(name: string): Macro | undefined {
    const found = this.macros.get(name);
    if (typeof found !== 'string') return found;
    const line = tokenize(found);
    const macro = parseMacro(line[0], line);
    this.macros.set(name, macro);
    return macro;
  }

  /** Whether a header says with `#undef` that there is no such macro. */
  rulesOut(name: string): boolean {
    return this.undefinedMacros.has(name);
  }

  /** Whether one of the headers came from a file of that name. */
  standsFor(header: string): boolean {
    return this.files.has(lastPart(header));
  }

  /** The entry that declares a name. A tag's name is `struct x`, `union x` or `enum x`. */
  entry(name: string): string | undefined {
    return this.declarations.get(name);
  }

  isType(name: string): boolean {
    const entry = this.entry(name);
    if (!entry?.startsWith('typedef')) return false;
    return new RegExp(`\\b${name}\\b`).test(entry.slice(entry.lastIndexOf('}') + 1));
  }

  isFunction(name: string): boolean {
    const head = this.entry(name)?.split('{')[0] ?? '';
    return !head.startsWith('typedef') && head.includes(`${name}(`);
  }

  /** The driver's own macros do not reach into an entry. */
  expand(entry: string): Token[] {
    return new Expander((name) => this.macro(name)).expand(tokenize(entry));
  }

  /** Every declared name, for checking the headers themselves. */
  names(): string[] {
    return [...this.declarations.keys()];
  }

  private read(header: Header): void {
    const { file, text: source } = typeof header === 'string' ? { file: '', text: header } : header;
    if (file) this.files.add(lastPart(file));

    // Every step keeps the lines of the text, so that an offset into any of them gives a line.
    const failIn =
      (text: string) =>
      (offset: number, reason: string): never => {
        const line = text.slice(0, offset).split('\n').length;
        throw file
          ? new InputError(reason, { file, line, column: 1 })
          : new InputError(`line ${line} of a header: ${reason}`);
      };

    const plain = source.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n');
    const bare = plain.replace(LITERAL_OR_COMMENT, (found: string, offset: number) => {
      if (found[0] !== '/') return found;
      if (found[1] === '*' && !found.endsWith('*/'))
        failIn(plain)(offset, 'this comment is never closed');
      // A comment of several lines does not end the directive that it stands in.
      return ` ${emptied(found).replaceAll('\n', '\\\n')}`;
    });
    const code = this.obeyDirectives(bare, failIn(bare));
    declarationsIn(code, failIn(code)).forEach((entry, name) => this.declarations.set(name, entry));
  }

  /** Gives the text with its directives, and whatever they leave out, as empty lines. */
  private obeyDirectives(text: string, fail: (offset: number, reason: string) => never): string {
    const open: Conditional[] = [];
    let [code, from, taking] = ['', 0, true];
    for (const { 0: whole, 1: directive, 2: rest, index: offset } of text.matchAll(DIRECTIVE)) {
      const before = text.slice(from, offset);
      code += taking ? before : emptied(before);
      if (whole.includes('\n')) code += emptied(whole);
      from = offset + whole.length;

      if (!CONDITIONAL.test(directive)) {
        const reason = taking && this.obey(directive, rest);
        if (reason) fail(offset, reason);
        continue;
      }
      if (directive.startsWith('if')) open.push({ offset, state: taking ? 'seeking' : 'done' });
      const current = open.at(-1) ?? fail(offset, `this #${directive} has no #if`);
      try {
        if (directive === 'endif') open.pop();
        else if (current.state !== 'seeking') current.state = 'done';
        else if (directive === 'else' || this.test(directive, rest)) current.state = 'taking';
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        fail(offset, error.reason);
      }
      taking = (open.at(-1)?.state ?? 'taking') === 'taking';
    }
    if (open.length > 0) fail(open.at(-1)!.offset, 'this #if has no #endif');
    return (code + text.slice(from)).replaceAll('\\\n', '\n');
  }

  /** Gives the reason, if the directive is refused. */
  private obey(directive: string, rest: string): string | undefined {
    if (directive === 'define' || directive === 'undef') {
      const name = /^[A-Za-z_]\w*/.exec(rest)?.[0];
      if (!name) return `#${directive} needs a name`;
      if (directive === 'define') this.macros.set(name, rest);
      else if (!this.macros.delete(name)) this.undefinedMacros.add(name);
      return undefined;
    }
    if (directive === 'error') return `#error ${rest}`;
    if (directive === 'pragma' && rest.startsWith('pack')) return '#pragma pack is not modelled';
    const ignored = ['', 'include', 'pragma', 'warning', 'line', 'ident'].includes(directive);
    return ignored ? undefined : `#${directive} is not a directive`;
  }

  private test(directive: string, condition: string): boolean {
    if (directive.endsWith('def'))
      return this.macros.has(condition.trim()) !== directive.endsWith('ndef');
    const resolved = condition.replace(
      /\bdefined\b\s*(?:\(\s*(\w+)\s*\)|(\w+))/g,
      (_: string, bracketed?: string, name?: string) =>
        this.macros.has(bracketed ?? name!) ? '1' : '0',
    );
    return holds(tokenize(directive)[0], this.expand(resolved));
  }
}

const lastPart = (path: string): string => path.replace(/.*[/\\]/, '');
const emptied = (text: string): string => text.replace(/.+/g, '');
