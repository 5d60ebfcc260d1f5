/** Names the parts of an object after its type, as the driver would write them. */
import type { Layout } from '../engine/address-space.js';
import { isScalar, sizeOf, type CType, type Field } from './types.js';

function startsWithKernelObject(type: CType): boolean {
  if (type.kind === 'array') return startsWithKernelObject(type.of);
  if (type.kind !== 'record') return false;
  const first = type.record.fields?.[0];
  return type.record.builtin || (first !== undefined && startsWithKernelObject(first.type));
}

function covers({ type, offset }: Field, at: number): boolean {
  const openEnded = type.kind === 'array' && !type.length;
  return at >= offset && (openEnded || at < offset + sizeOf(type));
}

/** `size` is that of a value; without it the path is to a kernel object, if one starts there. */
export function pathIn(type: CType, offset: number, size?: number): string {
  if (offset === 0) {
    const isKernelObject = type.kind === 'record' && type.record.builtin;
    if (size === undefined ? isKernelObject || !startsWithKernelObject(type) : size > sizeOf(type))
      return '';
  }
  if (type.kind === 'array' && sizeOf(type.of) > 0) {
    const stride = sizeOf(type.of);
    return `[${Math.floor(offset / stride)}]${pathIn(type.of, offset % stride, size)}`;
  }
  const fields = type.kind === 'record' ? (type.record.fields ?? []) : [];
  const candidates = fields.filter((field) => covers(field, offset));
  const field = candidates.find((each) => sizeOf(each.type) === size) ?? candidates[0];
  if (!field) return offset === 0 ? '' : `+${offset}`;
  // Members such as an atomic's counter or a lock's filler mean nothing to the driver.
  const hidden =
    !field.name ||
    (type.kind === 'record' && type.record.builtin && fields.length === 1 && offset === 0);
  return (hidden ? '' : `.${field.name}`) + pathIn(field.type, offset - field.offset, size);
}

/** An allocation may hold any number of its type. */
function heldAt(type: CType, offset: number): CType {
  const last = type.kind === 'record' ? type.record.fields?.at(-1)?.type : undefined;
  const openEnded = last?.kind === 'array' && (last.length ?? 0) <= 1;
  const single = type.kind === 'void' || openEnded || (!isScalar(type) && offset < sizeOf(type));
  return single ? type : { kind: 'array', of: type };
}

type Parts = Pick<Layout, 'path' | 'startsField'>;

export const partsOf = (type: CType): Parts => ({
  path: (offset, size) => pathIn(type, offset, size),
  startsField: (offset) => startsField(type, offset),
});

export const partsOfAllocation = (type: CType): Parts => ({
  path: (offset, size) => pathIn(heldAt(type, offset), offset, size),
  startsField:
    type.kind === 'void' ? undefined : (offset) => startsField(heldAt(type, offset), offset),
});

/** Longer arrays of characters are taken as text, and not as so many fields. */
const LONGEST_SPLIT = 64;

/** Whether a scalar member or element begins at an offset. An array may go on past its length. */
function startsField(type: CType, offset: number): boolean {
  if (offset === 0) return true;
  if (type.kind === 'array') {
    const stride = sizeOf(type.of);
    const isText = stride === 1 && (type.length || Infinity) > LONGEST_SPLIT;
    return stride > 0 && !isText && startsField(type.of, offset % stride);
  }
  const fields = type.kind === 'record' ? (type.record.fields ?? []) : [];
  const holders = fields.filter((field) => covers(field, offset));
  return (
    holders.length > 0 && holders.every((field) => startsField(field.type, offset - field.offset))
  );
}

/** The `size` for `pathIn` that names the largest object, at an address, that such a pointer can mean. */
export function reachOf(pointer: CType): number | undefined {
  const to = pointer.kind === 'pointer' ? pointer.to : undefined;
  if (to?.kind === 'record' && to.record.builtin) return undefined;
  if (!to || to.kind === 'void') return Infinity;
  return to.kind === 'record' ? sizeOf(to) + 1 : undefined;
}
