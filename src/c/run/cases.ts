/** Finds the constants that a function tests a value against, in a `switch` or with `==`. */
import type { Integer } from '../../engine/values.js';
import type { CFunction } from '../ir.js';

/** `subject` is the index of a parameter, or the name of a field that is read. */
export function casesIn(root: CFunction, subject: number | string): Integer[] {
  const cases = new Set<Integer>();
  const holders = new Map([[root, new Set(typeof subject === 'number' ? [subject] : [])]]);
  let changed = true;

  function mark(registers: Set<number>, register: number): void {
    changed ||= !registers.has(register);
    registers.add(register);
  }

  while (changed) {
    changed = false;
    for (const [{ code }, registers] of holders)
      for (const instruction of code) {
        const holding = instruction.from.map(
          ({ register }) => register !== undefined && registers.has(register),
        );
        if (instruction.op === 'perform' && instruction.channel?.field === subject)
          mark(registers, instruction.to!);
        if (instruction.op === 'call' && instruction.callee) {
          const { callee } = instruction;
          if (!holders.has(callee)) holders.set(callee, new Set());
          holding.forEach((holds, index) => holds && mark(holders.get(callee)!, index));
        }
        if (instruction.op !== 'compute' || !holding.includes(true)) continue;
        if (instruction.role === 'copy') mark(registers, instruction.to!);
        if (instruction.role === 'equals')
          for (const { constant } of instruction.from)
            if (constant !== undefined) cases.add(constant as Integer);
      }
  }
  return [...cases];
}
