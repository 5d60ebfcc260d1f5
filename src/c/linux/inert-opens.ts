/**
 * Whether opening and closing a file can affect anything but that file. If not, a second process
 * that makes no call is of no use, and the search leaves it out.
 */
import { loadScalar, loadSigned } from '../run/actions.js';
import { formatted } from '../run/format.js';
import type { Action, CFunction, Host, Instruction, Perform } from '../ir.js';
import type { CType } from '../types.js';

const OWN_FIELDS = ['private_data', 'f_flags', 'f_mode'];
const FIXED_FIELDS = ['i_cdev', 'i_private', 'i_rdev'];
const HARMLESS_CALLS = [
  'imajor',
  'iminor',
  'nonseekable_open',
  'pde_data',
  'PDE_DATA',
  'seq_open',
  'seq_release',
  'simple_open',
  'single_open',
  'single_release',
  'stream_open',
  '__open_number',
];

const pointsTo = (type: CType | undefined, name: string): boolean =>
  type?.kind === 'pointer' && type.to.kind === 'record' && type.to.record.name === name;

/** `open` and `release` take an inode and a file; `flush` takes a file and an owner. */
function mayBeHook({ address, site, type: { parameters } }: CFunction): boolean {
  const [first, second] = parameters;
  if (address === undefined || !site || parameters.length > 2) return false;
  return (
    pointsTo(first, 'struct inode') ||
    (pointsTo(first, 'struct file') && second?.kind === 'pointer' && second.to.kind === 'void')
  );
}

function isHarmless({ action, from, fates, channel }: Perform, host: Host): boolean {
  if (fates?.includes('log')) return !host.config.outcomes;
  if (action === formatted)
    return from.every(
      ({ constant }, index) =>
        index === 0 || fates![index] || host.space.blockAt(constant)?.storage === 'constant',
    );
  const field = channel?.field ?? '';
  const loads = action === loadScalar || action === loadSigned;
  return OWN_FIELDS.includes(field) || (loads && FIXED_FIELDS.includes(field));
}

function isInert({ code }: CFunction, host: Host, callers: readonly CFunction[]): boolean {
  return code.every((instruction: Instruction) => {
    if (instruction.op === 'perform') return isHarmless(instruction, host);
    if (instruction.op !== 'call') return true;
    const { callee } = instruction;
    if (!callee?.site) return HARMLESS_CALLS.includes(callee?.name ?? '');
    return callers.includes(callee) || isInert(callee, host, [...callers, callee]);
  });
}

export const opens_are_inert: Action = (_, host) => ({
  value: host.functions.filter(mayBeHook).every((hook) => isInert(hook, host, [hook])),
});
