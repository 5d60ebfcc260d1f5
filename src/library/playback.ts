/** Brings a live run to its ending, and turns it into a result with a token. */
import type { Ending } from '../explore/finding.js';
import { hangFrom } from '../explore/hang.js';
import { follow } from '../explore/shorten.js';
import { Tabled } from '../explore/tabled.js';
import { traceOf, type Trace } from '../report/trace.js';
import type { ReportedViolation, RunResult } from '../report/results.js';
import {
  explainHang,
  explainRace,
  explainUnanswered,
  waitCycle,
  type Diagnosis,
} from '../runtime/diagnosis.js';
import type { LiveRun } from '../runtime/live-run.js';
import { END } from '../engine/world.js';
import { record } from './replay/record.js';
import { encodeToken } from './token.js';

const MAX_HANG_STATES = 1_000_000;

/** Confirms that a run which has taken its last move has that ending. */
export function diagnose(
  run: LiveRun,
  ending: Ending,
  threads: readonly string[],
  limit = MAX_HANG_STATES,
): Diagnosis | undefined {
  if (ending === 'fault') return run.violation && { violation: run.violation, standings: [] };
  if (run.over) return undefined;
  if (ending === 'race') return explainRace(run, threads);
  if (waitCycle(run)) return explainHang(run, [], []);
  if (ending === 'suspect') return undefined;
  const tabled = new Tabled(run.world);
  const hang = follow(tabled, run.schedule) === true ? hangFrom(tabled, limit) : undefined;
  if (hang?.unanswered) return explainUnanswered(hang.unanswered.property, hang.unanswered.reason);
  const ids = (agents: NonNullable<typeof hang>['stuck']): string[] =>
    agents.map(({ thread }) => thread.id);
  return hang && explainHang(run, ids(hang.stuck), ids(hang.spinning));
}

export interface Played {
  readonly replay: string;
  readonly trace: Trace;
  readonly violation?: ReportedViolation;
}

/** Ends a run, with its diagnosis if it has one. A replay keeps the token that it was given. */
export function wrapUp(
  run: LiveRun,
  ending: Ending | 'none',
  diagnosis?: Diagnosis,
  replay = encodeToken(record(run, ending, diagnosis)),
): Played {
  const standings = diagnosis?.standings ?? [];
  if (!run.over) run.finish(standings[0]?.thread ?? END, diagnosis?.violation);
  const trace = traceOf(run.events, run.world.config, standings);
  return { replay, trace, violation: diagnosis && { ...diagnosis.violation, replay, trace } };
}

export function resultOf(run: LiveRun, { replay, trace, violation }: Played): RunResult {
  const { scenario, config } = run.world;
  const completed = run.schedule.at(-1)?.thread === END;
  return {
    scenario: scenario.name,
    kernel: config.kernel,
    cpus: config.cpus,
    status: violation ? 'violation' : completed ? 'completed' : 'cut',
    violations: violation ? [violation] : [],
    log: run.log,
    replay,
    trace,
    events: run.events,
  };
}
