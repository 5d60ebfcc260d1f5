/** Follows what a process gives a driver, to the constants that the driver compares it with. */
import type { Address } from '../../engine/address-space.js';
import { memo, type Value } from '../../engine/values.js';
import { fromUtf8 } from '../bytes.js';
import type { Call, CFunction, Compute, Host, Instruction, Operand, Perform } from '../ir.js';
import { ACTIONS, loadScalar, loadSigned, stringAt } from './actions.js';
import { sizeOf, type CType } from '../types.js';

/** What a register holds of the input, or points to. */
export type Part = 'text' | 'character' | 'number';

export type Origin = { readonly part: Part } & (
  | { readonly handler: CFunction; readonly parameter: number }
  | { readonly variable: Address }
  | { readonly members: readonly string[] }
);

export interface Comparisons {
  readonly numbers: Set<bigint>;
  /** Characters and strings. */
  readonly words: Set<string>;
  /** The formats that `sscanf` is given. */
  readonly formats: Set<string>;
  /** It is used as a number, if only to be tested for 0. */
  isNumber: boolean;
  /** It is an operand of `<` or its kin, whatever the other is. */
  isOrdered: boolean;
  /** The functions of the headers that take it as an integer. */
  readonly callees: Set<string>;
}

const COMPARES_TEXT = /cmp$|streq$|strstr$|_prefix$/;

/** One guess for each register, member and block, whatever the order of the instructions. */
class Flow {
  readonly found: Comparisons = {
    numbers: new Set(),
    words: new Set(),
    formats: new Set(),
    isNumber: false,
    isOrdered: false,
    callees: new Set(),
  };
  changed = true;
  private readonly registers = new Map<CFunction, Map<unknown, Part>>();
  /** Results of functions, members of structs, and blocks. */
  private readonly places = new Map<unknown, Part>();
  private within!: CFunction;

  constructor(
    private readonly host: Host,
    origin: Origin,
  ) {
    if ('variable' in origin) this.mark({ constant: origin.variable }, origin.part);
    else if ('members' in origin)
      for (const name of origin.members) this.hold(this.places, name, origin.part);
    else this.hold(this.registersOf(origin.handler), origin.parameter, origin.part);
  }

  visit(within: CFunction, instruction: Instruction): void {
    this.within = within;
    const parts = instruction.from.map((operand) => this.partIn(operand));
    if (instruction.op === 'return') this.hold(this.places, within, parts[0]);
    else if (instruction.op === 'compute') this.compute(instruction, parts);
    else if (instruction.op === 'perform') this.perform(instruction, parts);
    else if (instruction.op === 'call' && instruction.callee) this.call(instruction, parts);
  }

  private registersOf(within: CFunction): Map<unknown, Part> {
    return memo(this.registers, within, () => new Map());
  }

  private hold(holders: Map<unknown, Part>, key: unknown, part: Part | undefined): void {
    if (key === undefined || !part || holders.has(key)) return;
    holders.set(key, part);
    this.found.isNumber ||= part === 'number';
    this.changed = true;
  }

  private partIn({ register, constant }: Operand): Part | undefined {
    return register === undefined
      ? this.places.get(this.host.space.blockAt(constant))
      : this.registersOf(this.within).get(register);
  }

  private give(to: number | undefined, part: Part | undefined): void {
    this.hold(this.registersOf(this.within), to, part);
  }

  /** Marks a pointer that is written through, and those that it is a copy of. */
  private mark({ register, constant }: Operand, part: Part): void {
    if (register === undefined)
      return this.hold(this.places, this.host.space.blockAt(constant), part);
    if (this.partIn({ register })) return;
    this.give(register, part);
    for (const source of this.within.code)
      if (source.to !== register) continue;
      else if (source.op === 'compute' && source.role === 'copy') this.mark(source.from[0], part);
      else if (source.op === 'perform') this.hold(this.places, source.member, part);
  }

