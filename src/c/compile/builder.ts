/** Collects the instructions of one function, folding constants as it goes. */
import { InputError, type Site } from '../../engine/errors.js';
import type { Value } from '../../engine/values.js';
import type { Action, Compute, Instruction, Label, Operand, Perform } from '../ir.js';
import { constant } from '../ir.js';
import { LIMITS } from '../limits.js';
import type { Token } from '../syntax/tokens.js';

type Item =
  | Instruction
  | { readonly op: 'label'; readonly label: Label }
  | { readonly op: 'later'; readonly write: () => void; readonly excusing: number };

/** Reports name a line; only errors in the source also name a column. */
export const lineOf = ({ site }: Token): Site | undefined =>
  site && { file: site.file, line: site.line };

export const tooLarge = (): InputError => new InputError('this function is too large to compile');

const same = (value: Value): Value => value;

export class Builder {
  private items: Item[] = [];
  private registers = 0;
  private finishing = false;
  /** How many `data_race()` are open. */
  excusing = 0;

  /** A dry builder is for code that is only asked for its type. */
  constructor(readonly dry = false) {}

  register(): number {
    return this.registers++;
  }

  emit(instruction: Instruction): void {
    if (this.items.length > LIMITS.instructions) throw tooLarge();
    this.items.push(this.excusing > 0 ? { ...instruction, excused: true } : instruction);
  }

  compute(
    evaluate: Compute['evaluate'],
    from: readonly Operand[],
    role?: Compute['role'],
  ): Operand {
    if (from.every((operand) => operand.register === undefined))
      return constant(evaluate(...(from.map((operand) => operand.constant) as never[])));
    const to = this.register();
    this.emit({ op: 'compute', evaluate, from, to, role });
    return { register: to };
  }

  move(to: number, from: Operand): void {
    this.emit({ op: 'compute', evaluate: same, from: [from], to, role: 'copy' });
  }

  perform(
    action: Action,
    from: readonly Operand[],
    at: Token,
    flow?: Pick<Perform, 'fates' | 'channel' | 'member'>,
  ): Operand {
    const to = this.register();
    this.emit({ op: 'perform', action, from, to, site: lineOf(at), ...flow });
    return { register: to };
  }

  label(): Label {
    return { at: -1 };
  }

  place(label: Label): void {
    this.items.push({ op: 'label', label });
  }

  jump(target: Label, endless?: boolean): void {
    this.emit({ op: 'jump', from: [], target, endless });
  }

  jumpUnless(test: Operand, target: Label): void {
    if (test.register !== undefined) this.emit({ op: 'branch', from: [test], target });
    else if (test.constant === 0) this.jump(target);
  }

  /** Leaves room for code that depends on the rest of the function. */
  later(write: () => void): void {
    if (this.finishing) write();
    else this.items.push({ op: 'later', write, excusing: this.excusing });
  }

  finish(): Instruction[] {
    const draft = this.items;
    this.items = [];
    this.finishing = true;
    for (const item of draft) {
      if (item.op !== 'later') this.items.push(item);
      else {
        this.excusing = item.excusing;
        item.write();
      }
    }
    const code: Instruction[] = [];
    for (const item of this.items) {
      if (item.op === 'label') item.label.at = code.length;
      else if (item.op !== 'later') code.push(item);
    }
    return code;
  }
}
