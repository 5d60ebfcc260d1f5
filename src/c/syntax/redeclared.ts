/**
 * The headers make macros of many names that are functions or variables in the kernel, where a
 * driver may declare them again, define its own, or give a member that name.
 */
import type { Macro } from './macros.js';
import type { Token } from './tokens.js';

/** `mentions` leaves the macro in force afterwards; `defines` puts the driver's own in its place. */
export type Redeclaration = 'mentions' | 'defines';

const NOT_TYPES = /^(static|extern|const|inline|struct|union|enum)$/;

/** Follows the tokens of a driver before they are expanded. */
export class Redeclarations {
  private depth = 0;
  /** The tokens of the declaration so far, outside its brackets. */
  private head: Token[] = [];

  /** `builtin` gives the headers' macro of a name, unless the driver has replaced it. */
  constructor(private readonly builtin: (name: string) => Macro | undefined) {}

  /** Takes each token in turn, and says whether it only looks like a macro. */
  next(tokens: readonly Token[], at: number): Redeclaration | undefined {
    const token = tokens[at];
    const found = token.kind === 'name' && !token.builtin ? this.judge(tokens, at) : undefined;
    if (/^[)\]}]$/.test(token.text)) this.depth--;
    if (this.depth === 0 && /^[;}]$/.test(token.text)) this.head = [];
    else if (this.depth === 0 && this.head.at(-1)?.text !== '=') this.head.push(token);
    if (/^[([{]$/.test(token.text)) this.depth++;
    return found;
  }

  private judge(tokens: readonly Token[], at: number): Redeclaration | undefined {
    const { text } = tokens[at];
    if (/^(\.|->)$/.test(tokens[at - 1]?.text)) return this.builtin(text)?.parameters && 'mentions';
    const before = this.depth === 0 ? this.head.at(-1) : undefined;
    const typed = before?.kind === 'name' ? !NOT_TYPES.test(before.text) : before?.text === '*';
    // The kernel's own macros are annotations there, or are spelt in capitals.
    if (!typed || !/^[A-Z]*[a-z]/.test(text) || !this.builtin(text)?.body.length) return undefined;
    const end = tokens.slice(at, at + 200).find((token) => /^[;{=]$/.test(token.text))?.text;
    if (tokens[at + 1]?.text === '(') return end === '{' ? 'defines' : 'mentions';
    if (!/^[;=,[]$/.test(tokens[at + 1]?.text)) return undefined;
    return this.head[0].text === 'extern' ? 'mentions' : 'defines';
  }
}
