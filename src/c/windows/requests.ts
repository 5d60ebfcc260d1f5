/** What a process puts in its requests, chosen from what the dispatch routines test for. */
import type { Value } from '../../../machines/core/protocol.js';
import { procedure, UNSEEN } from '../../engine/procedure.js';
import { choose } from '../../engine/steps.js';
import { memo, toInteger } from '../../engine/values.js';
import type { Action, Host } from '../ir.js';
import { casesIn } from '../run/cases.js';
import { comparisonsOf, type Comparisons } from '../run/comparisons.js';
import { otherLengths } from '../run/lengths.js';

const BUFFERS = ['SystemBuffer', 'MdlAddress', 'UserBuffer', 'Type3InputBuffer'];
const MAX_VALUES = 8;
/** A driver may well loop over its buffer. */
const MAX_LENGTH = 1024;

const pick = procedure('choose', (_, options: readonly Value[]) => choose(options), UNSEEN);

const compared = new WeakMap<Host, Map<string, Comparisons>>();

/** What the driver does with these members, or with what they point to. */
function usesOf(host: Host, members: readonly string[]): Comparisons {
  if (!compared.has(host)) compared.set(host, new Map());
  return memo(compared.get(host)!, members.join(), () =>
    comparisonsOf(host, { members, part: 'number' }),
  );
}

/** A routine may insist on an exact length or on a least one, and would turn other requests away. */
const chooseLength: Action = ([address, member, usual, request], host) => {
  const routine = host.functionAt(address);
  const exact = routine
    ? casesIn(routine, member as string)
        .map(Number)
        .filter((length) => length > 0)
    : [];
  const uses = usesOf(host, [member as string]);
  const longer = [...uses.numbers]
    .map(Number)
    .filter((length) => length > Number(usual) && length <= MAX_LENGTH);
  const longest = exact.length === 0 && longer.length > 0 ? [Math.max(...longer)] : [];
  const others = otherLengths(uses, 'of requests', host);
  const lengths = [...new Set([...exact, usual, ...longest, ...others])];
  host.caveats.assume(`a ${request as string}'s ${member as string} is ${lengths.join(' or ')}`);
  return { routine: pick, args: [lengths] };
};

/** What the buffer of a write or of a device control begins with. */
const chooseInput: Action = ([usual], host) => {
  const { config, caveats } = host;
  const values = new Set([BigInt(usual as number), 0n, ...usesOf(host, BUFFERS).numbers]);
  if (!config.thorough) caveats.skip('other values in the buffer of a request', '--thorough');
  if (!config.thorough) return { value: usual };
  const tried = [...values].slice(0, MAX_VALUES);
  caveats.assume(`a buffer begins with one of ${tried.join(', ')}; give others with --user`);
  return { routine: pick, args: [tried.map((value) => toInteger(BigInt.asUintN(64, value)))] };
};

/** Whether a routine that serves several major functions has a case for this one. */
const hasCase: Action = ([address, major], host) => {
  const routine = host.functionAt(address);
  return {
    value: routine !== undefined && casesIn(routine, 'MajorFunction').includes(major as number),
  };
};

export const REQUEST_ACTIONS = {
  choose_length: chooseLength,
  choose_input: chooseInput,
  has_case: hasCase,
};
