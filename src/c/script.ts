/** Turns what `--user` says into the statements of a process. */
import { InputError } from '../engine/errors.js';
import { spell, tokenize, type Token } from './syntax/tokens.js';

const USAGE = ['ioctl COMMAND [ARGUMENT]', 'read [BYTES]', 'write ["TEXT"]'];

/** A kernel's further calls, which take no operands, and their statements. */
type MoreCalls = Readonly<Record<string, string>>;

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

function statementFor(words: readonly string[], sleep: string, more: MoreCalls): string {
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
  if (Object.hasOwn(more, verb) && count === 0) return more[verb];
  const usage = `${[...USAGE, ...Object.keys(more)].join(', ')} or sleep MILLISECONDS`;
  throw new InputError(`--user cannot do "${words.join(' ')}"; it takes ${usage}`);
}

/** They act on a variable `__s`. `sleep` is the kernel's function that takes milliseconds. */
export const statementsFor = (script: string, sleep: string, more: MoreCalls = {}): string =>
  callsIn(script)
    .map((words) => statementFor(words, sleep, more))
    .join(' ');
