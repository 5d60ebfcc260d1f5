/**
 * Finds the results that matter. A reading of the clock or a random number that only ever sets a
 * delay need not be explored, and that keeps a search small.
 */
import type { CFunction, Channel, Instruction, Operand, Perform } from '../ir.js';

interface Flow {
  /** Registers that steer the function, or reach memory or the kernel. */
  readonly used: Set<number>;
  /** Registers that reach its result. */
  readonly returned: Set<number>;
}

/** `logged` says whether the log matters. */
export function observedIn(
  functions: readonly CFunction[],

  logged: boolean,
): Set<Perform> {
  const flows = new Map(
    functions.map((each): [CFunction, Flow] => [each, { used: new Set(), returned: new Set() }]),
  );
  const observed = new Set<Perform>();
  const observedChannels = new Set<Channel>();
  const observedResults = new Set(functions.filter(({ address }) => address !== undefined));
  let changed = true;

  function add<T>(set: Set<T>, item: T | undefined): void {
    if (item === undefined || set.has(item)) return;
    set.add(item);
    changed = true;
  }

  const isPrivate = (channel: Channel | undefined): boolean =>
    channel !== undefined && !observedChannels.has(channel) && !channel.escapes;

  function visit(within: CFunction, { used, returned }: Flow, instruction: Instruction): void {
    const { from, to = -1 } = instruction;
    const matters = used.has(to) || (returned.has(to) && observedResults.has(within));
    const use = ({ register }: Operand): void => add(used, register);
    const pass = ({ register }: Operand): void => {
      if (used.has(to)) add(used, register);
      if (returned.has(to)) add(returned, register);
    };
    if (instruction.op === 'compute') return from.forEach(pass);
    if (instruction.op === 'return') return add(returned, from[0].register);
    if (instruction.op === 'call' && instruction.callee) {
      const callee = flows.get(instruction.callee)!;
      if (matters) add(observedResults, instruction.callee);
      return from.forEach((operand, index) => {
        if (callee.used.has(index)) use(operand);
        if (callee.returned.has(index)) pass(operand);
      });
    }
    if (instruction.op !== 'perform') return from.forEach(use);
    if (matters) add(observed, instruction);
    if (matters) add(observedChannels, instruction.channel);
    from.forEach((operand, index) => {
      const fate = instruction.fates?.[index];
      if (fate === 'result') pass(operand);
      else if (
        !fate ||
        (fate === 'log' && logged) ||
        (fate === 'stored' && !isPrivate(instruction.channel))
      )
        use(operand);
    });
  }

  while (changed) {
    changed = false;
    for (const [within, flow] of flows)
      for (const instruction of within.code.toReversed()) visit(within, flow, instruction);
  }
  return observed;
}
