/** Reads attributes and inline assembly, which the grammar never sees. */
import type { Bracketed } from './brackets.js';
import type { Attribute, Token } from './tokens.js';

/** Those that the compiler acts on. `at_exit` and `read_only_after_init` are the headers' own. */
const OBEYED = /^(packed|aligned|cleanup|section|at_exit|read_only_after_init)$/;
/** Those that would change what the program means. */
const UNMODELLED =
  /^(mode|vector_size|alias|weakref|ifunc|constructor|destructor|transparent_union|scalar_storage_order|naked|thread|pack)$/;

/** The attributes that matter in the annotation at `at`, and the names of any not modelled. */
export function attributesAt(source: Bracketed, at: number): [Attribute[], Token[]] {
  const { tokens } = source;
  const word = source.text(at);
  const inside = (open: number): Token[] => tokens.slice(open + 1, source.end(open));
  if (word === '_Alignas')
    return [[{ name: 'aligned', token: tokens[at], args: inside(at + 1) }], []];
  if (word === '_Pragma') return [[], /^"\s*pack\b/.test(source.text(at + 2)) ? [tokens[at]] : []];
  const named = source
    .items(word === '__attribute__' ? at + 2 : at + 1)
    // In `[[gnu::packed]]` the name comes after the colons.
    .map(([from]) => (source.text(from + 1) === ':' ? from + 3 : from))
    .map((from) => ({
      name: source
        .text(from)
        .replace(/^__|__$/g, '')
        .replace(/^align$/, 'aligned')
        .replace(/^code_seg$/, 'section'),
      token: tokens[from],
      args: inside(from + 1),
    }));
  return [
    named.filter(({ name }) => OBEYED.test(name)),
    named.filter(({ name }) => UNMODELLED.test(name)).map(({ token }) => token),
  ];
}

export interface Assembly {
  /** The index of its last token. */
  readonly end: number;
  /** It has no instructions and no operands, as a compiler barrier has none. */
  readonly empty: boolean;
}

/** gcc's has brackets. Microsoft's has braces, or takes the rest of the line. */
export function assemblyAt(source: Bracketed, at: number): Assembly {
  const { tokens } = source;
  let open = at + 1;
  while (/^(volatile|goto|_*inline_*)$/.test(source.text(open))) open++;
  if (/^[({]$/.test(source.text(open))) {
    const end = source.end(open);
    const isClobber = ({ text, kind }: Token): boolean => kind === 'string' || /^[:,]$/.test(text);
    const rest = tokens.slice(open + 2, end);
    return {
      end,
      empty:
        /^""[:)]$/.test(source.text(open + 1) + source.text(open + 2)) && rest.every(isClobber),
    };
  }
  let end = at;
  const goesOn = (next?: Token): boolean =>
    next !== undefined && next.site?.line === tokens[at].site?.line && !/^[)\]}]$/.test(next.text);
  while (goesOn(tokens[end + 1])) end = source.end(end + 1);
  return { end, empty: false };
}
