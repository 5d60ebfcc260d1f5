/** "This is always followed by that": the one kind of property that a run can break by never ending. */
import { InputError } from '../src/engine/errors.js';
import { Broken, type Observation, type Property } from '../src/engine/events.js';

/** Gives a name for what the event is about, such as its tasklet; or true; or nothing if it is no match. */
export type Matcher = (event: Observation) => unknown;

const ANY = 'the event';

function subjectOf(matches: Matcher, event: Observation): string | undefined {
  const found = matches(event);
  if (found === undefined || found === null || found === false) return undefined;
  return found === true ? ANY : String(found);
}

/**
 * Each event that `request` matches must be followed by one that `response` matches with the same
 * name. It is broken by a run that ends first, or that comes to where no schedule brings a response.
 */
export function leadsTo(
  name: string,
  request: Matcher,
  response: Matcher,
): Property<readonly string[]> {
  if (typeof name !== 'string' || typeof request !== 'function' || typeof response !== 'function')
    throw new InputError('leadsTo() takes a name, and two functions that each match an event');
  const awaits = (waiting: readonly string[]): string[] =>
    waiting.map((subject) => `${subject} never gets its response`);
  return {
    name,
    initial: [],
    awaits,
    observe(waiting, event) {
      const [answered, asked] = [subjectOf(response, event), subjectOf(request, event)];
      const left =
        answered === undefined ? waiting : waiting.filter((subject) => subject !== answered);
      if (event.type === 'end' && left.length > 0) return new Broken(awaits(left)[0]);
      return asked === undefined || left.includes(asked) ? left : [...left, asked].sort();
    },
    premise: (_, event) => subjectOf(request, event) !== undefined,
  };
}
