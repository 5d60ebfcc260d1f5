/**
 * Finds the runs of today's model that are nearest to a recorded one. As in an edit distance, each
 * difference has a price: a step added or lost, another choice, a mark not passed. It is a beam
 * search: after each recorded move, only the cheapest `width` ways to have come so far go on.
 */
import { memo } from '../../engine/values.js';
import { END } from '../../engine/world.js';
import type { Leg, Mark } from './recording.js';
import type { Branch, Rehearsal } from './rehearsal.js';
import { chosenHash, plainHash } from './story.js';

/** The price of a difference that a change to the model does not explain. */
export const MISS = 16;
/** The price of each step in which the driver goes on past the end of a leg. */
const OVERSHOOT = 3;
const OTHER_CHOICE = 2;
const NO_CHOICE = 5;
/** The most that it costs when a step stands for fewer moves than it should. */
const UNSPENT = 3;

/** Today's threads, by their recorded numbers. */
export type Cast = ReadonlyMap<number, string>;

/** What a format knows about a recorded run, beyond its legs. */
export interface Prices {
  /** A run with more misses than this is of no interest. */
  readonly maxMisses: number;
  /** Of taking a thread for the one that had this number. */
  cast(number: number, id: string, at: Branch, cast: Cast): number;
  /** Of taking a step for a recorded move. */
  kept(step: Branch): number;
  /** Of a step that the recording lacks, by the thread whose turn it is. */
  added(step: Branch): number;
  /** Of such a step by another thread, while that one has to wait. */
  aside(step: Branch, cast: Cast): number;
  /** How many further recorded moves a step may stand for, because it was once several. */
  spare(step: Branch): number;
  /** Of any other recorded move that has no step. */
  lost(at: Branch): number;
}

export interface Alignment {
  readonly at: Branch;
  readonly cast: Cast;
  /** Where the current thread's turn began. */
  readonly turn: Branch;
  /** How many recorded moves the last step has yet to account for. */
  readonly spare: number;
  readonly price: number;
  /** How many differences had the price of a `MISS`. */
  readonly misses: number;
}

const priced = (from: Alignment, price: number, changes: Partial<Alignment> = {}): Alignment => ({
  ...from,
  ...changes,
  price: from.price + price,
  misses: from.misses + Math.floor(price / MISS),
});

/** A model that gains a choice mostly keeps its old behaviour as the first option. */
function choicePrice(recorded: readonly number[], made: readonly number[]): number {
  if (recorded.length > 0 && made.length === 0) return NO_CHOICE;
  const [before, now] = [recorded, made].map((choices) => choices.filter(Boolean).join());
  return before === now ? 0 : OTHER_CHOICE;
}

/** How many steps with deeds the thread has taken since it passed a mark, or -1 if it has not. */
function stepsPast({ at, turn }: Alignment, id: string, { deed, times }: Mark): number {
  const steps: Branch[] = [];
  for (let step = at; step !== turn; step = step.parent!)
    if (step.thread === id && step.deeds.length > 0) steps.push(step);
  let left = times;
  return steps.findLastIndex(({ deeds }) => {
    left -= deeds.filter((done) => plainHash(done) === deed || chosenHash(done) === deed).length;
    return left <= 0;
  });
}

export class Aligner {
  /** How many alignments have been looked at. */
  visits = 0;
  /** Whether the last search dropped any for want of width. */
  narrowed = false;
  /** The nearest run that a violation ended before the recording did. */
  cutShort: Alignment | undefined;
  private width = 0;

  constructor(
    private readonly rehearsal: Rehearsal,
    private readonly legs: readonly Leg[],
    private readonly prices: Prices,
  ) {}

