/** What each format can tell of a run that may be the recorded one. */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import type { Scenario } from '../../engine/program.js';
import type { Diagnosis } from '../../runtime/diagnosis.js';
import type { LiveRun } from '../../runtime/live-run.js';
import { MISS, type Cast, type Prices } from './align.js';
import { pricesFor } from './format-1/prices.js';
import { KINDS } from './format-1/read.js';
import { Reteller } from './format-1/retell.js';
import { placeIn } from './record.js';
import type { Format1, Format2, Recording } from './recording.js';
import type { Branch } from './rehearsal.js';
import { fingerprintOf, nameHash, sourceOf, type Deed } from './story.js';

export type Outcome = ViolationKind | 'none';

/** The lower its rank, the nearer a run is to the recorded one. Rank 0 is that run, and needs no words. */
export interface Fit {
  readonly rank: number;
  readonly doubt?: string;
}

export const WHOLE: Fit = { rank: 0 };

/** The rank of a run that nothing confirms but the order of its threads. */
export const GUESS = 3;

export const STOPPED: Fit = {
  rank: 4,
  doubt: "this violation is not the recorded one: it stops the token's run before its end",
};

export interface Judge {
  /** The driver is known to be the one that the token was made for. */
  readonly knowsDriver: boolean;
  readonly prices: Prices;
  /** If the fingerprint shows that the driver did just this when it was recorded: what came of it. */
  confirm(deeds: readonly Deed[]): Outcome | undefined;
  /** Whether a changed model may be why the fingerprint does not show that. */
  excuses(deeds: readonly Deed[], misses: number): boolean;
  /** How near a run is that has only that excuse. */
  weigh(run: LiveRun, diagnosis: Diagnosis | undefined, misses: number): Fit | undefined;
}

const inWords = (outcome: Outcome): string => (outcome === 'none' ? 'no violation' : outcome);

export const renamed = (recorded: Outcome, found: Outcome): Fit => ({
  rank: 1,
  doubt: `the token's run ended in ${inWords(recorded)}, and this version finds ${inWords(found)} there`,
});

/** `hashText`, which can go on from an earlier hash. */
function fnv(text: string, hash = 0x811c9dc5): number {
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return hash >>> 0;
}

function format1({ fingerprint, ending }: Format1, { sources }: Scenario): Judge {
  const reteller = new Reteller(sources?.join('\n'));
  return {
    knowsDriver: false,
    prices: pricesFor(reteller),
    confirm(deeds) {
      for (const story of reteller.stories(deeds)) {
        const hash = fnv(`${story} `);
        if (fnv('undefined', hash) === fingerprint) return 'none';
        const kind = KINDS.find((each) => fnv(each, hash) === fingerprint);
        if (kind) return kind;
      }
      return undefined;
    },
    excuses: (deeds, misses) => misses === 0 && reteller.mayDiffer(deeds),
    weigh(_, diagnosis) {
      const hangs = ending === 'hang' || ending === 'suspect';
      const kind = diagnosis?.violation.kind;
      if (hangs ? kind !== 'deadlock' && kind !== 'livelock' : !kind !== (ending === 'none'))
        return undefined;
      const doubt =
        "the threads run in the token's order, but its fingerprint cannot be confirmed. Either the " +
        'driver was edited or it uses calls that are now modelled otherwise, so this may not be the ' +
        `recorded ${kind ? 'violation' : 'run'}`;
      return { rank: GUESS, doubt };
    },
  };
}

/** A step of the kernel's own, or of a process that the recorded model did not have. */
const isBystander = ({ deeds, thread, threads }: Branch, cast: Cast): boolean =>
  deeds.length === 0 ||
  (threads.get(thread)!.thread.role === 'foreground' && ![...cast.values()].includes(thread));

function format2(recording: Format2, scenario: Scenario): Judge {
  const { names, fingerprint, source, place, kind = 'none' } = recording;
  const isSameDriver = source !== 0 && source === sourceOf(scenario);
  return {
    knowsDriver: isSameDriver,
    prices: {
      maxMisses: isSameDriver ? Infinity : 0,
      cast: (number, id) => (nameHash(id) === names.get(number) ? 0 : MISS / 2),
      kept: () => 0,
      added: () => 1,
      aside: (step, cast) => (isBystander(step, cast) ? 2 : MISS),
      spare: () => 0,
      lost: () => 1,
    },
    confirm: (deeds) => (fingerprintOf(deeds) === fingerprint ? kind : undefined),
    excuses: () => isSameDriver,
    weigh(run, diagnosis, misses) {
      const found = diagnosis?.violation.kind ?? 'none';
      const isThere = !diagnosis || placeIn(run, diagnosis) === place;
      if (found !== kind)
        return diagnosis && isThere && misses === 0 ? renamed(kind, found) : undefined;
      if (isThere && misses === 0) return WHOLE;
      const doubt = isThere
        ? `this version comes to the recorded ${diagnosis ? 'violation' : 'end'} by another way`
        : `this is ${kind}, as in the token, but not at the recorded place`;
      return { rank: isThere ? 2 : GUESS, doubt };
    },
  };
}

export const judgeOf = (recording: Recording, scenario: Scenario): Judge =>
  recording.format === 1 ? format1(recording, scenario) : format2(recording, scenario);
