/** Finds the recorded run in today's model: by its very steps, or else by a search that they guide. */
import type { ViolationKind } from '../../../machines/core/protocol.js';
import type { Pause } from '../../engine/program.js';
import { race } from '../../engine/race.js';
import { memo } from '../../engine/values.js';
import { BOOT, END, type World } from '../../engine/world.js';
import type { Diagnosis } from '../../runtime/diagnosis.js';
import { LiveRun } from '../../runtime/live-run.js';
import { diagnose } from '../playback.js';
import { Aligner, type Alignment, type Cast } from './align.js';
import {
  GUESS,
  judgeOf,
  renamed,
  STOPPED,
  WHOLE,
  type Fit,
  type Judge,
  type Outcome,
} from './judges.js';
import type { Recording } from './recording.js';
import { Rehearsal, stepsTo, type Branch } from './rehearsal.js';
import { isDeed } from './story.js';

const WIDTHS = [4, 32, 256, 1024];
/** Beyond what following the recording once takes. */
const MAX_STEPS = 10_000;
const MAX_VISITS = 50_000;
/** Live runs for each width, of confirmed candidates and again of the others. */
const MAX_TRIALS = 6;
/** A candidate that may not be a hang at all is looked into only this far. */
const MAX_HANG_STATES = 5_000;

export interface Match extends Fit {
  readonly run: LiveRun;
  readonly diagnosis: Diagnosis | undefined;
}

export class Matcher {
  /** The driver does all that it did, and no violation comes of it. */
  harmless = false;
  /** A violation that stands in the way of the recorded run. */
  obstacle: ViolationKind | undefined;
  private best: Match | undefined;
  private readonly judge: Judge;
  /** What the fingerprint says of each story. */
  private readonly outcomes = new Map<number, Outcome | null>();

  constructor(
    private readonly world: World,
    private readonly recording: Recording,
  ) {
    this.judge = judgeOf(recording, world.scenario);
  }

  find(): Match | undefined {
    this.followExactly();
    if (this.best?.rank !== 0) this.search();
    // If the recorded run is known and is harmless now, one that only resembles it is another.
    const isGuess = !this.judge.knowsDriver && this.best?.rank === GUESS;
    return this.harmless && isGuess ? undefined : this.best;
  }

  private followExactly(): void {
    const run = new LiveRun(this.world);
    const ids = (): string[] => [END, ...run.threads.keys()];
    for (const { thread, length, choices } of this.recording.legs)
      for (let move = 0; move < length; move++)
        if (!run.force({ thread: ids()[thread], choices: move === 0 ? choices : [] })) return;
    const cast = new Map(ids().entries());
    const outcome = this.judge.confirm(run.events.filter(isDeed));
    if (outcome) this.consider(run, cast, outcome, 0);
  }

  private search(): void {
    const { legs } = this.recording;
    const rehearsal = new Rehearsal(this.world);
    const aligner = new Aligner(rehearsal, legs, this.judge.prices);
    const once = 4 * WIDTHS[0] * legs.reduce((moves, { length }) => moves + length, 0);
    const spent = (): boolean =>
      rehearsal.steps > MAX_STEPS + once || aligner.visits > MAX_VISITS + once;
    const tried = new Set<unknown>();
    for (const width of WIDTHS) {
      const fresh = aligner.search(width, spent).filter(({ at }) => !tried.has(at));
      for (const [{ at, cast, misses }, outcome] of this.candidates(fresh)) {
        tried.add(at);
        this.consider(this.perform(at), cast, outcome, misses);
        if (this.best?.rank === 0) return;
      }
      if (!aligner.narrowed || spent()) break;
    }
    const { cutShort } = aligner;
    this.obstacle = cutShort?.at.fault?.kind;
    if (this.best || !cutShort || !this.judge.knowsDriver) return;
    const run = this.perform(cutShort.at);
    this.best = { ...STOPPED, run, diagnosis: diagnose(run, 'fault', []) };
  }

  private perform(branch: Branch): LiveRun {
    const run = new LiveRun(this.world);
    for (const { thread, choices } of stepsTo(branch).slice(1)) run.force({ thread, choices });
    return run;
  }

  /** Those that the fingerprint confirms come first. */
  private candidates(alignments: readonly Alignment[]): [Alignment, Outcome?][] {
    const confirmed: [Alignment, Outcome][] = [];
    const excused: [Alignment][] = [];
    for (const alignment of alignments) {
      const recorded = new Set([BOOT, ...alignment.cast.values()]);
      const deeds = stepsTo(alignment.at).flatMap((step) =>
        recorded.has(step.thread) ? step.deeds : [],
      );
      const outcome = memo(
        this.outcomes,
        alignment.at.story,
        () => this.judge.confirm(deeds) ?? null,
      );
      if (outcome) confirmed.push([alignment, outcome]);
      else if (this.endsAlike(alignment) && this.judge.excuses(deeds, alignment.misses))
        excused.push([alignment]);
    }
    const unlike = ([alignment]: [Alignment, Outcome]): number =>
      Number(!this.endsAlike(alignment));
    confirmed.sort((a, b) => unlike(a) - unlike(b));
    return [...confirmed.slice(0, MAX_TRIALS), ...excused.slice(0, MAX_TRIALS)];
  }

  /** As far as can be told without a live run. */
  private endsAlike({ at, cast }: Alignment): boolean {
    const { ending, threads } = this.recording;
    if (ending === 'fault') return at.fault !== undefined;
    if (at.fault) return ending !== 'none' && ending !== 'race' && at.fault.kind === 'deadlock';
    if (ending !== 'race') return true;
    const [one, other] = threads.map(
      (number) => (at.threads.get(cast.get(number)!)?.stack?.op as Pause | undefined)?.access,
    );
    return one !== undefined && other !== undefined && race(one, other);
  }

  private consider(run: LiveRun, cast: Cast, recorded: Outcome | undefined, misses: number): void {
    const diagnosis = this.diagnose(run, cast, recorded);
    const found = diagnosis?.violation.kind ?? 'none';
    let fit: Fit | undefined;
    if (!recorded) fit = this.judge.weigh(run, diagnosis, misses);
    else if (found === recorded) fit = WHOLE;
    else if (diagnosis) fit = renamed(recorded, found);
    else this.harmless = true;
    if (fit && fit.rank < (this.best?.rank ?? Infinity)) this.best = { ...fit, run, diagnosis };
  }

  private diagnose(run: LiveRun, cast: Cast, recorded?: Outcome): Diagnosis | undefined {
    const { ending, threads } = this.recording;
    if (run.violation) return diagnose(run, 'fault', []);
    if (ending === 'none' || ending === 'fault') return undefined;
    const racers = threads.map((number) => cast.get(number)!);
    return diagnose(run, ending, racers, recorded ? undefined : MAX_HANG_STATES);
  }
}
