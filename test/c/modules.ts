/** Small Linux modules for tests. */
import { check, type CheckOptions, type CheckResult } from 'bottomhalf';
import { compileC, type COptions } from '../../src/c/index.js';

export interface Parts {
  readonly top?: string;
  readonly init?: string;
  readonly exit?: string;
}

export async function checked(
  { top = '', init = '', exit = '' }: Parts,
  options: COptions & CheckOptions = {},
): Promise<CheckResult> {
  const source = `${top}
static int start(void) { ${init} return 0; }
static void stop(void) { ${exit} }
module_init(start);
module_exit(stop);`;
  return check(await compileC(source, 'test.c', options), { all: true, ...options });
}

export async function kindsIn(parts: Parts, options?: COptions & CheckOptions): Promise<string[]> {
  const { verdict, violations } = await checked(parts, options);
  return verdict === 'violation'
    ? [...new Set(violations.map(({ kind }) => kind))].sort()
    : [verdict];
}

/** Every distinct log of a module that must verify, its lines joined by `|`. */
export async function logsOf(parts: Parts, options?: COptions & CheckOptions): Promise<string[]> {
  const { verdict, violations, outcomes } = await checked(parts, { ...options, outcomes: true });
  if (verdict !== 'verified') throw new Error(`${verdict}: ${violations[0]?.message}`);
  return outcomes!.map((log) => log.join('|')).sort();
}
