/** Checks a scenario's arguments as it runs, for nothing has checked its types before. */
import { InputError } from '../engine/errors.js';
import { KernelObject, Pointer } from '../scenario/handles.js';

/**
 * `number`, `string`, `handler`, `pointer`, or the kind of a kernel object. With `?` after it, the
 * argument may be left out.
 */
export type Shape = string;

function fits(value: unknown, shape: Shape): boolean {
  if (shape === 'number') return Number.isFinite(value);
  if (shape === 'string' || shape === 'handler') return typeof value === 'string';
  // NULL is the driver's bug, which the model reports.
  if (value === null) return true;
  if (shape === 'pointer') return value instanceof Pointer;
  if (value instanceof KernelObject)
    return value.kind === shape || (value.kind === 'delayed_work' && shape === 'work');
  // What a run has created, or read back from memory, is known only by its address.
  return value instanceof Pointer && value.constructor === Pointer;
}

/** Gives the arguments, with fractions such as `HZ / 4` cut off as C would. */
export function checked(
  call: string,
  shapes: readonly Shape[],
  args: readonly unknown[],
): unknown[] {
  return shapes.flatMap((optional, index) => {
    const [shape, value] = [optional.replace('?', ''), args[index]];
    if (value === undefined && shape !== optional) return [];
    if (fits(value, shape)) return [typeof value === 'number' ? Math.trunc(value) : value];
    const declared = ['number', 'string', 'pointer'].includes(shape) ? '' : `, from k.${shape}()`;
    const article = /^[aeiou]/.test(shape) ? 'an' : 'a';
    throw new InputError(
      `argument ${index + 1} of ${call}() must be ${article} ${shape}${declared}`,
    );
  });
}
