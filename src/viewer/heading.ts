import { machineOf } from '../report/format.js';
import { shortPaths } from '../report/paths.js';
import type { CheckResult, RunResult } from '../report/results.js';
import { shellWord } from '../report/text.js';
import type { Heading } from './story.js';

type Verdict = Pick<Heading, 'tone' | 'headline' | 'notes'>;

function verdictOf({ violations, status }: RunResult, search?: CheckResult): Verdict {
  if (violations.length > 0) {
    const [{ kind, message, hint }] = violations;
    const headline = `${kind}: ${shortPaths(message)}`;
    return { tone: 'violation', headline, notes: hint ? [hint] : [] };
  }
  const ending = status === 'cut' ? 'was cut at its bounds' : 'ran to its end';
  if (!search)
    return {
      tone: 'neutral',
      headline: `This one schedule ${ending}`,
      notes: ['It says nothing about any other schedule.'],
    };
  const shown = `Shown here is one natural schedule, which ${ending}.`;
  if (search.verdict !== 'verified')
    return {
      tone: 'inconclusive',
      headline: 'inconclusive: there may be a race that the search did not reach',
      notes: [`Not complete: ${search.reason}.`, shown],
    };
  const reached = search.boundsReached.map(
    ({ bound, limit, what }) => `${what} (${bound}=${limit})`,
  );
  const unreached = search.unreached.map((name) => `${name}()`);
  const notTried = search.notTried.map(({ what, option }) => `${what} (${option})`);
  return {
    tone: 'verified',
    headline: 'verified: no schedule within the bounds has a violation',
    notes: [
      shown,
      `Bounds reached: ${reached.join(', ') || 'none'}.`,
      ...(unreached.length > 0 ? [`Never ran: ${unreached.join(', ')}.`] : []),
      `Assumed: ${['memory is sequentially consistent', ...search.assumptions].join('; ')}.`,
      ...(notTried.length > 0 ? [`Not tried: ${notTried.join('; ')}.`] : []),
    ],
  };
}

/** `words` are the file and the options that loading it needs. `search` is what chose the run. */
export function headingOf(run: RunResult, words: readonly string[], search?: CheckResult): Heading {
  const verdict = verdictOf(run, search);
  const caveat = run.partialMatch ? [`Matched only in part: ${run.partialMatch}.`] : [];
  return {
    ...verdict,
    notes: [...caveat, ...verdict.notes],
    subject: `${run.scenario} (${machineOf(run)})`,
    command: ['bottomhalf', 'view', ...words.map(shortPaths), run.replay].map(shellWord).join(' '),
  };
}
