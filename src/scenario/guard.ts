/** What a handler may not do: run for ever, look at the world outside, or drop a generator. */
import { InputError, type Site } from '../engine/errors.js';
import { nodeProcess, runWithin } from '../host/index.js';
import { allowingCalls, isGenerator } from './calls.js';
import { callerOf } from './sites.js';

type Replacement = readonly [owner: object, name: string, replacement: unknown];
type Method = (this: unknown, ...args: unknown[]) => unknown;

const MAX_SECONDS = 3;

function forbidden(what: string): () => never {
  return function read(): never {
    throw new InputError(
      `a handler must be deterministic, but this reads ${what}; use choose() or the kernel's clock`,
      callerOf(read),
    );
  };
}

const NONDETERMINISM: readonly Replacement[] = [
  [Math, 'random', forbidden('Math.random()')],
  [performance, 'now', forbidden('performance.now()')],
  [
    nodeProcess ?? {},
    'hrtime',
    Object.assign(forbidden('process.hrtime()'), { bigint: forbidden('process.hrtime()') }),
  ],
  [globalThis, 'Date', Object.assign(forbidden('Date'), { now: forbidden('Date.now()') })],
];

/** Such a method would throw a generator away, or take it for true, without running any of it. */
function refusingGenerators(owner: object, name: string): Replacement {
  const original = Reflect.get(owner, name) as Method;
  function method(this: unknown, callback: Method, ...rest: unknown[]): unknown {
    if (typeof callback !== 'function') return original.call(this, callback, ...rest);
    function checked(this: unknown, ...args: unknown[]): unknown {
      const result = callback.apply(this, args);
      if (!isGenerator(result)) return result;
      throw new InputError(
        `${name}() does not run a generator; write a for loop, with yield* in it`,
        callerOf(method),
      );
    }
    return original.call(this, checked, ...rest);
  }
  return [owner, name, method];
}

const ARRAY_METHODS =
  'forEach every some filter find findIndex findLast findLastIndex sort toSorted';

const REPLACEMENTS = [
  ...NONDETERMINISM,
  ...ARRAY_METHODS.split(' ').map((name) => refusingGenerators(Array.prototype, name)),
  ...[Set, Map].map(({ prototype }) => refusingGenerators(prototype, 'forEach')),
];

/** Runs users' code, which must end soon and must not look at the world outside. */
export function guarded<Result>(site: Site, name: string, work: () => Result): Result {
  const originals = REPLACEMENTS.map(([owner, field]) => Reflect.get(owner, field) as unknown);
  for (const [owner, field, replacement] of REPLACEMENTS) Reflect.set(owner, field, replacement);
  try {
    const ended = allowingCalls(() => runWithin(MAX_SECONDS, work));
    if (ended) return ended.result;
    throw new InputError(
      `${name} ran for ${MAX_SECONDS} s without a kernel call: is there an endless loop?`,
      site,
    );
  } finally {
    for (const [index, [owner, field]] of REPLACEMENTS.entries())
      Reflect.set(owner, field, originals[index]);
  }
}
