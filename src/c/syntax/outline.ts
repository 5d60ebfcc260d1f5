/**
 * Rewrites tokens into the text that the grammar is given. The grammar cannot tell a type's name
 * from a variable's and lacks some GNU C, so it sees only an outline: `char` for a type's name, `x`
 * for any other, `0` for a constant. Each word of the outline keeps the token that it stands for.
 */
import { LIMITS } from '../limits.js';
import { errorAt, type Token } from './tokens.js';

export interface Word {
  readonly text: string;
  readonly token: Token;
  /** The whole run of adjacent string literals. */
  readonly strings?: Token[];
  /** On a brace of a struct. */
  packed?: boolean;
}

export interface Vocabulary {
  /** Gains the names of the typedefs in the text. */
  readonly typedefs: Set<string>;
  isBuiltinType(name: string): boolean;
  /** Takes a construct that is not modelled; the outline goes on without it. */
  refuse(name: string, token: Token): void;
}

const words = (list: string): Set<string> => new Set(list.split(' '));

const TYPE_WORDS = words('void char short int long signed unsigned float double _Bool __auto_type');
const TAG_WORDS = words('struct union enum');
const QUALIFIERS = words('const volatile static extern typedef');
const KEYWORDS = words(
  'if else while do for switch case default break continue return goto sizeof _Alignof',
);
const IGNORED = words(
  'inline __inline __inline__ __forceinline register auto restrict __restrict __restrict__ __extension__ _Noreturn',
);
const ANNOTATIONS = words('__attribute__ __attribute __declspec _Alignas _Pragma __pragma');
const UNMODELLED = words('asm __asm __asm__ __try __except __finally __leave _Generic __label__');
const SYNONYMS = new Map([
  ['__typeof__', 'typeof'],
  ['__typeof', 'typeof'],
  ['__volatile__', 'volatile'],
  ['__const', 'const'],
  ['__signed__', 'signed'],
  ['__alignof__', '_Alignof'],
]);
const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };
const AFTER_CAST = words('( * & - + ++ -- &&');

