/**
 * Built-in headers, indexed by name so that a driver pays only for what it reaches.
 *
 * The text is a list of entries in any order: a `#define` or one declaration each. An entry starts
 * in the first column; its further lines are indented or start with `}`, and need no backslash.
 * Comments take whole lines and start with `//`. There are no conditionals.
 */
import { Expander, parseMacro, type Macro } from './macros.js';
import { tokenize, type Token } from './tokens.js';

/** The names that an entry declares. A tag's name is `struct x`, `union x` or `enum x`. */
function namesIn(entry: string): string[] {
  const [open, close] = [entry.indexOf('{'), entry.lastIndexOf('}')];
  const head = open < 0 ? entry : entry.slice(0, open);
  const type = open < 0 ? null : /^(?:typedef )?(struct|union|enum)( \w+)?\s*$/.exec(head);
  if (type) {
    const constants = type[1] === 'enum' ? entry.slice(open).match(/(?<=[{,]\s*)\w+/g) : null;
    const aliases = entry.slice(close).match(/\w+/g) ?? [];
    return [...(type[2] ? [type[1] + type[2]] : []), ...(constants ?? []), ...aliases];
  }
  const declarators = head.split('=')[0];
  const callable = /\(\*(\w+)\)|(\w+)\((?!\*)/.exec(declarators);
  if (callable) return [callable[1] ?? callable[2]];
  return declarators.match(/\w+(?=\s*([,;[]|$))/g) ?? [];
}

export class Library {
  private readonly macros = new Map<string, string | Macro>();
  private readonly declarations = new Map<string, string>();

  constructor(text: string) {
    for (const entry of text.split(/\n(?=[^\s}])/)) {
      const macro = /^#define (\w+)/.exec(entry);
      if (macro) this.macros.set(macro[1], entry);
      else if (!entry.startsWith('//'))
        for (const name of namesIn(entry.trimEnd())) this.declarations.set(name, entry);
    }
  }

  macro(name: string): Macro | undefined {
    const found = this.macros.get(name);
    if (typeof found !== 'string') return found;
    const [, directive, ...line] = tokenize(found);
    const macro = parseMacro(directive, line);
    this.macros.set(name, macro);
    return macro;
  }

  /** The entry that declares a name. */
  entry(name: string): string | undefined {
    return this.declarations.get(name);
  }

  isType(name: string): boolean {
    const entry = this.entry(name);
    if (!entry?.startsWith('typedef')) return false;
    return new RegExp(`\\b${name}\\b`).test(entry.slice(entry.lastIndexOf('}') + 1));
  }

  /** The driver's own macros do not reach into an entry. */
  expand(entry: string): Token[] {
    return new Expander((name) => this.macro(name)).expand(tokenize(entry));
  }

  /** Every declared name, for checking the headers themselves. */
  names(): string[] {
    return [...this.declarations.keys()];
  }
}
