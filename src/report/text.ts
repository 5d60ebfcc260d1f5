/** Plain text that is safe for a terminal. */

export const WIDTH = 100;

/** Users' text may hold control characters and direction marks, which would act and not show. */
export const printable = (text: string): string =>
  text.replace(
    /[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );

export function wrap(text: string, width: number, indent = '  '): string[] {
  const lines: string[] = [];
  let rest = printable(text);
  while (rest.length > width) {
    const space = rest.lastIndexOf(' ', width);
    const cut = space > Math.max(indent.length, width / 3) ? space : width;
    lines.push(rest.slice(0, cut));
    rest = indent + rest.slice(cut).trimStart();
  }
  return [...lines, rest];
}

export const shellWord = (word: string): string =>
  /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;

/** `toLocaleString` takes longer to warm up than a small search takes. */
export const grouped = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ',');

const CODES = { red: 31, green: 32, yellow: 33, bold: 1, dim: 2 };

export type Paint = (style: keyof typeof CODES, text: string) => string;

export const painter =
  (color: boolean): Paint =>
  (style, text) =>
    color && text ? `\x1b[${CODES[style]}m${text}\x1b[0m` : text;
