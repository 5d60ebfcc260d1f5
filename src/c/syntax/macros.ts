/** Macro definitions and their expansion. */
import { LIMITS } from '../limits.js';
import { errorAt, spell, tokenize, type Token } from './tokens.js';

export interface Macro {
  readonly name: string;
  /** Absent for an object-like macro. */
  readonly parameters?: readonly string[];
  /** The last parameter takes the remaining arguments. */
  readonly variadic: boolean;
  readonly body: readonly Token[];
}

/** `line` is what follows `#define`. */
export function parseMacro(directive: Token, line: readonly Token[]): Macro {
  const [name, open] = line;
  if (name?.kind !== 'name') throw errorAt(name ?? directive, '#define needs a name');
  if (open?.text !== '(' || open.spaced)
    return { name: name.text, variadic: false, body: line.slice(1) };
  const close = line.findIndex((token) => token.text === ')');
  if (close > 2 * LIMITS.macroParameters + 2)
    throw errorAt(open, `a macro may have at most ${LIMITS.macroParameters} parameters`);
  const list = line
    .slice(2, close)
    .map((token) => token.text)
    .join(' ');
  if (close < 0 || !/^(([\w$]+ , )*([\w$]+|([\w$]+ )?\.\.\.))?$/.test(list))
    throw errorAt(open, `the parameters of ${name.text} are malformed`);
  const parameters = (list === '' ? [] : list.split(' , ')).map((parameter) =>
    parameter === '...' ? '__VA_ARGS__' : parameter.replace(' ...', ''),
  );
  return {
    name: name.text,
    parameters,
    variadic: list.endsWith('...'),
    body: line.slice(close + 1),
  };
}

/** Tokens still to read, last first. A macro among them marks the end of its expansion. */
type Input = (Token | Macro)[];

/** Always the same, so that runs repeat. */
const EPOCH: Readonly<Record<string, string>> = {
  __DATE__: '"Jan  1 1970"',
  __TIME__: '"00:00:00"',
};

export const isPredefined = (name: string): boolean =>
  name[0] === '_' && /^__(LINE|FILE|COUNTER|DATE|TIME)__$/.test(name);

const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&')}"`;

function stringize(tokens: readonly Token[]): string {
  const escape = (token: Token): Token =>
    token.kind === 'string' || token.kind === 'char'
      ? { ...token, text: quote(token.text).slice(1, -1) }
      : token;
  return `"${spell(tokens.map(escape))}"`;
}

function paste(left: Token, right: Token): Token {
  const text = left.text + right.text;
  const tokens = text.length > LIMITS.valueBytes || text === '/*' ? [] : tokenize(text);
  if (tokens.length !== 1)
    throw errorAt(left, `## does not make one token of ${text.slice(0, 60)}`);
  const builtin = left.builtin && right.builtin;
  return { ...left, kind: tokens[0].kind, text, builtin, painted: false };
}

export class Expander {
  private readonly active = new Set<Macro>();
  private spent = 0;
  private counter = 0;

  /** By file: what its last `#line` adds to a line's number, and the name that it gives. */
  readonly renumbered = new Map<string | undefined, { shift: number; file?: string }>();

  /** `onCall` sees the arguments of each macro before they are expanded. */
  constructor(
    private readonly find: (name: string) => Macro | undefined,
    private readonly onCall?: (macro: Macro, args: readonly Token[][]) => void,
  ) {}

  spend(count: number, at: Token): void {
    this.spent += count;
    if (this.spent > LIMITS.tokens)
      throw errorAt(at, `the source expands to more than ${LIMITS.tokens} tokens`);
  }

  /** Leaves the operand of each `defined` alone, also of one that a macro makes. */
  expandCondition(tokens: readonly Token[]): Token[] {
    return this.expand(
      tokens,
      0,
      (before) => before.at(before.at(-1)?.text === '(' ? -2 : -1)?.text === 'defined',
    );
  }

  expand(
    tokens: readonly Token[],
    depth = 0,
    spares?: (before: readonly Token[]) => boolean,
  ): Token[] {
    if (depth > LIMITS.nesting && tokens.length > 0)
      throw errorAt(tokens[0], `macro calls nest more than ${LIMITS.nesting} deep`);
    const input: Input = tokens.toReversed();
    const output: Token[] = [];
    for (let token = this.take(input); token; token = this.take(input)) {
      if (spares?.(output)) {
        output.push(token);
        continue;
      }
      const macro = token.kind === 'name' && !token.painted ? this.find(token.text) : undefined;
      if (!macro || (macro.parameters && this.peek(input)?.text !== '(')) {
        output.push(this.predefined(token));
        continue;
      }
      const args = macro.parameters ? this.takeArguments(macro, token, input) : [];
      this.onCall?.(macro, args);
      const result = this.substitute(macro, token, args, depth);
      this.active.add(macro);
      input.push(macro);
      for (let i = result.length - 1; i >= 0; i--) input.push(result[i]);
    }
    return output;
  }

