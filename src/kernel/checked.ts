/** Nothing has checked the types of a plugin, so its steps are checked as they run. */
import { InputError, type Site } from '../engine/errors.js';
import { refuseOtherOptions } from '../engine/options.js';
import type { Steps } from '../engine/procedure.js';
import type { Op } from '../engine/program.js';
import type { Value } from '../engine/values.js';
import { isGenerator } from '../scenario/calls.js';
import { callerOf, siteOf } from '../scenario/sites.js';

type AnySteps = (...args: never[]) => Steps<unknown>;

const OPTIONS = [
  ...['takes', 'scenario', 'hint', 'show', 'entry', 'unless', 'only'],
  ...['symmetric', 'turn', 'armsTimer', 'beforeArming'],
];

/** The step that was made last, until it is begun. */
let unstarted: string | undefined;

/** Lets `checked` see a step that has no `yield*` in front of it. */
export function step<Make extends AnySteps>(make: Make, name = make.name): Make {
  function* begin(args: never[]): Steps<unknown> {
    unstarted = undefined;
    return yield* make(...args);
  }
  const tracked = (...args: never[]): Steps<unknown> => {
    if (unstarted) return forgotten();
    unstarted = name;
    return begin(args);
  };
  return Object.assign(Object.defineProperty(tracked, 'name', { value: name }), make);
}

function forgotten(): never {
  const name = unstarted;
  unstarted = undefined;
  throw new InputError(`${name}() does nothing without yield* in front of it`);
}

function checkOp(op: Op): void {
  if (isGenerator(op) || typeof op?.op !== 'string')
    throw new InputError('a step has yield where it needs yield*');
  if (op.op === 'send' && !(typeof op.to === 'string' && op.to.includes(':')))
    throw new InputError(`an event is sent to ${op.to}, but an actor's id is kind:name`);
  if (op.op === 'send' && typeof op.event?.type !== 'string')
    throw new InputError(`an event for ${op.to} has no type`);
}

/** Errors name the declaration, unless the stack has a nearer line of the same file. */
function checked(name: string, site: Site, body: AnySteps): AnySteps {
  return function* (...args) {
    let steps: Steps<unknown> | undefined;
    for (let result: Value; ;) {
      let next: IteratorResult<Op, unknown>;
      try {
        unstarted = undefined;
        steps ??= body(...args);
        if (!isGenerator(steps))
          throw new InputError('its steps must be a generator: function* (k) { ... }');
        next = steps.next(result);
        if (!next.done) checkOp(next.value);
        if (unstarted) forgotten();
      } catch (error) {
        if (error instanceof InputError && error.site) throw error;
        const { message = String(error) } = Object(error) as Partial<Error>;
        const reason = error instanceof InputError ? `in ${name}(), ` : `${name}() throws: `;
        throw new InputError(reason + message, siteOf(error, site));
      }
      if (next.done) return next.value;
      result = yield next.value;
    }
  };
}

/** `declarer` is the function that the user called with these arguments. Gives the steps to use. */
export function checkedDeclaration(
  declarer: (...args: never[]) => unknown,
  name: unknown,
  options: unknown,
  body: unknown,
): AnySteps {
  const site = callerOf(declarer);
  if (typeof name !== 'string' || typeof options !== 'object' || typeof body !== 'function')
    throw new InputError(`${declarer.name}() takes a name, its options and its steps`, site);
  refuseOtherOptions(declarer.name, options ?? {}, OPTIONS, site);
  const { takes = [], entry = 'entry' } = { ...options } as Record<string, unknown>;
  if (!Array.isArray(takes) || takes.some((kind) => typeof kind !== 'string'))
    throw new InputError(`takes must be a list, such as ['timer', 'number']`, site);
  if (!['entry', 'lead', 'eager', 'private', 'local'].includes(entry as string))
    throw new InputError(`entry cannot be ${entry}`, site);
  return checked(name, site, body as AnySteps);
}
