/** Picks the values of a wide range to explore, so that the driver's tests of it go each way. */
import { keyOf, memo } from '../../engine/values.js';
import type { CFunction, Channel, Instruction, Source } from '../ir.js';

/** Each value multiplies the states of a driver that keeps it. */
const MAX_EXTRA = 16;
const MAX_CANDIDATES = 256;

interface Tests {
  readonly masks: Set<bigint>;
  readonly limits: Set<bigint>;
}

/** Follows a result through registers, calls, globals and members, to the constants that it meets. */
function testsOf(functions: readonly CFunction[], source: Source): Tests {
  const tests: Tests = { masks: new Set(), limits: new Set() };
  /** For all that holds the result: how far it has been shifted right. */
  const carriers = new Map<CFunction | Channel | string, bigint>();
  const frames = new Map<CFunction, Map<number, bigint>>();
  const registersOf = (within: CFunction): Map<number, bigint> =>
    memo(frames, within, () => new Map());
  let changed = true;

  function hold<Key>(holders: Map<Key, bigint>, key?: Key, shift?: bigint): void {
    if (key === undefined || shift === undefined || holders.has(key)) return;
    holders.set(key, shift);
    changed = true;
  }

  function visit(within: CFunction, instruction: Instruction): void {
    const { from, to } = instruction;
    const registers = registersOf(within);
    const shifts = from.map(({ register }) => registers.get(register!));
    const shift = shifts.find((each) => each !== undefined);
    if (instruction === source) hold(registers, to, 0n);
    else if (instruction.op === 'return') hold(carriers, within, shift);
    else if (instruction.op === 'call' && instruction.callee) {
      const { callee } = instruction;
      shifts.forEach((each, index) => hold(registersOf(callee), index, each));
      hold(registers, to, carriers.get(callee));
    } else if (instruction.op === 'perform') {
      const home = instruction.member ?? instruction.channel;
      if (instruction.fates?.includes('stored')) hold(carriers, home, shift);
      else if (home) hold(registers, to, carriers.get(home));
    } else if (instruction.op === 'compute' && shift !== undefined) {
      const { role } = instruction;
      const constants = from.flatMap(({ constant }) =>
        typeof constant === 'number' || typeof constant === 'bigint' ? BigInt(constant) : [],
      );
      if (role === 'copy' || role === 'mask') hold(registers, to, shift);
      for (const constant of constants) {
        if (role === 'shift') hold(registers, to, shift + constant);
        if (role === 'mask') tests.masks.add(constant << shift);
        if (role === 'equals' || role === 'orders') tests.limits.add(constant << shift);
      }
    }
  }

  if (!('op' in source)) hold(registersOf(source[0]), source[1], 0n);
  while (changed) {
    changed = false;
    for (const within of functions) for (const each of within.code) visit(within, each);
  }
  return tests;
}

export function sampleOf(functions: readonly CFunction[], source: Source, count: number): number[] {
  const tests = testsOf(functions, source);
  const [masks, limits] = [[...tests.masks], [...tests.limits]];
  const candidates = new Set([...masks, ...limits, ...limits.map((limit) => limit + 1n)]);
  // A set is iterated as it grows, so combinations of few flags come before those of many.
  for (const value of candidates)
    for (const other of [...masks, ...limits])
      if (candidates.size < MAX_CANDIDATES) candidates.add(value | other);
  const effect = (value: bigint): string =>
    keyOf([
      masks.map((mask) => [(value & mask) === 0n, (value & mask) === mask]),
      [-1n, ...masks].map((mask) =>
        limits.map((limit) => Math.sign(Number((value & mask) - limit))),
      ),
    ]);
  const sample = [0, 1, 2, 3, Math.floor(count / 2), count - 1];
  const seen = new Set(sample.map((value) => effect(BigInt(value))));
  const extra = [...candidates].filter(
    (value) => value >= 0 && value < count && seen.size < seen.add(effect(value)).size,
  );
  return [...sample, ...extra.slice(0, MAX_EXTRA).map(Number)].sort((a, b) => a - b);
}
