/** The processes that call into a driver. include/user_process.h has what they do. */
import type { Address } from '../../engine/address-space.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import { pause, refuse, send } from '../../engine/steps.js';
import { dereferenceDevice, referenceDevice } from '../../windows/device/calls.js';
import { startCompanion } from '../../windows/driver/load.js';
import {
  allocateIrp,
  awaitRequests,
  closeDevice,
  dispatch,
  forgetIrps,
  openDevice,
} from '../../windows/irp/calls.js';
import { COMPANIONS } from '../../windows/thread/current.js';
import type { Process, Surface } from '../compile/processes.js';
import { statementsFor } from '../script.js';

const MAX_CALLS = 2;
const ALLOWANCE = 'variable:the calls left';
const JOINED = 'variable:the end of the second thread';

const onDevice = (statements: string): string => `if (!__k_open_device()) return;
  FILE_OBJECT __s;
  ${statements}
  __k_close_device();`;

export function processes({ scripts, hasDevice }: Surface): Process[] {
  if (hasDevice && scripts.length === 0)
    return [{ statements: onDevice('__first_process(&__s);') }];
  return scripts.map((script) => ({
    script,
    statements: onDevice(
      `if (__open(&__s, FALSE)) { ${statementsFor(script, '__sleep')} __close(&__s); }`,
    ),
  }));
}

/** The calls that are left, and how many threads may still make one. It is gone when none may. */
type Allowance = { readonly calls: number; readonly threads: number };

function* adjust(calls: number, threads: number): Steps {
  const old = (yield* send<Allowance | null>(ALLOWANCE, { type: 'GET' })) ?? {
    calls: 0,
    threads: 0,
  };
  const left = { calls: old.calls + calls, threads: old.threads + threads };
  yield* send(ALLOWANCE, { type: 'SET', value: left.threads > 0 ? left : null });
}

const [SECOND_THREAD, SECOND_PROCESS] = COMPANIONS;

export const PROCESS_ROUTINES = {
  open_device: openDevice,
  close_device: closeDevice,
  reference_device: procedure('reference', (_, device: Address) => referenceDevice(device), UNSEEN),
  dereference_device: procedure('dereference', dereferenceDevice, UNSEEN),
  allocate_irp: allocateIrp,
  dispatch,
  await_requests: awaitRequests,
  start_process: procedure(
    'CreateProcess',
    function* (_, body: string) {
      yield* adjust(0, 1);
      yield* startCompanion(SECOND_PROCESS, body, []);
    },
    UNSEEN,
  ),
  start_thread: procedure(
    'CreateThread',
    function* (_, body: string, file: Address) {
      yield* adjust(0, 1);
      yield* startCompanion(SECOND_THREAD, body, [file]);
    },
    UNSEEN,
  ),
  end_thread: procedure(
    'ExitThread',
    function* (k) {
      yield* forgetIrps(k);
      yield* send(JOINED, { type: 'SET', value: true });
    },
    UNSEEN,
  ),
  join_thread: procedure(
    'join',
    function* () {
      yield* pause('eager');
      if (!(yield* send<true | null>(JOINED, { type: 'GET' }))) yield* refuse();
      yield* send(JOINED, { type: 'SET', value: null });
    },
    UNSEEN,
  ),
  // Any thread may decline a call, so when each claims one cannot matter, and needs no step.
  begin_calls: procedure('begin_calls', () => adjust(MAX_CALLS, 1), UNSEEN),
  may_call: procedure(
    'may_call',
    function* () {
      return (yield* send<Allowance>(ALLOWANCE, { type: 'GET' })).calls > 0;
    },
    UNSEEN,
  ),
  count_call: procedure('count_call', () => adjust(-1, 0), UNSEEN),
  end_calls: procedure('end_calls', () => adjust(0, -1), UNSEEN),
};
