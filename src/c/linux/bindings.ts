/** The routines that the Linux headers call: the kernel's API, and some glue for devices. */
import * as kernel from '../../linux/api.js';
import { runChecked } from '../../linux/masks.js';
import { knownCpu } from '../../linux/placement.js';
import { assertionFailed } from '../../scenario/module.js';
import { procedure, type Steps } from '../../scenario/procedure.js';
import { choose, send } from '../../scenario/steps.js';
import type { Value } from '../../scenario/values.js';
import type { Action } from '../ir.js';
import { HIDDEN } from '../run/actions.js';

/** The module knows only that there is a device to open; which ones there are is kept here. */
const ANY_DEVICE = 'a device';
const DEVICES = 'set:devices';

type Device = { readonly key: Value; readonly facts: readonly Value[] };

function* devices(): Steps<Device[]> {
  return (yield* send<string[]>(DEVICES, { type: 'LIST' })).map((item) => JSON.parse(item));
}

const shownAsCalled: Parameters<typeof procedure>[2] = {
  show: ([call, key], _, space) => `${call as string}(${space.show(key)})`,
};

const add_device = procedure(
  'add_device',
  function* (_, _call: string, key: Value, facts: readonly Value[]) {
    if ((yield* devices()).length === 0) yield* kernel.register_device(ANY_DEVICE);
    const item = JSON.stringify({ key, facts: facts.map(Number) });
    yield* send(DEVICES, { type: 'ADD', item });
  },
  shownAsCalled,
);

const remove_device = procedure(
  'remove_device',
  function* (_, _call: string, key: Value) {
    const all = yield* devices();
    const device = all.find((each) => each.key === key);
    if (!device) return;
    yield* send(DEVICES, { type: 'REMOVE', item: JSON.stringify(device) });
    if (all.length === 1) yield* kernel.unregister_device(ANY_DEVICE);
  },
  shownAsCalled,
);

const pick_device = procedure(
  'pick_device',
  function* () {
    return (yield* choose(yield* devices())).facts;
  },
  HIDDEN,
);

export const enter = procedure(
  'enter',
  function* (_, handler: string, args: readonly Value[]) {
    return yield* runChecked(handler, args, { kind: 'call', object: null, cpu: yield* knownCpu() });
  },
  HIDDEN,
);

export const api = {
  ...kernel,
  add_device,
  remove_device,
  pick_device,
  assertion_failed: assertionFailed,
};

export const actions: Readonly<Record<string, Action>> = {
  any_device_name: () => ({ value: ANY_DEVICE }),
};
