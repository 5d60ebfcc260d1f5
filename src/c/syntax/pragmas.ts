/** The pragmas that change what a program means. Any other is ignored, as compilers ignore it. */
import type { Macro } from './macros.js';
import { errorAt, tokenize, type Attribute, type Token } from './tokens.js';

const attribute = (name: string, token: Token, args: readonly Token[]): Attribute[] => [
  { name, token, args },
];

/** The operands are a new value, `push` or `pop` with or without one, or nothing for the default. */
function change(
  stack: (Token | undefined)[],
  operands: readonly Token[],
  kind: Token['kind'],
): void {
  const value = operands.find((operand) => operand.kind === kind);
  const verb = operands[0]?.kind === 'name' ? operands[0].text : undefined;
  if (verb === 'push') stack.push(stack.at(-1));
  if (verb === 'pop' && stack.length > 1) stack.pop();
  if (value || !verb) stack[stack.length - 1] = value;
}

export class Pragmas {
  /** The `pack` in force comes last. */
  private readonly packs: (Token | undefined)[] = [undefined];
  /** Likewise, the section that `code_seg` names. */
  private readonly codeSections: (Token | undefined)[] = [undefined];
  /** By function: the section that `alloc_text` names. */
  private readonly sections = new Map<string, Token[]>();
  private readonly pushed = new Map<string, (Macro | undefined)[]>();

  constructor(
    private readonly find: (name: string) => Macro | undefined,
    private readonly set: (name: string, macro: Macro | undefined) => void,
  ) {}

  /** `line` is what follows `#pragma`. */
  obey([name, ...rest]: readonly Token[], expand: (tokens: Token[]) => Token[]): void {
    const operands = (tokens: Token[]): Token[] =>
      tokens.filter(({ kind }) => kind !== 'punctuator');
    const [first, ...others] = operands(rest);
    const unquoted = first?.text.replaceAll('"', '');
    if (name.text === 'pack') this.pack(name, operands(expand(rest)));
    if (name.text === 'code_seg') change(this.codeSections, operands(rest), 'string');
    if (!first) return;
    const stack = this.pushed.get(unquoted) ?? [];
    if (name.text === 'push_macro') this.pushed.set(unquoted, [...stack, this.find(unquoted)]);
    if (name.text === 'pop_macro' && stack.length > 0) this.set(unquoted, stack.pop());
    if (name.text === 'alloc_text')
      for (const { text } of others) this.sections.set(text, tokenize(`"${unquoted}"`));
  }

  /** Gives a token the attribute that the pragmas so far stand for, if there is one. */
  readonly annotate = (token: Token): Token => {
    const [pack, section] = [this.packs.at(-1), this.sections.get(token.text)];
    if (pack && (token.text === 'struct' || token.text === 'union'))
      return { ...token, attributes: attribute('pack', token, [pack]) };
    if (section) return { ...token, attributes: attribute('section', token, section) };
    const code = token.text === '{' && this.codeSections.at(-1);
    return code ? { ...token, attributes: attribute('code_seg', token, [code]) } : token;
  };

  private pack(at: Token, operands: readonly Token[]): void {
    const size = operands.find(({ kind }) => kind === 'number');
    if (size && !/^(1|2|4|8|16)$/.test(size.text))
      throw errorAt(at, `#pragma pack takes 1, 2, 4, 8 or 16, not ${size.text}`);
    change(this.packs, operands, 'number');
  }
}
