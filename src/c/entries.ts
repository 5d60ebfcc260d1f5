/** Helpers for writing the entries of a library. */

/** Defines each name in turn as the next number. */
export const numbered = (first: number, names: string): string =>
  names
    .trim()
    .split(/\s+/)
    .map((name, index) => `#define ${name} ${first + index}`)
    .join('\n');

/** Repeats an entry for each word, which replaces `@`. */
export const each = (words: string, entry: string): string =>
  words
    .trim()
    .split(/\s+/)
    .map((word) => entry.replaceAll('@', word))
    .join('\n');
