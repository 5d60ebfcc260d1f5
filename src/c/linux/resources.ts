/** What the kernel hands out and wants back, and how it touches memory on its own account. */
import type { Address } from '../../engine/address-space.js';
import { allocateAs, owe, release, repay } from '../../engine/allocation.js';
import { load, modify, store } from '../../engine/memory.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, pause, send } from '../../engine/steps.js';
import { toInteger, type Integer } from '../../engine/values.js';
import { perhapsSleep } from '../../linux/sched/sleep.js';
import { noteCaller, REGISTRY_CALL } from './entries.js';

const MAY_SLEEP = { entry: 'private', symmetric: true } as const;

/** Begins a call that sleeps now and then. A report shows it only if it does not return. */
export const may_block = procedure(
  'may_block',
  function* (k, call: string) {
    yield* perhapsSleep(k, call);
    return true;
  },
  { ...MAY_SLEEP, show: ([call], done) => (done ? null : `${call as string}()`) },
);

/** Begins a call that may sleep, and fail for want of memory. Gives whether it fails. */
export const may_fail = procedure(
  'may_fail',
  function* (k, call: string) {
    yield* perhapsSleep(k, call);
    if (!k.config.failAlloc) k.program.caveats.skip('registrations that fail', '--fail-alloc');
    return k.config.failAlloc && (yield* choose([false, true]));
  },
  {
    ...MAY_SLEEP,
    show: ([call], fails) =>
      fails === false ? null : `${call as string}()${fails ? ' fails' : ''}`,
  },
);

export const unreleased = (block: string): string => `${block} is never released`;

/** Makes a zeroed object with the members of `layout`. If it is `owed`, keeping it is a leak. */
export const make_object = procedure(
  'make_object',
  function* (k, layout: string, name: string, size: number, owed: boolean) {
    const address = yield* allocateAs(k, { ...k.space.named(layout), name }, size, true);
    if (owed) yield* owe(unreleased(k.space.blockAt(address)!.name));
    return address;
  },
  UNSEEN,
);

export function* dispose(k: Context, address: Address): Steps {
  const block = k.space.blockAt(address)!;
  yield* release(block);
  yield* repay(unreleased(block.name));
}

/** It needs no pause: whatever could use the object just before could also use it just after. */
export const free_object = procedure('free_object', dispose, {
  entry: 'private',
  symmetric: true,
  show: ([address], _, space) => `${space.showData(address)} is freed`,
});

/** The kernel's own reads and writes are under its own locks, and would only clutter a report. */
export const peek = procedure(
  'peek',
  (_, address: Address, size: number) => load(address, size, 'marked'),
  UNSEEN,
);

const unsigned = (value: Integer, size: number): Integer =>
  toInteger(BigInt.asUintN(8 * size, BigInt(value)));

export const poke = procedure(
  'poke',
  (_, address: Address, size: number, value: Integer) =>
    store(address, size, unsigned(value, size), 'marked'),
  UNSEEN,
);

const assignment = procedure(
  'assign',
  (_, address: Address, size: number, value: Integer) =>
    store(address, size, unsigned(value, size), 'kernel'),
  {
    ...UNSEEN,
    show: ([address, size, value], _, space) =>
      `${space.nameOf(address as Address, size as number)} = ${space.showData(value)}`,
  },
);

/**
 * Changes a variable that drivers are expected to read with no lock, so it is no data race. A report
 * shows the change at `line`, where the driver exposed the variable.
 */
export const overwrite = procedure(
  'overwrite',
  function* (_, address: Address, size: number, value: Integer, file?: string, line?: number) {
    yield* pause();
    const site = file === undefined ? undefined : { file, line: line! };
    yield { op: 'call', routine: assignment, args: [address, size, value], site };
  },
  UNSEEN,
);

/** The read that matches `overwrite`. */
export const inspect = procedure(
  'inspect',
  function* (_, address: Address, size: number) {
    yield* pause();
    return yield* load(address, size, 'kernel');
  },
  UNSEEN,
);

/** Adds to the count of an object's references, and gives what it was. */
export const count_references = procedure(
  'count_references',
  (_, _call: string, _object: Address, count: Address, change: number) =>
    modify(count, 4, 'add', unsigned(change, 4)),
  { ...UNSEEN, show: ([call, object], _, space) => `${call as string}(${space.showData(object)})` },
);

const CLAIMS = 'set:claims';

function* claims(k: Context): Steps<string[]> {
  yield* noteCaller(k);
  return yield* send<string[]>(CLAIMS, { type: 'LIST' });
}

const CLAIMING = {
  ...REGISTRY_CALL,
  show: ([call, what]: readonly unknown[]) => `${call as string}(${what as string})`,
} as const;

/** Takes a number or a range of them. Gives false if the driver has it already. */
export const claim_resource = procedure(
  'claim_resource',
  function* (k, _call: string, what: string) {
    if ((yield* claims(k)).includes(what)) return false;
    yield* send(CLAIMS, { type: 'ADD', item: what });
    yield* owe(unreleased(what));
    return true;
  },
  CLAIMING,
);

/** Gives false if the driver does not have it. */
export const release_resource = procedure(
  'release_resource',
  function* (k, _call: string, what: string) {
    if (!(yield* claims(k)).includes(what)) return false;
    yield* send(CLAIMS, { type: 'REMOVE', item: what });
    yield* repay(unreleased(what));
    return true;
  },
  CLAIMING,
);

export const is_claimed = procedure(
  'is_claimed',
  function* (k, prefix: string) {
    return (yield* claims(k)).some((what) => what.startsWith(prefix));
  },
  { ...REGISTRY_CALL, show: () => null },
);
