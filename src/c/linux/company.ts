/**
 * The default world: two calls, which the first process makes alone or shares with a second one.
 *
 * The first process decides that as it opens a file, and only then does the second exist. So the
 * runs without it cost no more states than if there were none, and are searched first.
 */
import type { Address } from '../../engine/address-space.js';
import { invoke, MODULE, toModule } from '../../engine/module.js';
import { procedure, UNSEEN, type Steps } from '../../engine/procedure.js';
import type { Context } from '../../engine/program.js';
import { choose, jump, pause, refuse, send, spawn } from '../../engine/steps.js';
import { knownCpu, task, unclaim } from '../../linux/cpu/placement.js';
import { leave } from '../../linux/module/load.js';
import { waitFor } from '../../linux/sched/sleep.js';
import { CHANGING_FILES, moduleState, openableFiles, type File } from './entries.js';
import { KINDS_OF_CALL } from './inputs.js';
import { beginOpen } from './sessions.js';

const CALLS = 2;
const SECOND = 'user2';
const COMPANY = 'variable:the two processes';
const ERRAND = 'variable:the second process';

type Company = {
  /** Those that have not ended, and the calls that each has made. */
  readonly members: Readonly<Record<string, number>>;
  readonly left: number;
  /** Each makes exactly one call: opening a file does nothing, so one process can do all the rest. */
  readonly oneEach: boolean;
  /** A call has been made that holds a lock for which the other's would have to wait. */
  readonly locked?: boolean;
  /** The first process's call. The second makes none that sorts before it: that is the same pair. */
  readonly floor?: {
    readonly files: readonly string[];
    readonly id: string;
    readonly call: number;
  };
};

/** What the second process runs, and the open file that it shares, if it is only a thread. */
type Errand = { readonly body: string; readonly shared: Address };

const company = (): Steps<Company | null> => send(COMPANY, { type: 'GET' });
const keep = (value: Company | null): Steps => send(COMPANY, { type: 'SET', value });

/** Doing this sooner takes nothing from others, so no other order need be tried. */
const promptly = ({ config }: Context): Steps =>
  pause(config.preempt === 'full' ? 'eager' : 'never', CHANGING_FILES);

/** Begins to open a file that is not one of `passed`. During the load it may wait for a later one. */
const openSecond = procedure('open', function* (k, passed: readonly string[]): Steps<File | null> {
  const [state, files] = [yield* moduleState(), yield* openableFiles()];
  if (state === 'going' || state === 'gone') return null;
  const floor = (yield* company())?.floor;
  const fresh = files.filter(
    ({ id }) => !passed.includes(id) && !(floor?.files.includes(id) && id < floor.id),
  );
  if (fresh.length === 0) return state === 'coming' ? yield* refuse() : null;
  const file = yield* choose(state === 'coming' ? [...fresh, null] : fresh);
  if (file) {
    yield* beginOpen(k, file);
    return file;
  }
  yield* unclaim();
  yield* promptly(k);
  return yield* jump(openSecond, [...passed, ...fresh.map(({ id }) => id)]);
});

const secondProcess = procedure('task', function* (k) {
  yield* promptly(k);
  const { body, shared } = yield* send<Errand>(ERRAND, { type: 'GET' });
  yield* send(ERRAND, { type: 'SET', value: null });
  const subject = shared || (yield* openSecond([]));
  if (subject) {
    const routine = { ...k.program.routine(body), name: 'process' };
    const occasion = { kind: 'user', object: null, cpu: yield* knownCpu() };
    yield* invoke(k, { routine, args: [subject] }, occasion);
  }
  yield* leave_company();
  yield* toModule(MODULE, { type: 'UNPIN' });
  yield* leave(k);
});

export const start_second = procedure(
  'fork',
  function* (k, body: string, shared: Address, oneEach: boolean) {
    yield* keep({ members: { [k.self.id]: 0, [SECOND]: 0 }, left: CALLS, oneEach });
    yield* send(ERRAND, { type: 'SET', value: { body, shared } });
    yield* toModule(MODULE, { type: 'PIN' });
    yield* spawn(task(SECOND, 'foreground', secondProcess, [], { central: true }));
  },
  UNSEEN,
);

function* secondHasEnded(): Steps<boolean> {
  return (yield* company())?.members[SECOND] === undefined;
}

export const join_second = procedure(
  'join',
  function* (k) {
    if (!(yield* secondHasEnded())) yield* waitFor(k, { attempt: secondHasEnded });
  },
  UNSEEN,
);

/** If the one that leaves made no call, the other is as good as alone, and their states merge. */
export const leave_company = procedure(
  'exit',
  function* ({ self }) {
    const now = yield* company();
    if (!now) return;
    const { [self.id]: made, ...members } = now.members;
    yield* keep(made === 0 || Object.keys(members).length === 0 ? null : { ...now, members });
  },
  UNSEEN,
);

const NO_CALL = -1;

/**
 * Gives one of the calls that `calls_of` has `offered`, or `NO_CALL`. The kinds in the mask
 * `exclusive` run under one lock, so two of them at once are the same as one after the other.
 */
export const choose_call = procedure(
  'choose',
  function* ({ self }, id: string, offered: readonly number[] | 0, exclusive: number) {
    const now = yield* company();
    const isExclusive = (call: number): boolean =>
      (exclusive & (1 << (call % KINDS_OF_CALL))) !== 0;
    const calls = offered || [];
    if (!now) return yield* choose([...calls, NO_CALL]);

    const { members, left, oneEach, locked, floor } = now;
    if (left === 0 || (oneEach && members[self.id] > 0)) return NO_CALL;
    const options = calls.filter(
      (call) =>
        !(locked && isExclusive(call) && members[self.id] === 0) &&
        !(floor?.id === id && call < floor.call),
    );
    const call = yield* choose(oneEach && options.length > 0 ? options : [...options, NO_CALL]);
    if (call === NO_CALL) return call;
    const next = {
      members: { ...members, [self.id]: members[self.id] + 1 },
      left: left - 1,
      oneEach,
    };
    if (left === 1) yield* keep(next);
    else if (!oneEach || self.id === SECOND) yield* keep({ ...next, locked: isExclusive(call) });
    else {
      const files = (yield* openableFiles()).map((file) => file.id);
      yield* keep({ ...next, locked: isExclusive(call), floor: { files, id, call } });
    }
    return call;
  },
  UNSEEN,
);
