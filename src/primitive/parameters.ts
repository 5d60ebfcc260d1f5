/** What a call takes in a scenario. Nothing has checked a scenario's types, so they are checked as it runs. */
import { InputError } from '../engine/errors.js';
import { KernelObject, Pointer } from '../scenario/handles.js';

/**
 * `number`, `string`, `handler`, `pointer`, `any`, or the kind of a kernel object, such as `timer`.
 * `work|delayed_work` takes either kind. With `?` after it, the argument may be left out.
 */
export type Parameter = string;

/** A handler that is not tied to an object, for `request_irq` and the like. */
export type Callback<Args extends unknown[] = []> = string & { readonly args?: Args };

/** The type of a parameter in a scenario. `InSteps` is its type in the call's steps. */
export type TypeOf<Taken, InSteps> = Taken extends `${infer Given}?`
  ? TypeOf<Given, InSteps>
  : Taken extends `${infer One}|${infer Other}`
    ? TypeOf<One | Other, InSteps>
    : Taken extends 'number'
      ? number
      : Taken extends 'string'
        ? InSteps
        : Taken extends 'handler'
          ? Callback
          : Taken extends 'pointer'
            ? Pointer | null
            : Taken extends 'any'
              ? unknown
              : KernelObject<Taken & string>;

/** The kinds that no call of `k` by the same name declares. */
const UNDECLARED = [
  'number',
  'string',
  'pointer',
  'handle',
  'irp',
  'io_workitem',
  'work_queue_item',
];

function fits(value: unknown, kind: string): boolean {
  if (kind === 'any') return true;
  if (kind === 'number') return Number.isFinite(value) || typeof value === 'bigint';
  if (kind === 'string' || kind === 'handler') return typeof value === 'string';
  // NULL is the driver's bug, which the model reports.
  if (value === null) return true;
  if (kind === 'pointer') return value instanceof Pointer;
  if (value instanceof KernelObject) return value.kind === kind;
  // What a run has created, or read back from memory, is known only by its address.
  return value instanceof Pointer && value.constructor === Pointer;
}

/** Gives the arguments that `takes` covers, with fractions such as `HZ / 4` cut off as C would. */
export function checkedArguments(
  call: string,
  takes: readonly Parameter[],
  args: readonly unknown[],
): unknown[] {
  const checked = takes.map((parameter, index) => {
    const [kinds, value] = [parameter.replace('?', '').split('|'), args[index]];
    if (value === undefined && parameter.endsWith('?')) return value;
    if (kinds.some((kind) => fits(value, kind)))
      return typeof value === 'number' ? Math.trunc(value) : value;
    const [kind] = kinds;
    const declared = UNDECLARED.includes(kind) ? '' : `, from k.${kind}()`;
    const article = /^[aeiou]/.test(kind) ? 'an' : 'a';
    throw new InputError(
      `argument ${index + 1} of ${call}() must be ${article} ${kind}${declared}`,
    );
  });
  return checked.slice(0, checked.findLastIndex((value) => value !== undefined) + 1);
}