  /** Gives alignments of the whole recording, the cheapest first, or none if `spent` comes first. */
  search(width: number, spent: () => boolean): Alignment[] {
    const { root } = this.rehearsal;
    this.width = width;
    this.narrowed = false;
    let beam: Alignment[] = [
      { at: root, cast: new Map([[0, END]]), turn: root, spare: 0, price: 0, misses: 0 },
    ];
    for (const [index, leg] of this.legs.entries()) {
      if (leg.thread !== this.legs[index - 1]?.thread)
        beam = beam.flatMap((from) => this.beginTurn(from, leg.thread));
      for (let move = 0; move < leg.length; move++) {
        if (spent()) return [];
        const choices = move === 0 ? leg.choices : [];
        beam = this.withAddedSteps(beam, leg, true).flatMap((from) =>
          this.move(from, leg, choices),
        );
      }
      beam = this.withAddedSteps(beam, leg, false).map((from) => this.endLeg(from, leg));
    }
    return beam
      .filter(({ misses }) => misses <= this.prices.maxMisses)
      .sort((a, b) => a.price - b.price);
  }

  private beginTurn(from: Alignment, number: number): Alignment[] {
    const { at, cast } = from;
    if (cast.has(number)) return [{ ...from, turn: at, spare: 0 }];
    const taken = new Set(cast.values());
    return [...at.threads.keys()]
      .filter((id) => !taken.has(id))
      .map((id) =>
        priced(from, this.prices.cast(number, id, at, cast), {
          cast: new Map([...cast, [number, id]]),
          turn: at,
          spare: 0,
        }),
      );
  }

  private take(from: Alignment, step: Branch, price: number): Alignment {
    const changes = { at: this.rehearsal.skipPrivate(step), spare: this.prices.spare(step) };
    return priced(from, price + Math.min(from.spare, UNSPENT), changes);
  }

  private move(from: Alignment, leg: Leg, choices: readonly number[]): Alignment[] {
    const { at, cast, spare } = from;
    if (at.fault && from.misses === 0 && from.price < (this.cutShort?.price ?? Infinity))
      this.cutShort = from;
    const { prices } = this;
    const taken = this.rehearsal
      .after(at, cast.get(leg.thread)!)
      .map((step) => this.take(from, step, prices.kept(step) + choicePrice(choices, step.choices)));
    if (leg.thread === 0) return taken;
    const lost = spare > 0 ? 0 : prices.lost(at);
    const left = Math.max(0, spare - 1);
    return [...taken, priced(from, lost + choicePrice(choices, []), { spare: left })];
  }

  private endLeg(from: Alignment, { thread, marks }: Leg): Alignment {
    const past = marks.map((mark) => stepsPast(from, from.cast.get(thread)!, mark));
    const missed = past.filter((steps) => steps < 0).length;
    const overshoot = Math.max(0, past.at(-1) ?? 0);
    const price = from.price + MISS * missed + OVERSHOOT * overshoot;
    return { ...from, price, misses: from.misses + missed };
  }

  private addedSteps(from: Alignment, leg: Leg, mustMove: boolean): Alignment[] {
    const { rehearsal, prices } = this;
    const { at, cast } = from;
    const add = (step: Branch, price: number): Alignment =>
      this.take(from, step, price + choicePrice([], step.choices));
    const own = rehearsal.after(at, cast.get(leg.thread)!);
    if (own.length > 0 || !mustMove) return own.map((step) => add(step, prices.added(step)));
    return [...at.threads.keys()]
      .flatMap((id) => rehearsal.after(at, id))
      .map((step) => add(step, prices.aside(step, cast)));
  }

  /** The cheapest of some alignments, and of those that added steps lead to from them. */
  private withAddedSteps(beam: readonly Alignment[], leg: Leg, mustMove: boolean): Alignment[] {
    const least = beam.reduce((price, from) => Math.min(price, from.price), Infinity);
    const byPrice: Alignment[][] = [];
    const offer = (from: Alignment): void => {
      if (from.misses <= this.prices.maxMisses) (byPrice[from.price - least] ??= []).push(from);
    };
    beam.forEach(offer);
    const kept: Alignment[] = [];
    const seen = new Map<string, Set<string>>();
    for (const equals of byPrice)
      for (const from of equals ?? []) {
        const casts = memo(seen, from.at.key, () => new Set());
        const cast = `${[...from.cast.values()]} ${from.spare}`;
        if (casts.has(cast)) continue;
        casts.add(cast);
        if (kept.length === this.width) {
          this.narrowed = true;
          return kept;
        }
        this.visits++;
        kept.push(from);
        this.addedSteps(from, leg, mustMove).forEach(offer);
      }
    return kept;
  }
}
