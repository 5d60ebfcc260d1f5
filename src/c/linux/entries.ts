/** What a driver has registered: files that a process can open, and the directories that hold them. */
import type { ModuleState } from '../../../machines/core/module.js';
import type { entryMachine } from '../../../machines/linux/entry.js';
import type { Address } from '../../engine/address-space.js';
import { owe, release, repay } from '../../engine/allocation.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { pause, send, sender, share, warn } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { BOOT } from '../../engine/world.js';
import { waitFor } from '../../linux/sched/sleep.js';

/** How the kernel treats a file. The headers see these as macros. */
export const TRAITS = {
  /** While it is open, the module cannot be removed. */
  __PINS_MODULE: 1,
  /** Its operations go with the module, and nothing ties an open file to that. */
  __UNOWNED: 2,
  /** Its removal waits for the calls in progress. */
  __DRAINED: 4,
  /** Its removal also releases the files that are still open. */
  __REVOKED: 8,
  /** Its `open` runs under `misc_mtx`. */
  __SERIAL_OPEN: 16,
  /** The module loader removes it. */
  __PARAMETER: 32,
} as const;

export type File = {
  /** Unique among all the files that the run has ever had. */
  readonly id: string;
  readonly traits: number;
  /** The driver's `cdev` or `miscdevice`, through which the kernel finds it. */
  readonly device?: Address;
  /** The count of references that an open adds to. */
  readonly references?: Address;
  /** What the headers need in order to open it. */
  readonly facts: readonly number[];
};

type Entry = {
  readonly path: string;
  /** Another name to find it by. */
  readonly key?: string;
  /** The driver's pointer to it. */
  readonly handle?: Address;
  /** The handle is a block that goes with the entry. */
  readonly ownsHandle?: boolean;
  readonly file?: File;
};

const REGISTERED = 'set:entries';

/** Shared once files are seen to come or go other than in init and exit. */
export const CHANGING_FILES = 'changing files';

/** For calls that need no pause while only init and exit make them. Their steps begin with `noteCaller`. */
export const REGISTRY_CALL = { entry: 'private', unless: CHANGING_FILES, symmetric: true } as const;

export function* noteCaller({ self }: Context): Steps {
  if (![BOOT, 'insmod', 'rmmod'].includes(self.id)) yield* share(CHANGING_FILES);
}

export const toEntry = sender<typeof entryMachine>();
export const entryOf = (id: string): string => `entry:${id}`;
export const moduleState = (): Steps<ModuleState> => toModule(MODULE, { type: 'STATE?' });

function* registered(): Steps<Entry[]> {
  return (yield* send<string[]>(REGISTERED, { type: 'LIST' })).map((item) => JSON.parse(item));
}

export function* openableFiles(): Steps<File[]> {
  return (yield* registered()).flatMap(({ file }) => file ?? []);
}

const debtOf = ({ path, file }: Entry): string =>
  `${file ? 'the file or device ' : ''}${path} is never removed`;
const isUnder = (root: string, path: string): boolean => `${path}/`.startsWith(`${root}/`);

const AS_CALLED = {
  ...REGISTRY_CALL,
  show: ([call, path]: readonly unknown[]) => `${call as string}(${path as string})`,
} as const;

function* add(k: Context, call: string, entry: Entry): Steps {
  yield* noteCaller(k);
  if ((yield* registered()).some(({ path }) => path === entry.path))
    return yield* warn('api-misuse', `calls ${call}() for ${entry.path}, which exists already`);
  yield* send(REGISTERED, { type: 'ADD', item: JSON.stringify(entry) });
  if (!((entry.file?.traits ?? 0) & TRAITS.__PARAMETER)) yield* owe(debtOf(entry));
}

