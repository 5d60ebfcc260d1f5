/** What properties are left waiting for, in runs that never end. */
import { Broken, type Property } from '../engine/events.js';
import { END } from '../engine/world.js';
import type { Tabled } from './tabled.js';

export interface Unanswered {
  readonly property: string;
  readonly reason: string;
}

function watchersIn({
  world,
  linker,
}: Tabled): { property: Property; slot: number; states: unknown[] }[] {
  return world.properties.map((property, index) => {
    const slot = linker.slotOf(world.watchers[index]);
    return { property, slot, states: linker.tables[slot]!.states };
  });
}

/** Keeps what is awaited in every state that it is shown, and all through every step. */
export class Awaited {
  private readonly watchers: ReturnType<typeof watchersIn>;
  private readonly reasons: (readonly string[] | undefined)[] = [];

  constructor(private readonly tabled: Tabled) {
    this.watchers = watchersIn(tabled).filter(({ property }) => property.awaits);
  }

  get first(): Unanswered | undefined {
    const at = this.reasons.findIndex((reasons) => reasons!.length > 0);
    return at < 0
      ? undefined
      : { property: this.watchers[at].property.name, reason: this.reasons[at]![0] };
  }

  /** Takes in the runtime's current state, and the step to it if one is in progress. */
  see(): void {
    const { tabled, reasons } = this;
    for (const [at, { property, slot, states }] of this.watchers.entries())
      for (const value of [tabled.vector[slot], ...tabled.formerValues(slot)]) {
        const awaited = property.awaits!(states[value]);
        reasons[at] = reasons[at]?.filter((reason) => awaited.includes(reason)) ?? awaited;
      }
  }
}

/** A property that has something to say only when a run ends, if there is one. */
export function judgedAtEnd(tabled: Tabled): Property | undefined {
  const end = { type: 'end', thread: END } as const;
  const judges = (property: Property, state: unknown): boolean =>
    property.premise?.(state, end) === true || property.observe(state, end) instanceof Broken;
  return watchersIn(tabled).find(
    ({ property, states }) =>
      !property.awaits &&
      !property.ignores?.(end) &&
      states.some((state) => judges(property, state)),
  )?.property;
}
