/**
 * How machines talk. A machine answers an event by emitting a reply, passing an event on, or
 * reporting a violation. An event for which it has no transition is refused: the sender waits.
 */

export const VIOLATION_KINDS = [
  'use-after-free',
  'double-free',
  'null-dereference',
  'out-of-bounds',
  'active-object',
  'run-after-unload',
  'deadlock',
  'livelock',
  'sleep-in-atomic',
  'api-misuse',
  'data-race',
  'assertion',
  'leak',
] as const;

export type ViolationKind = (typeof VIOLATION_KINDS)[number];

/** Plain data: all that contexts, events, arguments and results may hold. */
export type Value =
  | undefined
  | null
  | boolean
  | number
  | bigint
  | string
  | readonly Value[]
  | { readonly [key: string]: Value };

export type Message = { readonly type: string; readonly [key: string]: Value };

export type Emitted =
  | { type: 'reply'; value: Value }
  | { type: 'send'; to: string; event: Message }
  /** `message` continues a sentence about the sender; `$name` in it is the machine's own name. */
  | { type: 'violation'; kind: ViolationKind; message: string };

export type Kernel = '2.6.31' | '6.12' | 'windows';

/** Every machine starts from the same input, so all actors of a kind share one table. */
export type Input = { kernel: Kernel };

export const reply = (value: Value): Emitted => ({ type: 'reply', value });

export const forward = (to: string, event: Message): Emitted => ({ type: 'send', to, event });

export const violation = (kind: ViolationKind, message: string): Emitted => ({
  type: 'violation',
  kind,
  message,
});

export const misuse = (message: string): Emitted => violation('api-misuse', message);

/** Removes one occurrence of an item. */
export function without<T>(items: readonly T[], item: T): T[] {
  const at = items.indexOf(item);
  return items.filter((_, index) => index !== at);
}
