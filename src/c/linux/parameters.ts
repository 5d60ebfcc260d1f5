/** Module parameters. Each `module_param` leaves a descriptor and its mode among the driver's names. */
import { InputError } from '../../engine/errors.js';
import type { Surface } from '../compile/processes.js';
import type { Action } from '../ir.js';

const MODE = '__mode_of_parameter_';
/** Set in a mode by `module_param_cb`: the driver has code of its own behind the file. */
const HAS_HANDLERS = 0x10000;
const WRITABLE = 0o222;

export const PARAMETER_CONSTANTS = { __HAS_HANDLERS: HAS_HANDLERS };

const modesIn = ({ constants }: Surface): [name: string, mode: number][] =>
  [...constants].flatMap(([name, mode]) =>
    name.startsWith(MODE) ? [[name.slice(MODE.length), Number(mode)]] : [],
  );

const hasHandlers = (mode: number): boolean => mode > HAS_HANDLERS;
const hasFile = (mode: number): boolean => hasHandlers(mode) || (mode & WRITABLE) !== 0;

/** When a process has a parameter's file to open. */
export function parameterFiles(surface: Surface): 'always' | 'thorough' | 'never' {
  const modes = modesIn(surface).map(([, mode]) => mode);
  return modes.some(hasHandlers) ? 'always' : modes.some(hasFile) ? 'thorough' : 'never';
}

/** A C literal with exactly these bytes. */
const literal = (text: string): string =>
  `"${[...new TextEncoder().encode(text)].map((byte) => `\\${byte.toString(8).padStart(3, '0')}`).join('')}"`;

const MAX_VALUE = 1024;

/** The statements that the loader runs before init. */
export function setParameters(surface: Surface, given: readonly string[]): string {
  const modes = new Map(modesIn(surface));
  const untried = new Set([...modes.keys()].filter((name) => !surface.unused.has(name)));
  const settings = given.map((setting) => {
    const [, spelt, value] = /^([^=]*)(?:=([^]*))?$/.exec(setting)!;
    const name = spelt.replaceAll('-', '_');
    if (!modes.has(name)) {
      const known = modes.size > 0 ? `it has ${[...modes.keys()].join(', ')}` : 'it has none';
      throw new InputError(
        `--param: the module has no parameter ${JSON.stringify(spelt)}; ${known}`,
      );
    }
    if (value !== undefined && value.length > MAX_VALUE)
      throw new InputError(
        `--param: the value of ${name} may have at most ${MAX_VALUE} characters`,
      );
    untried.delete(name);
    return `__give_parameter(&__parameter_${name}, ${value === undefined ? 'NULL' : literal(value)});`;
  });
  const files = [...modes].flatMap(([name, mode]) =>
    hasFile(mode) ? `__publish_parameter(&__parameter_${name}, ${mode});` : [],
  );
  const notes = [...untried].map(
    (name) => `__k_not_tried(__text("other values of the parameter ${name}"), __text("--param"));`,
  );
  return [...settings, ...files, ...notes].join(' ');
}

/** Takes the parameter's name, its type, and the value or null. */
export const refuse_parameter: Action = ([name, type, value]) => {
  const reason =
    value === null || value === ''
      ? 'needs a value, as in NAME=VALUE'
      : `cannot be ${JSON.stringify(value)}`;
  throw new InputError(`--param: ${name as string} (${type as string}) ${reason}`);
};
