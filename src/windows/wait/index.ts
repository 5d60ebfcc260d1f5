import { headerMachine } from '../../../machines/windows/header.js';
import { primitive } from '../../primitive/primitive.js';
import * as calls from './calls.js';
import header from './wait.h';

const { WaitAll, WaitAny, THREAD_WAIT_OBJECTS, MAXIMUM_WAIT_OBJECTS } = calls;

export const waits = primitive({
  name: 'wait',
  system: 'windows',
  dedicable: true,
  machines: { header: headerMachine },
  calls,
  constants: { WaitAll, WaitAny, THREAD_WAIT_OBJECTS, MAXIMUM_WAIT_OBJECTS } as const,
  headers: [header],
});
