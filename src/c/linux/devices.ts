/** The files that a process can open. Each has a name; in a tree, that is its path. */
import { owe, repay } from '../../engine/allocation.js';
import { register_device, unregister_device } from '../../engine/module.js';
import { procedure, type ProcedureOptions, type Steps } from '../../engine/procedure.js';
import { choose, send } from '../../engine/steps.js';
import type { Integer } from '../../engine/values.js';
import { close_device, open_device } from '../../linux/module/calls.js';
import { waitFor } from '../../linux/sched/sleep.js';
import { HIDDEN } from '../run/actions.js';

/** The module knows only that there is something to open. */
const ANY = 'a device';
const REGISTERED = 'set:devices';
const IN_USE = 'set:open files';

type Device = {
  readonly name: string;
  /** An open device holds off the unload. Any other file holds off only its own removal. */
  readonly holdsModule: boolean;
  /** What the headers need in order to open it. */
  readonly facts: readonly number[];
};

function* registered(): Steps<Device[]> {
  return (yield* send<string[]>(REGISTERED, { type: 'LIST' })).map((item) => JSON.parse(item));
}

const debtOf = ({ name }: Device): string => `the file or device ${name} is never removed`;
const isUnder = (root: string, name: string): boolean => `${name}/`.startsWith(`${root}/`);
const AS_CALLED: ProcedureOptions = {
  show: ([call, name]) => `${call as string}(${name as string})`,
};

export const add_device = procedure(
  'add_device',
  function* (_, _call: string, name: string, holdsModule: boolean, facts: readonly Integer[]) {
    const device: Device = { name, holdsModule, facts: facts.map(Number) };
    if ((yield* registered()).length === 0) yield* register_device(ANY);
    yield* send(REGISTERED, { type: 'ADD', item: JSON.stringify(device) });
    yield* owe(debtOf(device));
  },
  AS_CALLED,
);

export const remove_device = procedure(
  'remove_device',
  function* (k, _call: string, root: string) {
    const all = yield* registered();
    const going = all.filter(({ name }) => isUnder(root, name));
    for (const device of going) {
      yield* send(REGISTERED, { type: 'REMOVE', item: JSON.stringify(device) });
      yield* repay(debtOf(device));
    }
    if (going.length > 0 && going.length === all.length) yield* unregister_device(ANY);
    function* attempt(): Steps<boolean> {
      return !(yield* send<string[]>(IN_USE, { type: 'LIST' })).some((use) => isUnder(root, use));
    }
    if (!(yield* attempt())) yield* waitFor(k, { attempt });
  },
  AS_CALLED,
);

/** Gives any device that can be opened, or null once there will be none. */
export const open_any = procedure(
  'open',
  function* (k): Steps<Device | null> {
    if (!(yield* open_device(ANY))) return null;
    const device = yield* choose(yield* registered());
    if (device.holdsModule) return device;
    yield* send(IN_USE, { type: 'ADD', item: `${device.name}/${k.self.id}` });
    yield* close_device();
    return device;
  },
  HIDDEN,
);

export const close_any = procedure(
  'close',
  (k, { name, holdsModule }: Device) =>
    holdsModule ? close_device() : send(IN_USE, { type: 'REMOVE', item: `${name}/${k.self.id}` }),
  HIDDEN,
);