  private textAt(address: Value): string | undefined {
    const block = this.host.space.blockAt(address);
    if (!block?.name.startsWith('"') || block.base !== address) return undefined;
    return fromUtf8(block.cells!.map(([, , byte]) => byte as number));
  }

  private compute({ from, to, role }: Compute, parts: (Part | undefined)[]): void {
    const part = parts.find(Boolean);
    if (role !== 'equals' && role !== 'orders') this.give(to, part);
    if (!part || part === 'text' || !role || role === 'copy' || role === 'shift') return;
    this.found.isOrdered ||= role === 'orders';
    for (const { constant } of from) {
      if (typeof constant !== 'number' && typeof constant !== 'bigint') continue;
      const value = BigInt.asIntN(64, BigInt(constant));
      for (const each of role === 'orders' ? [value, value + 1n] : [value])
        if (part === 'number') this.found.numbers.add(each);
        else if (each > 32 && each < 127) this.found.words.add(String.fromCharCode(Number(each)));
    }
  }

  private perform(instruction: Perform, parts: (Part | undefined)[]): void {
    const { action, from, to, member, fates } = instruction;
    if (action === stringAt) this.give(to, parts[0]);
    else if (action === loadScalar || action === loadSigned) {
      const part = parts[0] ?? this.places.get(member);
      this.give(to, part === 'text' && from[1].constant === 1 ? 'character' : part);
    } else if (fates?.includes('stored') && parts[2]) {
      if (member) this.hold(this.places, member, parts[2]);
      else this.mark(from[0], parts[2] === 'character' ? 'text' : parts[2]);
    } else if (action === ACTIONS.sscanf && parts[0]) {
      const source = this.within.code.find((each) => each.to === from[1].register);
      const format = this.textAt(source?.from[0]?.constant) ?? '';
      this.found.formats.add(format);
      const letters = [...format.matchAll(/%\d*[hlLz]*([a-z])/g)].map(([, letter]) => letter);
      letters.forEach((letter, index) => {
        if (from[2 + index]) this.mark(from[2 + index], 'sc'.includes(letter) ? 'text' : 'number');
      });
    }
  }

  private call({ callee, from, to }: Call, parts: (Part | undefined)[]): void {
    const { name, site, type } = callee!;
    if (site) {
      parts.forEach((part, index) => this.hold(this.registersOf(callee!), index, part));
      return this.give(to, this.places.get(callee));
    }
    if (parts.some((each, index) => each && type.parameters[index]?.kind === 'integer'))
      this.found.callees.add(name);
    // A function of the headers passes the input on to what its other pointers point to.
    const part = parts.find((each, index) => each && type.parameters[index]?.kind === 'pointer');
    if (!part) return this.give(to, /^to(lower|upper)$/.test(name) ? parts[0] : undefined);
    if (type.returns.kind === 'pointer') this.give(to, part);
    if (name.startsWith('simple_strto')) this.give(to, 'number');
    type.parameters.forEach((parameter, index) => {
      const word = this.textAt(from[index].constant);
      if (word !== undefined && COMPARES_TEXT.test(name)) this.found.words.add(word);
      if (isOutput(parameter, name))
        this.mark(from[index], holdsNumber(parameter) ? 'number' : part);
    });
  }
}

const isOutput = (type: CType, name: string): boolean =>
  type.kind === 'pointer' && !type.to.const && type.to.kind !== 'record' && !/to_user/.test(name);

const holdsNumber = (type: CType): boolean =>
  type.kind === 'pointer' &&
  type.to.kind === 'integer' &&
  (sizeOf(type.to) > 1 || !!type.to.boolean);

export function comparisonsOf(host: Host, origin: Origin): Comparisons {
  const flow = new Flow(host, origin);
  while (flow.changed) {
    flow.changed = false;
    for (const within of host.functions)
      if (within.site) for (const instruction of within.code) flow.visit(within, instruction);
  }
  return flow.found;
}
