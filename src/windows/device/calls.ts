/** Device objects, which outlive IoDeleteDevice for as long as a work item refers to them. */
import type { deviceMachine } from '../../../machines/windows/device.js';
import { APC_LEVEL } from '../../../machines/windows/irql.js';
import type { Address } from '../../engine/address-space.js';
import { allocateAs, allocationFails, owe, release, repay } from '../../engine/allocation.js';
import { validate } from '../../engine/memory.js';
import { MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { fail, send, sender } from '../../engine/steps.js';
import { perform, type Call } from '../../scenario/calls.js';
import { allocateStruct, type Struct, type StructType } from '../../scenario/handles.js';
import { ruledCall } from '../irql/rules.js';
import { forgetName } from './names.js';

const toDevice = sender<typeof deviceMachine>();

const DEVICES = 'set:device objects';

const deviceId = (k: Context, device: Address): string => `device:${k.space.blockAt(device)!.name}`;
const debtOf = (block: string): string => `the device object ${block} is never deleted`;

/** Lets work items refer to a block: a device object, or the driver object. */
export function* makeReferable(k: Context, block: Address): Steps {
  yield* toDevice(deviceId(k, block), { type: 'ATTACH', block });
  yield* send(DEVICES, { type: 'ADD', item: k.space.blockAt(block)!.name });
}

/** Makes a block that exists into a device object. */
export const adoptDevice = procedure('IoCreateDevice', function* (k, block: Address) {
  const { name } = k.space.blockAt(block)!;
  yield* makeReferable(k, block);
  yield* repay(`${name} is never freed`);
  if (k.program.init || k.program.exit) yield* owe(debtOf(name));
});

/** Gives a device object, or null. In a scenario its fields are those of its extension. */
export const IoCreateDevice = ruledCall(
  'IoCreateDevice',
  {
    scenario: <T>(extension: StructType<T>): Call<Struct<T> | null> =>
      allocateStruct(extension, (layout, size) => perform(IoCreateDevice, layout, size)),
    irql: [APC_LEVEL],
    symmetric: true,
    show: (_, device, space) =>
      `IoCreateDevice()${device === undefined ? '' : ` = ${space.blockAt(device)?.name ?? 'NULL'}`}`,
  },
  function* (k, layout: string, size: number) {
    if (yield* allocationFails(k)) return 0;
    const device = yield* allocateAs(k, k.space.named(layout), size, true);
    yield* adoptDevice(device);
    return device;
  },
);

/** Gives a device an extension in a block of its own, which lives as long as the device does. */
export const extendDevice = procedure(
  'extension',
  function* (k, device: Address, layout: string, size: number) {
    const block = yield* allocateAs(k, k.space.named(layout), size, true);
    yield* repay(`${k.space.blockAt(block)!.name} is never freed`);
    yield* toDevice(deviceId(k, device), { type: 'ATTACH', block });
    return block;
  },
  UNSEEN,
);

export const deviceAt = procedure('device', function* (k, address: Address): Steps<string> {
  const { name, base } = yield* validate(k, address, 1, 'uses');
  if (base === address && (yield* send<string[]>(DEVICES, { type: 'LIST' })).includes(name))
    return deviceId(k, address);
  return yield* fail('api-misuse', `uses ${k.space.nameOf(address)}, which is not a device object`);
});

function* drop(k: Context, device: string, type: 'DELETE' | 'DEREFERENCE'): Steps {
  for (const address of yield* toDevice<Address[]>(device, { type })) {
    const block = k.space.blockAt(address)!;
    yield* send(DEVICES, { type: 'REMOVE', item: block.name });
    yield* release(block);
  }
}

/** Deletes a device. Its memory lasts until the last reference has gone. */
export const IoDeleteDevice = ruledCall(
  'IoDeleteDevice',
  {
    takes: ['pointer'],
    irql: [APC_LEVEL, 'rule IrqlIoApcLte'],
    symmetric: true,
    show: ([device], _, space) =>
      `IoDeleteDevice(${space.blockAt(device)?.name ?? space.show(device)})`,
  },
  function* (k, address: Address) {
    const device = yield* deviceAt(address);
    yield* repay(debtOf(k.space.blockAt(address)!.name));
    yield* forgetName(k, address);
    yield* drop(k, device, 'DELETE');
  },
);

/** A reference on a device also keeps the driver's image, though not its DriverUnload, waiting. */
export function* referenceDevice(address: Address): Steps {
  yield* toDevice(yield* deviceAt(address), { type: 'REFERENCE' });
  yield* toModule(MODULE, { type: 'PIN' });
}

export function* dereferenceDevice(k: Context, address: Address): Steps {
  yield* drop(k, deviceId(k, address), 'DEREFERENCE');
  yield* toModule(MODULE, { type: 'UNPIN' });
}
