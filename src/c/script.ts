/** Turns what `--user` says into the statements of a process. */
import { InputError } from '../engine/errors.js';
import { spell, tokenize, type Token } from './syntax/tokens.js';

const USAGE = 'ioctl COMMAND [ARGUMENT], read [BYTES], write ["TEXT"] or sleep MILLISECONDS';

/** Splits at separators, or with none at spaces, except inside brackets. */
function split(tokens: readonly Token[], separator?: string): Token[][] {
  const parts: Token[][] = [[]];
  let depth = 0;
  for (const token of tokens) {
    if (depth === 0 && (separator ? token.text === separator : token.spaced)) parts.push([]);
    if (token.text !== separator) parts.at(-1)!.push(token);
    depth += token.text === '(' ? 1 : token.text === ')' ? -1 : 0;
  }
  return parts.filter((part) => part.length > 0);
}

/** Each call of a script, as its words. */
const callsIn = (script: string): string[][] =>
  split(tokenize(script), ';').map((call) => split(call).map(spell));

function statementFor(words: readonly string[], sleep: string): string {
  const [verb, first, second] = words;
  const count = words.length - 1;
  if (verb === 'ioctl' && (count === 1 || count === 2))
    return `__ioctl(&__s, ${first}, (unsigned long long)(${second ?? 1}));`;
  if (verb === 'read' && count <= 1) return `__read(&__s, ${first ?? '__READ_SIZE'});`;
  if (verb === 'sleep' && count === 1) return `${sleep}(${first});`;
  if (verb === 'write' && count <= 1) {
    const text =
      first === undefined ? '"1\\n"' : first.startsWith('"') ? first : JSON.stringify(first);
    return `__write(&__s, ${text}, sizeof ${text} - 1);`;
  }
  throw new InputError(`--user cannot do "${words.join(' ')}"; it takes ${USAGE}`);
}

/** They act on a variable `__s`. `sleep` is the kernel's function that takes milliseconds. */
export const statementsFor = (script: string, sleep: string): string =>
  callsIn(script)
    .map((words) => statementFor(words, sleep))
    .join(' ');