  private predefined(token: Token): Token {
    if (!isPredefined(token.text)) return token;
    const { text, site } = token;
    const number = (value: number): Token => ({ ...token, kind: 'number', text: `${value}` });
    const { shift = 0, file } = this.renumbered.get(site?.file) ?? {};
    if (text === '__LINE__') return number((site?.line ?? 0) + shift);
    if (text === '__COUNTER__') return number(this.counter++);
    const name = file ?? quote(site?.file.replace(/.*[/\\]/, '') ?? '');
    return { ...token, kind: 'string', text: EPOCH[text] ?? name };
  }

  private peek(input: Input): Token | undefined {
    for (let top = input.at(-1); top; top = input.at(-1)) {
      if ('kind' in top) return top;
      this.active.delete(top);
      input.pop();
    }
    return undefined;
  }

  private take(input: Input): Token | undefined {
    const token = this.peek(input);
    input.pop();
    const macro = token?.kind === 'name' && this.active.size > 0 && this.find(token.text);
    return macro && this.active.has(macro) ? { ...token, painted: true } : token;
  }

  private takeArguments(macro: Macro, call: Token, input: Input): Token[][] {
    const count = macro.parameters!.length;
    const args: Token[][] = [[]];
    this.take(input);
    for (let depth = 0; ;) {
      const token = this.take(input);
      if (!token) throw errorAt(call, `the arguments of ${macro.name} are never closed`);
      this.spend(1, call);
      if (token.text === '(') depth++;
      if (token.text === ')' && depth-- === 0) break;
      const separates = depth === 0 && !(macro.variadic && args.length === count);
      if (token.text === ',' && separates) args.push([]);
      else args.at(-1)!.push(token);
    }
    if (count === 0 && args.length === 1 && args[0].length === 0) return [];
    if (macro.variadic && args.length === count - 1) args.push([]);
    if (args.length !== count)
      throw errorAt(call, `${macro.name} takes ${count} arguments, not ${args.length}`);
    return args;
  }

  private substitute(macro: Macro, call: Token, args: Token[][], depth: number): Token[] {
    const { parameters = [], variadic } = macro;
    const body = variadic ? resolveOptional(macro.body, args.at(-1)!.length > 0) : macro.body;
    const expanded: Token[][] = [];
    const result: Token[] = [];
    // Whether the left operand of a coming ## was an empty argument.
    let vacant = false;
    for (let i = 0; i < body.length; i++) {
      const pasting = body[i].text === '##' && i > 0 && i + 1 < body.length;
      if (pasting) i++;
      const token = body[i];
      const index = parameters.indexOf(token.text);
      const quoted = token.text === '#' ? args[parameters.indexOf(body[i + 1]?.text)] : undefined;
      let part: Token[];
      if (quoted) {
        part = [{ ...token, kind: 'string', text: stringize(quoted), site: call.site }];
        i++;
      } else if (index < 0) part = [{ ...token, site: call.site }];
      else if (pasting || body[i + 1]?.text === '##') part = args[index];
      else part = expanded[index] ??= this.expand(args[index], depth + 1);
      this.spend(part.length + 1 + (quoted ? part[0].text.length >> 3 : 0), call);

      // gcc drops a comma before `##` and no arguments; Microsoft's compiler needs no `##`.
      const isRest = variadic && index === args.length - 1;
      const afterComma =
        isRest && body[i - (pasting ? 2 : 1)]?.text === ',' && (pasting || this.find('_MSC_VER'));
      if (afterComma && part.length === 0) result.pop();
      part.forEach((next, at) => {
        if (at > 0) result.push(next);
        else if (pasting && !afterComma && !vacant) result.push(paste(result.pop() ?? call, next));
        else result.push({ ...next, spaced: result.length === 0 ? call.spaced : token.spaced });
      });
      vacant = part.length === 0 && (!pasting || vacant);
    }
    return result;
  }
}

/** Keeps or drops the contents of each `__VA_OPT__(...)`. */
function resolveOptional(body: readonly Token[], keep: boolean): readonly Token[] {
  const start = body.findIndex((token) => token.text === '__VA_OPT__');
  if (start < 0) return body;
  let end = start + 2;
  for (let depth = 0; end < body.length; end++) {
    if (body[end].text === '(') depth++;
    if (body[end].text === ')' && depth-- === 0) break;
  }
  const contents = keep ? body.slice(start + 2, end) : [];
  return [...body.slice(0, start), ...contents, ...resolveOptional(body.slice(end + 1), keep)];
}