/** For each bracket, the index of its partner. */
function matchBrackets(tokens: readonly Token[]): Int32Array {
  const partners = new Int32Array(tokens.length);
  const open: number[] = [];
  tokens.forEach((token, index) => {
    if (token.kind === 'stray' && /["']/.test(token.text))
      throw errorAt(token, `this ${token.text} is never closed`);
    if (token.kind === 'stray') throw errorAt(token, `stray ${JSON.stringify(token.text)}`);
    if (token.kind !== 'punctuator') return;
    if (token.text in CLOSERS && open.push(index) > LIMITS.nesting)
      throw errorAt(token, `brackets nest more than ${LIMITS.nesting} deep`);
    if (!')]}'.includes(token.text)) return;
    const start = open.pop();
    if (start === undefined) throw errorAt(token, `this ${token.text} closes nothing`);
    const { text, site } = tokens[start];
    if (CLOSERS[text] !== token.text)
      throw errorAt(token, `found ${token.text} while the ${text} of line ${site?.line} is open`);
    partners[start] = index;
    partners[index] = start;
  });
  const unclosed = tokens[open.at(-1) ?? -1];
  if (unclosed) throw errorAt(unclosed, `this ${unclosed.text} is never closed`);
  return partners;
}

interface Bracket {
  readonly text: string;
  /** It holds the operand of `typeof`, or the parameters of a function or size of an array. */
  readonly role?: 'typeof' | 'suffix';
  /** A typedef is being declared at this level. */
  typedef: boolean;
}

export function outline(tokens: readonly Token[], vocabulary: Vocabulary): Word[] {
  const partners = matchBrackets(tokens);
  const output: Word[] = [];
  const open: Bracket[] = [{ text: '{', typedef: false }];
  let packing = false;

  const last = (back = 1): string => output[output.length - back]?.text ?? ';';
  const textAt = (index: number): string | undefined => tokens[index]?.text;
  const afterType = (): boolean =>
    TYPE_WORDS.has(last()) || (last() === 'x' && TAG_WORDS.has(last(2)));
  const isType = (name: string): boolean =>
    vocabulary.typedefs.has(name) || vocabulary.isBuiltinType(name);

  /** `(a) - b` and `sizeof(a[0])` could also be read with `a` as a type. */
  function looksLikeCast(at: number): boolean {
    if (last() !== '(' || last(2) === 'x' || TYPE_WORDS.has(last(2))) return false;
    const next = textAt(at + 1);
    if (next === '[' || next === '(') return true;
    if (next !== ')') return false;
    return last(2) === 'sizeof' || last(2) === '_Alignas' || AFTER_CAST.has(textAt(at + 2) ?? '');
  }

  /** `a * b;` at the end of `({ ... })` could also be read as a declaration. */
  function looksLikeDeclaration(at: number): boolean {
    if (!/^[;{}]$/.test(last()) || textAt(at + 1) !== '*' || open.at(-2)?.text !== '(')
      return false;
    let end = at;
    while (end < tokens.length && textAt(end) !== ';') end++;
    return textAt(end + 1) === '}';
  }

  function nameWord(at: number): string {
    const { text } = tokens[at];
    if (TAG_WORDS.has(last()) || last() === '.' || last() === '->' || last() === 'goto') return 'x';
    const declaring = open.at(-1)!.typedef;
    const typed = afterType() || last() === '*' || (declaring && /^[},(]$/.test(last()));
    if (isType(text) && !typed) return 'char';
    if (declaring && (typed || QUALIFIERS.has(last())) && last() !== 'typedef')
      vocabulary.typedefs.add(text);
    return !declaring && (looksLikeCast(at) || looksLikeDeclaration(at)) ? 'true' : 'x';
  }

  /** Gives the index of the last token of a call that only an unknown macro could make sense of. */
  function unknownMacro(at: number): number | undefined {
    if (textAt(at + 1) !== '(' || isType(tokens[at].text)) return undefined;
    const end = partners[at + 1];
    const starts = /^([;{}]|static|const)$/.test(last());
    if (open.length === 1) return starts && textAt(end + 1) !== '{' ? end : undefined;
    const governs =
      textAt(end + 1) === '{' ||
      (/for_?each/.test(tokens[at].text) && tokens[end + 1].kind === 'name');
    const loops = (starts || last() === ')' || last() === 'else') && governs;
    return loops || last() === 'static' ? end : undefined;
  }

  /** Outlines a name, and gives the index of the last token that it used up. */
  function name(token: Token, at: number): number {
    const text = SYNONYMS.get(token.text) ?? token.text;
    const emit = (word: string): number => (output.push({ text: word, token }), at);
    if (IGNORED.has(text)) return at;
    if (ANNOTATIONS.has(text) && textAt(at + 1) === '(') {
      const inside = tokens.slice(at, partners[at + 1]).map((inner) => inner.text);
      if (inside.some((word) => /^_*cleanup_*$/.test(word))) vocabulary.refuse('cleanup', token);
      if (inside.some((word) => /^_*packed_*$/.test(word))) {
        if (last() === '}') output.at(-1)!.packed = true;
        else packing = TAG_WORDS.has(last());
      }
      return partners[at + 1];
    }
    if (UNMODELLED.has(text)) {
      vocabulary.refuse(text, token);
      while (/^(_*volatile_*|goto)$/.test(textAt(at + 1) ?? '')) at++;
      if (text === '_Generic') emit('0');
      return textAt(at + 1) === '(' ? partners[at + 1] : at;
    }
    // The grammar takes a type or an expression in _Alignas(), as typeof() does.
    if (text === 'typeof') return emit('_Alignas');
    if (text === 'typedef') open.at(-1)!.typedef = true;
    if (text === '_Bool' || text === '__auto_type') return emit('char');
    if (TYPE_WORDS.has(text) || TAG_WORDS.has(text) || QUALIFIERS.has(text) || KEYWORDS.has(text))
      return emit(text);
    const end = text === '_Static_assert' ? undefined : unknownMacro(at);
    if (end === undefined) return emit(nameWord(at));
    vocabulary.refuse(text, token);
    while (QUALIFIERS.has(last())) output.pop();
    return end;
  }

  function punctuator(token: Token, at: number): void {
    const { text } = token;
    const level = open.at(-1)!;
    const emit = (word: string, of = token): number => output.push({ text: word, token: of });
    if (text in CLOSERS) {
      const suffix = text === '[' || last() === ')' || (last() === 'x' && !afterType());
      const role = last() === '_Alignas' ? 'typeof' : suffix ? 'suffix' : undefined;
      open.push({ text, role, typedef: level.typedef && text === '(' && !role });
    }
    if (text === ';') level.typedef = false;
    if (text === ';' && last() === ';' && level.text === '{') return;
    if (text === ':' && (TYPE_WORDS.has(last()) || last() === ','))
      emit('x', { ...token, kind: 'name', text: '' });
    if (text === '}' && last() === ':') emit(';');
    const caseRange = text === '...' && level.text === '{' && textAt(at + 1) !== ')';
    emit(caseRange ? '||' : text);
    if (text === '{' && packing) [output.at(-1)!.packed, packing] = [true, false];
    if (')]}'.includes(text) && open.pop()!.role === 'typeof')
      emit('char', { ...token, text: 'typeof' });
  }

  for (let at = 0; at < tokens.length; at++) {
    const token = tokens[at];
    if (token.kind === 'name') at = name(token, at);
    else if (token.kind === 'punctuator') punctuator(token, at);
    else if (token.kind !== 'string') output.push({ text: '0', token });
    else if (last() === '""') output.at(-1)!.strings!.push(token);
    else output.push({ text: '""', token, strings: [token] });
  }
  return output;
}
