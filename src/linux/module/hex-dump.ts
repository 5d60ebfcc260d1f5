/** `print_hex_dump`. */
import type { Address, Cell } from '../../engine/address-space.js';
import { loadCells } from '../../engine/memory.js';
import { appendToLog } from '../../engine/module.js';
import { range, type Integer } from '../../engine/values.js';
import { kernelCall } from '../../primitive/call.js';

const DUMP_PREFIX_ADDRESS = 1;
const DUMP_PREFIX_OFFSET = 2;

const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, '0');

const bytesOf = ([, size, value]: Cell): number[] =>
  range(size).map((at) => Number(BigInt.asUintN(8, BigInt(value as Integer) >> BigInt(8 * at))));

const printable = (byte: number): string =>
  byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.';

/** A group is shown as one little-endian number, if the bytes divide into such groups. */
function line(bytes: number[], width: number, wanted: number, ascii: boolean): string {
  const group = [2, 4, 8].includes(wanted) && bytes.length % wanted === 0 ? wanted : 1;
  const digits = bytes.map((byte) => hex(byte, 2));
  const numbers = range(bytes.length / group)
    .map((at) =>
      digits
        .slice(at * group, (at + 1) * group)
        .reverse()
        .join(''),
    )
    .join(' ');
  return ascii
    ? numbers.padEnd(2 * width + width / group + 1) + bytes.map(printable).join('')
    : numbers;
}

/** Reads a range of memory, and logs it in rows of 16 or 32 bytes. */
export const hex_dump = kernelCall(
  'print_hex_dump',
  {
    entry: 'local',
    symmetric: true,
    show: ([, , , , from, size], _, space) => `print_hex_dump(${space.showData(from)}, ${size})`,
  },
  function* (
    k,
    prefix: string,
    numbering: number,
    row: number,
    group: number,
    from: Address,
    size: Integer,
    ascii: boolean,
  ) {
    if (size === 0) return;
    const bytes = (yield* loadCells(from, Number(size))).flatMap(bytesOf);
    const width = row === 32 ? 32 : 16;
    for (let at = 0; at < bytes.length; at += width) {
      const where =
        numbering === DUMP_PREFIX_OFFSET
          ? `${hex(at, 8)}: `
          : numbering === DUMP_PREFIX_ADDRESS
            ? `${k.space.nameOf(from + at)}: `
            : '';
      yield* appendToLog(
        k,
        prefix + where + line(bytes.slice(at, at + width), width, group, ascii),
      );
    }
  },
);
