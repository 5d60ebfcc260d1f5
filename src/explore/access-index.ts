import { BLOCK_SPAN } from '../engine/address-space.js';
import type { Access } from '../engine/program.js';
import { conflict } from '../engine/race.js';
import { memo } from '../engine/values.js';

const LINE_BYTES = 64;

const lineOf = (address: number): number => Math.floor(address / LINE_BYTES);
const blockOf = ({ address }: Access): number => Math.floor(address / BLOCK_SPAN);
const isWide = ({ address, size }: Access): boolean =>
  lineOf(address) !== lineOf(address + size - 1);

/** Finds the accesses that conflict with one, without looking at all those of a large block. */
export class AccessIndex<Entry extends Access> {
  private readonly byBlock = new Map<number, Entry[]>();
  private readonly byLine = new Map<number, Entry[]>();
  /** By block: those that cross the end of a line. */
  private readonly wide = new Map<number, Entry[]>();

  add(entry: Entry): void {
    memo(this.byBlock, blockOf(entry), () => []).push(entry);
    if (isWide(entry)) memo(this.wide, blockOf(entry), () => []).push(entry);
    else memo(this.byLine, lineOf(entry.address), () => []).push(entry);
  }

  conflictsOf(access: Access): Entry[] {
    const nearby = isWide(access)
      ? [this.byBlock.get(blockOf(access))]
      : [this.wide.get(blockOf(access)), this.byLine.get(lineOf(access.address))];
    return nearby.flatMap((entries = []) => entries.filter((entry) => conflict(access, entry)));
  }
}
