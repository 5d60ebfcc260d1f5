/** The calls that a process can make. It writes 1, or with `--thorough` what the driver tests for. */
import type { Address } from '../../engine/address-space.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { choose } from '../../engine/steps.js';
import { memo, toInteger, type Integer, type Value } from '../../engine/values.js';
import type { Action, Host } from '../ir.js';
import { chooseCase } from '../run/choices.js';
import { comparisonsOf, type Comparisons, type Origin } from '../run/comparisons.js';
import { otherLengths } from '../run/lengths.js';

/** Each value multiplies the states, twice over. */
const MAX_VALUES = 12;

const pick = procedure('choose', (_, options: readonly Value[]) => choose(options), UNSEEN);

const analyses = new WeakMap<Host, Map<string, Comparisons>>();

/** The input reaches a parameter of the function at `where`, or else the variable there. */
function comparisonsAt(host: Host, where: Value, parameter: number): Comparisons {
  if (!analyses.has(host)) analyses.set(host, new Map());
  return memo(analyses.get(host)!, `${where as Address} ${parameter}`, () => {
    const handler = host.functionAt(where);
    const isText = handler ? handler.type.parameters[parameter]?.kind === 'pointer' : parameter > 0;
    const part = isText ? 'text' : 'number';
    const origin: Origin = handler
      ? { handler, parameter, part }
      : { variable: where as Address, part };
    return comparisonsOf(host, origin);
  });
}

const numbersIn = ({ numbers }: Comparisons): bigint[] => [...new Set([1n, 0n, ...numbers])];

function textsIn(found: Comparisons): string[] {
  const { words, formats, isNumber } = found;
  const numbers = isNumber || words.size > 0 ? numbersIn(found) : [1n];
  const filled = [...formats].flatMap((format) =>
    numbers.map((number) => format.replace(/%\*?\d*[hlLz]*[a-z]/g, `${number}`)),
  );
  const texts = ['1', ...words, ...filled, ...numbers.map(String)];
  return [...new Set(texts.map((text) => `${text.replace(/\n$/, '')}\n`))];
}

function oneOf(host: Host, values: readonly Value[], what: string): ReturnType<Action> {
  const { config, caveats } = host;
  if (values.length > 1 && !config.thorough) caveats.skip(`other values ${what}`, '--thorough');
  if (values.length === 1 || !config.thorough) return { value: values[0] };
  const tried = values.slice(0, MAX_VALUES);
  const shown = tried.map((value) => (typeof value === 'string' ? JSON.stringify(value) : value));
  caveats.assume(`the values ${what} are ${shown.join(', ')}; give others with --user`);
  return { routine: pick, args: [tried] };
}

const nameAt = (host: Host, where: Value): string =>
  host.functionAt(where) ? `${host.functionAt(where)!.name}()` : host.space.showData(where);

/** For a variable, `parameter` is 1 if it holds text, and 0 if a number. */
export const choose_text: Action = ([where, parameter], host) =>
  oneOf(
    host,
    textsIn(comparisonsAt(host, where, parameter as number)),
    `written to ${nameAt(host, where)}`,
  );

export const choose_argument: Action = ([handler, parameter], host) => {
  const found = comparisonsAt(host, handler, parameter as number);
  const register = parameter as number;
  const isUsed = host
    .functionAt(handler)
    ?.code.some(({ from }) => from.some((operand) => operand.register === register));
  const numbers = isUsed ? numbersIn(found) : [1n];
  return oneOf(host, numbers.map(toInteger), `of the argument of ${nameAt(host, handler)}`);
};

const USUAL_LENGTH = -1;

const announce = procedure('length', (_, length: number) => choose([length]), {
  ...UNSEEN,
  show: ([length]) => `the process gives a length of ${length as number}`,
});

/** A report shows an unusual length at the first line of the handler. */
const pickLength = procedure(
  'choose',
  function* (_, lengths: readonly number[], file: string, line: number) {
    const length = yield* choose([USUAL_LENGTH, ...lengths]);
    if (length !== USUAL_LENGTH)
      yield { op: 'call', routine: announce, args: [length], site: { file, line } };
    return length;
  },
  UNSEEN,
);

/** What a handler that takes an `iov_iter` does with its length is not followed. */
const ANY_USE: Comparisons = {
  numbers: new Set(),
  words: new Set(),
  formats: new Set(),
  callees: new Set(),
  isNumber: true,
  isOrdered: true,
};

/** Takes a handler, the parameter that is its length, and whether it is a file's own: only those get 0. */
export const choose_length: Action = ([where, parameter, isFileHandler], host) => {
  const handler = host.functionAt(where);
  const parameters = handler?.site ? handler.type.parameters : [];
  const takesIterator = parameters.length === 2 && parameters[1].kind === 'pointer';
  const takesLength = parameters[parameter as number]?.kind === 'integer';
  if (!takesLength && !(takesIterator && isFileHandler)) return { value: USUAL_LENGTH };
  const what = `for ${nameAt(host, where)}`;
  const found = takesLength ? comparisonsAt(host, where, parameter as number) : ANY_USE;
  const lengths = otherLengths(found, what, host);
  if (lengths.length === 0) return { value: USUAL_LENGTH };
  if (host.config.thorough && isFileHandler) lengths.unshift(0);
  host.caveats.assume(`the lengths ${what} are the usual one and ${lengths.join(', ')}`);
  const { file, line } = handler!.site!;
  return { routine: pickLength, args: [lengths, file, line] };
};

/** A call is a number: its kind, plus this times its command if it has one. */
export const KINDS_OF_CALL = 16;

/**
 * Takes a file's handlers by kind of call, 0 where it has none, and for the first few kinds the
 * parameter that is their command. Gives every call, or 0 if there is none.
 */
export const calls_of: Action = ([handlers, parameters], host, instruction) => {
  const calls = (handlers as Value[]).flatMap((handler, kind) => {
    const parameter = (parameters as number[])[kind];
    if (handler === 0 || parameter === undefined) return handler === 0 ? [] : kind;
    const choice = chooseCase([handler, parameter], host, instruction);
    const commands = ('value' in choice ? [choice.value] : choice.args[0]) as Integer[];
    return commands.map(
      (command) => kind + KINDS_OF_CALL * Number(BigInt.asUintN(32, BigInt(command))),
    );
  });
  return { value: calls.length > 0 ? calls : 0 };
};
