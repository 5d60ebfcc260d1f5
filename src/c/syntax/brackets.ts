/** Tokens with their brackets matched, for looking ahead. */
import { LIMITS } from '../limits.js';
import { usual } from './keywords.js';
import { errorAt, type Token } from './tokens.js';

const CLOSERS: Readonly<Record<string, string>> = { '(': ')', '[': ']', '{': '}' };

/** For each opening bracket, the index of its partner. */
function matchBrackets(tokens: readonly Token[]): Int32Array {
  const partners = new Int32Array(tokens.length);
  const open: number[] = [];
  tokens.forEach((token, index) => {
    if (token.kind === 'stray' && /["']/.test(token.text))
      throw errorAt(token, `this ${token.text[0]} is never closed`);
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
  });
  const unclosed = tokens[open.at(-1) ?? -1];
  if (unclosed) throw errorAt(unclosed, `this ${unclosed.text} is never closed`);
  return partners;
}

export class Bracketed {
  private readonly partners: Int32Array;

  constructor(readonly tokens: readonly Token[]) {
    this.partners = matchBrackets(tokens);
  }

  /** Empty past the end. */
  text(at: number): string {
    return usual(this.tokens[at]?.text ?? '');
  }

  /** The index of the bracket that closes the one at `at`, or else `at`. */
  end(at: number): number {
    return this.partners[at] || at;
  }

  /** The index of the last token of a name and any arguments. */
  endOfCall(at: number): number {
    return this.text(at + 1) === '(' ? this.end(at + 1) : at;
  }

  /** The parts between the commas of the bracket at `open`, each as its start and its end. */
  items(open: number): [from: number, to: number][] {
    const items: [number, number][] = [];
    const close = this.end(open);
    for (let at = open + 1, from = at; at <= close; at = this.end(at) + 1) {
      if (at < close && this.text(at) !== ',') continue;
      items.push([from, at]);
      from = at + 1;
    }
    return close === open + 1 ? [] : items;
  }
}
