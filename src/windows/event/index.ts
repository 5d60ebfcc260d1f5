import { eventMachine } from '../../../machines/windows/event.js';
import { primitive } from '../../primitive/primitive.js';
import type { Placed } from '../../scenario/builder.js';
import * as calls from './calls.js';
import header from './event.h';

const { NotificationEvent, SynchronizationEvent } = calls;

export const events = primitive({
  name: 'event',
  system: 'windows',
  dedicable: true,
  machines: { event: eventMachine },
  calls,
  objects: {
    /** By default a NotificationEvent that is not signalled. */
    event:
      (builder) =>
      (
        name: string,
        options: Placed & { readonly type?: number; readonly signalled?: boolean } = {},
      ) =>
        builder.object('event', name, options, {}, (at) => [
          calls.KeInitializeEvent,
          at,
          options.type ?? NotificationEvent,
          options.signalled,
        ]),
  },
  constants: { NotificationEvent, SynchronizationEvent } as const,
  headers: [header],
});
