/** The words of C, with gcc's and Microsoft's. */

const words = (list: string): ReadonlySet<string> => new Set(list.split(' '));

export const TYPE_WORDS = words(
  'void char short int long signed unsigned float double _Bool __auto_type __label__',
);
export const TAG_WORDS = words('struct union enum');
export const QUALIFIERS = words('const volatile static extern typedef');
/** Specifiers that change nothing here. */
export const IGNORED = words(
  'inline __inline __inline__ __forceinline register auto restrict __restrict __restrict__ _Noreturn',
);
/** A statement follows each of these, after a bracket if it has one. */
export const HEADS = words('if else while do for switch __try __except __finally');
export const OTHER_KEYWORDS = words(
  'case default break continue return goto sizeof _Alignof _Generic __leave',
);
export const ANNOTATIONS = words('__attribute__ __declspec _Alignas _Pragma __pragma');

const SYNONYMS = new Map([
  ['__typeof__', 'typeof'],
  ['__typeof', 'typeof'],
  ['__volatile__', 'volatile'],
  ['__volatile', 'volatile'],
  ['__const__', 'const'],
  ['__const', 'const'],
  ['__signed__', 'signed'],
  ['__signed', 'signed'],
  ['__alignof__', '_Alignof'],
  ['__alignof', '_Alignof'],
  ['__attribute', '__attribute__'],
  ['__asm__', 'asm'],
  ['__asm', 'asm'],
  ['_asm', 'asm'],
]);

/** A keyword's usual spelling, or any other word as it is. */
export const usual = (word: string): string => SYNONYMS.get(word) ?? word;

export const isSpecifier = (word: string): boolean =>
  word === 'typeof' || [TYPE_WORDS, TAG_WORDS, QUALIFIERS, IGNORED].some((set) => set.has(word));

export const isKeyword = (word: string): boolean =>
  word === 'asm' ||
  isSpecifier(word) ||
  [HEADS, OTHER_KEYWORDS, ANNOTATIONS].some((set) => set.has(word));
