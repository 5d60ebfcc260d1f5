/** What a handler may not do: run for ever, or look at the world outside. */
import { InputError, type Site } from '../engine/errors.js';
import { nodeProcess, runWithin } from '../host/index.js';
import { allowingCalls } from './calls.js';
import { callerOf } from './sites.js';

const MAX_SECONDS = 3;

function forbidden(what: string): () => never {
  return function read(): never {
    throw new InputError(
      `a handler must be deterministic, but this reads ${what}; use choose() or the kernel's clock`,
      callerOf(read),
    );
  };
}

const NONDETERMINISM: readonly [owner: object, name: string, replacement: unknown][] = [
  [Math, 'random', forbidden('Math.random()')],
  [performance, 'now', forbidden('performance.now()')],
  [
    nodeProcess ?? {},
    'hrtime',
    Object.assign(forbidden('process.hrtime()'), { bigint: forbidden('process.hrtime()') }),
  ],
  [globalThis, 'Date', Object.assign(forbidden('Date'), { now: forbidden('Date.now()') })],
];

/** Runs users' code, which must end soon and must not look at the world outside. */
export function guarded<Result>(site: Site, name: string, work: () => Result): Result {
  const originals = NONDETERMINISM.map(([owner, field]) => Reflect.get(owner, field) as unknown);
  for (const [owner, field, replacement] of NONDETERMINISM) Reflect.set(owner, field, replacement);
  try {
    const ended = allowingCalls(() => runWithin(MAX_SECONDS, work));
    if (ended) return ended.result;
    throw new InputError(
      `${name} ran for ${MAX_SECONDS} s without a kernel call: is there an endless loop?`,
      site,
    );
  } finally {
    NONDETERMINISM.forEach(([owner, field], index) => Reflect.set(owner, field, originals[index]));
  }
}
