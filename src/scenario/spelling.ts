/** Nothing has checked a scenario's types, so a misspelt name would be `undefined` and pass unseen. */
import { InputError } from '../engine/errors.js';
import { nearest, unknownOption } from '../engine/options.js';
import { callerOf } from './sites.js';

/** What JavaScript itself asks of any object. */
const PROBES = ['then', 'toJSON'];

/** Makes `k.nonesuch` an error. `'nonesuch' in k` still answers. */
export function refusingUnknownNames<Api extends object>(k: Api): Api {
  function get(plain: object, name: string | symbol): unknown {
    if (typeof name === 'symbol' || name in plain || PROBES.includes(name))
      return Reflect.get(plain, name);
    const meant = nearest(name, Object.getOwnPropertyNames(k));
    throw new InputError(`k.${name} is not modelled; the nearest is k.${meant}`, callerOf(get));
  }
  return Object.setPrototypeOf(k, new Proxy({}, { get })) as Api;
}

/** Any declaration accepts these, so that one object of options can serve several. */
const SHARED_OPTIONS = [
  ...['in', 'init', 'cpu', 'flags', 'disabled', 'ordered', 'maxActive'],
  ...['type', 'signalled', 'limit', 'irql', 'synchronizeIrql', 'mask', 'lock'],
];

const originals = new WeakMap<object, object>();

/** For a declaration that copies its options, which must not count as knowing them. */
export const unwatched = <Options extends object>(options: Options): Options =>
  (originals.get(options) ?? options) as Options;

const isPlain = (value: unknown): value is object =>
  typeof value === 'object' && value !== null && Object.getPrototypeOf(value) === Object.prototype;

/** Makes a declaration, and refuses an option that it did not read. So none has to list its own. */
export function withKnownOptions(
  name: string,
  declare: (...args: never[]) => unknown,
  args: readonly unknown[],
): unknown {
  const read = new Set<string>();
  const watch = (options: object): object => {
    const watched = new Proxy(options, {
      get: (_, field) => (read.add(String(field)), Reflect.get(options, field)),
    });
    originals.set(watched, options);
    return watched;
  };
  const declared = declare(...(args.map((arg) => (isPlain(arg) ? watch(arg) : arg)) as never[]));
  for (const option of args.filter(isPlain).flatMap(Object.keys))
    if (!read.has(option) && !SHARED_OPTIONS.includes(option))
      throw new InputError(unknownOption(name, option, [...read]));
  return declared;
}
