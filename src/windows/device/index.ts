import { deviceMachine } from '../../../machines/windows/device.js';
import { primitive } from '../../primitive/primitive.js';
import { Struct, type Data, type Fields } from '../../scenario/handles.js';
import * as calls from './calls.js';
import header from './device.h';
import * as names from './names.js';

export const devices = primitive({
  name: 'device',
  system: 'windows',
  dedicable: true,
  machines: { device: deviceMachine },
  calls: { ...calls, ...names } as typeof calls,
  objects: {
    /** A device object that exists from the start. Its fields are those of its extension. */
    device:
      (builder) =>
      <T extends Record<string, Data>>(name: string, fields?: T): Struct<Fields<T>> => {
        const type = builder.type<Fields<T>>(name, fields ?? {}, 'heap', true);
        builder.atBoot(calls.adoptDevice, type.block.base);
        return builder.remember(new Struct(type.block.base, type));
      },
  },
  headers: [header],
});
