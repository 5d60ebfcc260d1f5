/** The arithmetic of `#if`, which is done before there are types. */
import { ARITHMETIC, COMPARISONS } from '../integers.js';
import { LIMITS } from '../limits.js';
import { characterValue, integerLiteral } from './literals.js';
import { errorAt, type Token } from './tokens.js';

type Amount = { readonly value: bigint; readonly unsigned: boolean };

const LEVELS = ['||', '&&', '|', '^', '&', '== !=', '< > <= >=', '<< >>', '+ -', '* / %'];
const levelOf = (text?: string): number =>
  LEVELS.findIndex((level) => level.split(' ').includes(text ?? ''));

const amount = (value: bigint, unsigned: boolean): Amount => ({
  value: unsigned ? BigInt.asUintN(64, value) : BigInt.asIntN(64, value),
  unsigned,
});
const truth = (holds: boolean): Amount => amount(holds ? 1n : 0n, false);

function combine(operator: Token, left: Amount, right: Amount, live: boolean): Amount {
  const { text } = operator;
  if (text === '&&') return truth(left.value !== 0n && right.value !== 0n);
  if (text === '||') return truth(left.value !== 0n || right.value !== 0n);
  if (text === '<<' || text === '>>')
    return amount(ARITHMETIC[text](left.value, right.value & 63n), left.unsigned);
  const unsigned = left.unsigned || right.unsigned;
  const [a, b] = [amount(left.value, unsigned).value, amount(right.value, unsigned).value];
  if (text in COMPARISONS) return truth(COMPARISONS[text](a, b));
  if (live && b === 0n && (text === '/' || text === '%'))
    throw errorAt(operator, 'this condition divides by zero');
  return amount(ARITHMETIC[text](a, b), unsigned);
}

/** `tokens` have been expanded, so any name that is left counts as zero, and goes to `zeroed`. */
export function holds(
  directive: Token,
  tokens: readonly Token[],
  zeroed?: (name: string) => void,
): boolean {
  let at = 0;

  function malformed(): never {
    const found = tokens[at] ? `an unexpected ${tokens[at].text}` : 'an unexpected end';
    throw errorAt(tokens[at] ?? directive, `the condition of #${directive.text} has ${found}`);
  }

  function expect(text: string): void {
    if (tokens[at]?.text !== text) malformed();
    at++;
  }

  function operand(live: boolean, depth: number): Amount {
    if (depth > LIMITS.nesting)
      throw errorAt(directive, `this condition nests more than ${LIMITS.nesting} deep`);
    const token = tokens[at];
    if (!token || !(/name|number|char/.test(token.kind) || /^[-+~!(]$/.test(token.text)))
      malformed();
    at++;
    if (token.kind === 'name' && tokens[at]?.text === '(')
      throw errorAt(token, `the macro ${token.text} is not defined`);
    if (token.kind === 'name' && live) zeroed?.(token.text);
    if (token.kind === 'name') return truth(false);
    if (token.kind === 'char') return amount(BigInt(characterValue(token)), false);
    if (token.kind === 'number') {
      const { value, unsigned } = integerLiteral(token);
      return amount(value, unsigned || value >= 2n ** 63n);
    }
    if (token.text === '(') {
      const inner = conditional(live, depth + 1);
      expect(')');
      return inner;
    }
    const { value, unsigned } = operand(live, depth + 1);
    if (token.text === '!') return truth(value === 0n);
    return amount(token.text === '-' ? -value : token.text === '~' ? ~value : value, unsigned);
  }

  function binary(least: number, live: boolean, depth: number): Amount {
    let left = operand(live, depth);
    while (levelOf(tokens[at]?.text) >= least) {
      const operator = tokens[at++];
      const settled = operator.text === (left.value === 0n ? '&&' : '||');
      const right = binary(levelOf(operator.text) + 1, live && !settled, depth + 1);
      left = combine(operator, left, right, live);
    }
    return left;
  }

  function conditional(live: boolean, depth: number): Amount {
    const test = binary(0, live, depth);
    if (tokens[at]?.text !== '?') return test;
    at++;
    const yes = conditional(live && test.value !== 0n, depth + 1);
    expect(':');
    const no = conditional(live && test.value === 0n, depth + 1);
    return amount((test.value === 0n ? no : yes).value, yes.unsigned || no.unsigned);
  }

  const result = conditional(true, 0);
  if (at < tokens.length) malformed();
  return result.value !== 0n;
}
