/** Finds which registers still matter at each point, so that the rest do not tell states apart. */
import { successorsOf, type CFunction, type Instruction } from '../ir.js';
import { LIMITS } from '../limits.js';
import { tooLarge } from './builder.js';

/** By instruction, those that lead to it; undefined if it cannot be reached. */
function predecessorsIn(code: readonly Instruction[]): (number[] | undefined)[] {
  const predecessors: (number[] | undefined)[] = [[]];
  for (const pending = [0]; pending.length > 0;) {
    const at = pending.pop()!;
    for (const next of successorsOf(code, at)) {
      if (!predecessors[next]) pending.push(next);
      (predecessors[next] ??= []).push(at);
    }
  }
  return predecessors;
}

/** Also blanks the code that cannot be reached, and computations whose results nothing needs. */
export function pruned(code: readonly Instruction[]): Pick<CFunction, 'code' | 'survivors'> {
  const predecessors = predecessorsIn(code);
  const liveAfter = code.map(() => new Set<number>());
  const pending: [at: number, register: number][] = [];

  function needOperands(at: number): void {
    for (const { register } of code[at].from)
      if (register !== undefined) pending.push([at, register]);
  }

  code.forEach(({ op }, at) => predecessors[at] && op !== 'compute' && needOperands(at));
  for (let work = 0; pending.length > 0; work++) {
    if (work > 10 * LIMITS.instructions) throw tooLarge();
    const [at, register] = pending.pop()!;
    for (const before of predecessors[at]!) {
      if (liveAfter[before].has(register)) continue;
      liveAfter[before].add(register);
      if (code[before].to !== register) pending.push([before, register]);
      else if (code[before].op === 'compute') needOperands(before);
    }
  }

  return {
    code: code.map((instruction, at) => {
      const unused = instruction.op === 'compute' && !liveAfter[at].has(instruction.to!);
      return predecessors[at] && !unused
        ? instruction
        : { op: 'jump', from: [], target: { at: at + 1 } };
    }),
    survivors: code.map(({ op, to }, at) =>
      op === 'call' || op === 'perform'
        ? [...liveAfter[at]].filter((register) => register !== to)
        : [],
    ),
  };
}
