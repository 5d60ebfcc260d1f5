import type { Value } from '../../machines/core/protocol.js';

export type { Value };

/** An integer of up to 64 bits: a number whenever that is exact, a bigint otherwise. */
export type Integer = number | bigint;

export function toInteger(value: bigint): Integer {
  const small = Number(value);
  return Number.isSafeInteger(small) ? small : value;
}

/** Text that is equal exactly for equal data (with fields in equal order). */
export function keyOf(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value !== 'object' || value === null) return String(value);
  let key = '';
  if (Array.isArray(value)) {
    for (const item of value) key += keyOf(item) + ',';
    return `[${key}]`;
  }
  for (const field in value) key += `${field}:${keyOf((value as Record<string, unknown>)[field])},`;
  return `{${key}}`;
}

export function memo<K, V>(
  cache: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: () => V,
): V {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = create()));
  return value;
}

/** FNV-1a. */
export function hashText(text: string): number {
  let hash = 0x811c9dc5;
  for (let i = 0; i < text.length; i++) hash = Math.imul(hash ^ text.charCodeAt(i), 0x01000193);
  return hash >>> 0;
}

export const range = (length: number): number[] => Array.from({ length }, (_, index) => index);
