/** Entering the driver's code, and the life of that code: the same on every kernel. */
import type { moduleMachine } from '../../machines/core/module.js';
import { reportLeaks } from './allocation.js';
import { now } from './clock.js';
import { procedure, type ProcedureOptions, type Steps } from './procedure.js';
import type { Context, Invocation, Routine } from './program.js';
import { call, census, fail, note, pace, pause, send, sender, warn } from './steps.js';
import { LOG } from './stores.js';
import type { Value } from './values.js';

export const MODULE = 'module:driver';
export const toModule = sender<typeof moduleMachine>();

const wrappers = new WeakMap<Routine, Routine>();

/** A handler is still in the driver's code after its last call, until it has returned. */
function lingering(handler: Routine): Routine {
  let wrapper = wrappers.get(handler);
  if (!wrapper) {
    const body = procedure(handler.name, function* (k, ...args: Value[]) {
      const result = yield* call(handler, args);
      yield* pause(k.self.role === 'foreground' || k.self.awaited ? 'soft' : 'never');
      return result;
    });
    wrappers.set(
      handler,
      (wrapper = { name: handler.name, site: handler.site, start: body.start }),
    );
  }
  return wrapper;
}

/** Why the kernel is calling a handler. */
export type Occasion = {
  readonly kind: string;
  readonly object: string | null;
  readonly cpu: number | null;
};

export function* invoke(
  k: Context,
  { routine, args }: Invocation,
  occasion: Occasion,
): Steps<Value> {
  const handler = routine.name;
  if (yield* toModule<boolean>(MODULE, { type: 'GONE?' }))
    yield* fail('run-after-unload', `${handler}() is called after the unload`, { whole: true });
  const shown = args.map((arg, at) =>
    k.space.blockAt(arg) ? (routine.nameArgument?.(at, arg as number) ?? k.space.show(arg)) : arg,
  );
  yield* note({
    type: 'enter',
    handler,
    site: routine.site,
    ...occasion,
    args: shown,
    time: yield* now(k),
  });
  const result = yield* call(lingering(routine), args);
  yield* note({ type: 'exit', handler, ...occasion, args: shown, time: 0 });
  return result;
}

/** Calls a handler that the driver gave by name, and keeps only its result. */
export const runHandler = procedure(
  'handler',
  (k, handler: string, args: readonly Value[], occasion: Occasion) =>
    invoke(k, { routine: k.program.routine(handler), args }, occasion),
);

/** Shared once the driver is seen to take references to itself. */
export const MODULE_REFERENCES = 'module references';

/** The pause before an unload. When it begins can matter only to an open, or to such a reference. */
export const beforeUnload = ({ program, config }: Context): Steps =>
  pause(
    program.users.length === 0 && config.preempt === 'full' ? 'eager' : 'never',
    MODULE_REFERENCES,
  );

/** The first step of an unload, which a natural run leaves until nothing else is left to happen. */
export function* beginUnload(): Steps {
  yield* toModule(MODULE, { type: 'UNLOAD' });
  yield* pace({ at: Infinity });
}

export function* unmap(): Steps {
  yield* pause();
  yield* toModule(MODULE, { type: 'UNMAP' });
  yield* note({ type: 'unload' });
  for (const thread of yield* census())
    yield* fail('run-after-unload', `the driver is unloaded while ${thread} is still in its code`, {
      whole: true,
      thread,
    });
}

/** A driver that stays loaded may keep what it has. */
export const checkLeaks = procedure('leaks', function* ({ program }) {
  const stays =
    program.init && !program.exit && !(yield* toModule<boolean>(MODULE, { type: 'GONE?' }));
  if (!stays) yield* reportLeaks();
});

export const register_device = procedure('register_device', (_, device: string) =>
  toModule(MODULE, { type: 'REGISTER', device }),
);

export const unregister_device = procedure('unregister_device', (_, device: string) =>
  toModule(MODULE, { type: 'UNREGISTER', device }),
);

/** Adds a line to the kernel log. Its place among other threads' lines matters only to outcomes. */
export function* appendToLog(k: Context, text: string): Steps {
  const line = text.replace(/\r?\n$/, '');
  if (!k.config.outcomes) yield* pause('private');
  else {
    const { base } = k.space.declare({ name: 'the log', storage: 'kernel' });
    yield {
      op: 'pause',
      merge: 'private',
      access: { address: base, size: 1, write: true, mode: 'marked' },
    };
    yield* send(LOG, { type: 'APPEND', text: line });
  }
  yield* note({ type: 'log', text: line, time: yield* now(k) });
}

/** The options of a call whose steps are `appendToLog`. */
export const loggedAs = (name: string): ProcedureOptions => ({
  entry: 'local',
  symmetric: true,
  show: ([text]) => `${name}(${JSON.stringify((text as string).trimEnd())})`,
});

/** The driver's own check has failed. */
export const assertionFailed = procedure(
  'assert',
  (_, message: string) => warn('assertion', `fails: ${message}`),
  { entry: 'local', symmetric: true, show: ([message]) => `assert fails: ${message as string}` },
);

/** Gives each number below `count` in turn. */
export const chooseBelow = procedure(
  'choose',
  function* (_, count: number) {
    return count > 1 ? ((yield { op: 'choose', count }) as number) : 0;
  },
  {
    entry: 'lead',
    symmetric: true,
    show: ([count], result) => `choose(${count})${result === undefined ? '' : ` = ${result}`}`,
  },
);
