/** Splits text into preprocessing tokens. */
import { InputError, type Site } from '../../engine/errors.js';

export interface Token {
  readonly kind: 'name' | 'number' | 'string' | 'char' | 'punctuator' | 'stray';
  readonly text: string;
  /** Where the driver has it, or has the macro call that made it. Built-in code has no site. */
  readonly site: Site | undefined;
  /** It was spelt in a built-in header, so it means what the headers mean by it. */
  readonly builtin: boolean;
  readonly spaced: boolean;
  readonly startsLine: boolean;
  /** It names a macro inside that macro's own expansion, and so is never expanded. */
  readonly painted?: boolean;
  /** On the name that a declaration declares, or on the brace that opens a type or a function. */
  readonly attributes?: readonly Attribute[];
}

export interface Attribute {
  /** Without any underscores round it. */
  readonly name: string;
  readonly token: Token;
  readonly args: readonly Token[];
}

export const attributesOf = ({ attributes = [] }: Token, wanted: string): Attribute[] =>
  attributes.filter(({ name }) => name === wanted);

const KINDS = ['string', 'char', 'name', 'number', 'punctuator', 'stray'] as const;

const TOKEN = new RegExp(
  [
    /((?:u8|[LuU])?"(?:[^"\\\n]|\\.)*")/,
    /([LuU]?'(?:[^'\\\n]|\\.)+')/,
    /([A-Za-z_$][\w$]*)/,
    /(\.?\d(?:[eEpP][+-]|[\w.])*)/,
    /(\.\.\.|<[:%]|[:%]>|<<=|>>=|->|\+\+|--|<<|>>|&&|\|\||##|[-+*/%&|^<>=!]=|[-+*/%&|^<>=!~?:;,.#()[\]{}])/,
    // A quote that is never closed takes the rest of its line.
    /(["'].*|[^])/,
  ]
    .map((part) => part.source)
    .join('|'),
  'y',
);

const DIGRAPHS = new Map(Object.entries({ '<:': '[', ':>': ']', '<%': '{', '%>': '}' }));

// \s takes in no-break spaces and byte-order marks; 0x1a ends a file saved under DOS.
const BLANK = new RegExp(`(?:[^\\S\\n]|${String.fromCharCode(0x1a)})+|//[^\\n]*`, 'y');

/** Joins continued lines, and gives the offset at which each line of the original now starts. */
function splice(source: string): [text: string, lineStarts: number[]] {
  const lineStarts: number[] = [];
  let text = '';
  for (const line of source.split(/\r*\n|\r/)) {
    lineStarts.push(text.length);
    const trimmed = line.trimEnd();
    text += trimmed.endsWith('\\') ? trimmed.slice(0, -1) : `${line}\n`;
  }
  return [text, lineStarts];
}

/** Without a file, the text is built in. */
export function tokenize(source: string, file?: string): Token[] {
  const [text, lineStarts] = splice(source);
  const tokens: Token[] = [];
  let [at, line, spaced, startsLine] = [0, 1, false, true];

  function here(): Site | undefined {
    if (file === undefined) return undefined;
    while (lineStarts[line] <= at) line++;
    return { file, line, column: at - lineStarts[line - 1] + 1 };
  }

  while (at < text.length) {
    BLANK.lastIndex = TOKEN.lastIndex = at;
    if (text[at] === '\n') {
      at++;
      spaced = startsLine = true;
    } else if (BLANK.test(text)) {
      at = BLANK.lastIndex;
      spaced = true;
    } else if (text.startsWith('/*', at)) {
      const end = text.indexOf('*/', at + 2);
      if (end < 0) throw new InputError('this comment is never closed', here());
      at = end + 2;
      spaced = true;
    } else {
      const match = TOKEN.exec(text)!;
      const kind = KINDS[match.indexOf(match[0], 1) - 1];
      const builtin = file === undefined;
      tokens.push({
        kind,
        text: DIGRAPHS.get(match[0]) ?? match[0],
        site: here(),
        builtin,
        spaced,
        startsLine,
      });
      at = TOKEN.lastIndex;
      spaced = startsLine = false;
    }
  }
  return tokens;
}

export const spell = (tokens: readonly Token[]): string =>
  tokens.map(({ text, spaced }, index) => (spaced && index > 0 ? ` ${text}` : text)).join('');

export const errorAt = (token: Token, reason: string): InputError =>
  new InputError(reason, token.site);