/** Makes a file that a process can open. `facts` and `more` are handed to the process as one list. */
export const add_device = procedure(
  'add_device',
  function* (
    k,
    call: string,
    path: string,
    isDevice: boolean,
    facts: readonly Integer[],
    traits: number,
    handle: Address,
    more: readonly Integer[],
    references?: Address,
  ) {
    let id = path;
    if (traits & TRAITS.__DRAINED)
      for (let n = 2; !(yield* toEntry<boolean>(entryOf(id), { type: 'ADD' })); n++)
        id = `${path}#${n}`;
    const device = isDevice ? Number(facts[2]) : undefined;
    const file = { id, traits, device, references, facts: [...facts, ...more].map(Number) };
    yield* add(k, call, { path, handle, ownsHandle: handle !== 0, file });
  },
  AS_CALLED,
);

/** Makes a directory, a class or the like. */
export const add_entry = procedure(
  'add_entry',
  (k, call: string, path: string, handle: Address, ownsHandle: boolean, key?: string) =>
    add(k, call, { path, handle, ownsHandle, key }),
  AS_CALLED,
);

const LOOK_UP = { ...REGISTRY_CALL, show: () => null } as const;

/** Gives the handle of the entry with this path or key: 0 if it has none, null if there is no entry. */
export const find_entry = procedure(
  'find_entry',
  function* (k, name: string) {
    yield* noteCaller(k);
    const found = (yield* registered()).find(({ path, key }) => path === name || key === name);
    return found ? (found.handle ?? 0) : null;
  },
  LOOK_UP,
);

/** Gives the path of something in this directory, or null. */
export const first_child = procedure(
  'first_child',
  function* (k, root: string) {
    yield* noteCaller(k);
    return (yield* registered()).find(({ path }) => path.startsWith(`${root}/`))?.path ?? null;
  },
  LOOK_UP,
);

/** Waits for the calls in progress. Gives a file that is left to release, or 0. */
function* drain(k: Context, id: string): Steps<Address> {
  let answer = false as boolean | Address;
  function* attempt(): Steps<boolean> {
    answer = yield* toEntry<boolean | Address>(entryOf(id), { type: 'DRAIN' });
    return answer !== false;
  }
  if (!(yield* attempt())) yield* waitFor(k, { attempt, on: entryOf(id) });
  return answer === true ? 0 : (answer as Address);
}

/** Once the exit has begun nothing can be opened, so only the calls on an open file can tell. */
function* isRemovalVisible(root: string): Steps<boolean> {
  const files = (yield* registered()).flatMap(({ path, file }) =>
    file && isUnder(root, path) ? file : [],
  );
  if ((yield* moduleState()) === 'coming') return files.length > 0;
  return files.some(({ traits }) => traits & TRAITS.__DRAINED && !(traits & TRAITS.__PINS_MODULE));
}

/** Removes an entry and all under it. If open files may be left, it gives a list for `next_opener`. */
export const remove_device = procedure(
  'remove_device',
  function* (k, _call: string, root: string): Steps<string[] | undefined> {
    yield* noteCaller(k);
    if (yield* isRemovalVisible(root)) yield* pause();
    const going = (yield* registered()).filter(({ path }) => isUnder(root, path));
    const files = going.flatMap(({ file }) => (file && file.traits & TRAITS.__DRAINED ? file : []));
    for (const entry of going) {
      yield* send(REGISTERED, { type: 'REMOVE', item: JSON.stringify(entry) });
      yield* repay(debtOf(entry));
    }
    for (const { id } of files) yield* toEntry(entryOf(id), { type: 'REMOVE' });
    const revoked = files.filter(({ traits }) => traits & TRAITS.__REVOKED);
    for (const file of files) if (!revoked.includes(file)) yield* drain(k, file.id);
    for (const { handle, ownsHandle } of going)
      if (ownsHandle) yield* release(k.space.blockAt(handle)!);
    return revoked.length > 0 ? revoked.map(({ id }) => id) : undefined;
  },
  AS_CALLED,
);

export const next_opener = procedure(
  'next_opener',
  function* (k, ids: readonly string[]) {
    for (const id of ids) {
      const file = yield* drain(k, id);
      if (file !== 0) return file;
    }
    return 0;
  },
  { ...UNSEEN, show: ([ids]) => `waits for the users of ${(ids as string[]).join(', ')}` },
);
