/**
 * What the search has learnt about sharing. It starts by assuming that every access is private,
 * and runs it in the same step as whatever came before. Such accesses stay in their thread's
 * shadow until its next step; if another thread conflicts with one meanwhile, the order could have
 * mattered, so both become steps of their own and the search starts again. A search that ends with
 * nothing new learnt has missed no order that matters.
 */
import type { Site } from '../engine/errors.js';
import type { Access } from '../engine/program.js';
import { conflict } from '../engine/race.js';
import { memo } from '../engine/values.js';
import { AccessIndex } from './access-index.js';

export interface Touch extends Access {
  readonly id: number;
  readonly site: Site | undefined;
  readonly users: string[];
  /** No other thread has ever been seen to conflict with it, so it needs no place in a shadow. */
  solitary: boolean;
  contended: boolean;
}

export interface Resource {
  user: string | undefined;
  shared: boolean;
  /** Some pause is merged only while it is not shared. */
  reliedOn: boolean;
}

interface Shadow {
  readonly touches: readonly Touch[];
  /** By touch id: the shadow with that touch added, or -1 if it is there already. */
  readonly extended: Map<number, number>;
  readonly clashes: Map<number, boolean>;
}

export class Contention {
  /** Counts what has been learnt. */
  refinements = 0;
  frozen = false;
  private readonly touches = new Map<string, Touch>();
  /** Counts the changes to `resources`. */
  uses = 0;
  readonly resources = new Map<string, Resource>();
  readonly index = new AccessIndex<Touch>();
  private readonly shadows: Shadow[] = [];
  private readonly shadowIds = new Map<string, number>();

  constructor() {
    this.intern([]);
  }

  /** A local variable, what a task touches and what is freed are `likelySolitary`. */
  touch(access: Access, site: Site | undefined, user: string, likelySolitary: boolean): Touch {
    const { address, size, write, mode } = access;
    const key = `${address} ${size} ${write} ${mode} ${site?.line} ${site?.file}`;
    const touch = memo(this.touches, key, () => {
      const id = this.touches.size;
      const made = {
        address,
        size,
        write,
        mode,
        id,
        site,
        users: [],
        solitary: likelySolitary,
        contended: false,
      };
      this.index.add(made);
      return made;
    });
    if (touch.users.includes(user) || this.frozen) return touch;
    const isNew = touch.users.push(user) === 1;
    for (const other of this.index.conflictsOf(touch)) {
      if (!(touch.solitary || other.solitary) || other.users.every((name) => name === user))
        continue;
      if (other.solitary || !isNew) this.refinements++;
      touch.solitary = other.solitary = false;
    }
    return touch;
  }

  resource(name: string): Resource {
    return memo(this.resources, name, () => ({ user: undefined, shared: false, reliedOn: false }));
  }

  use(resource: Resource, by: string | undefined): void {
    if (resource.shared || this.frozen) return;
    if (by !== undefined && by === resource.user) return;
    this.uses++;
    resource.shared = by === undefined || resource.user !== undefined;
    resource.user = by;
    if (resource.shared && resource.reliedOn) this.refinements++;
  }

  demote(touch: Touch): void {
    if (touch.contended || touch.mode === 'kernel' || this.frozen) return;
    touch.contended = true;
    this.refinements++;
  }

  /** Holds a touch against another thread's shadow. */
  meet(touch: Touch, shadow: number): void {
    const { touches, clashes } = this.shadows[shadow];
    if (clashes.get(touch.id) === false) return;
    const clashing = touches.filter((other) => conflict(touch, other));
    clashes.set(touch.id, clashing.length > 0);
    for (const other of clashing) this.demote(other);
  }

  extend(shadow: number, touch: Touch): number {
    const { touches, extended } = this.shadows[shadow];
    let next = extended.get(touch.id);
    if (next === undefined) {
      next = touches.includes(touch) ? -1 : this.intern([...touches, touch]);
      extended.set(touch.id, next);
    }
    return next;
  }

  private intern(touches: Touch[]): number {
    const key = touches
      .map(({ id }) => id)
      .sort()
      .join();
    const shadow = { touches, extended: new Map(), clashes: new Map() };
    return memo(this.shadowIds, key, () => this.shadows.push(shadow) - 1);
  }
}
