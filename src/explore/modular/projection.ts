import { StateStore } from '../state-store.js';
import { StateVector } from '../state-vector.js';

/** Numbers the values that some slots of a state take. `slots` may grow. */
export class Projection extends StateVector {
  private readonly store = new StateStore(this);

  constructor(
    private readonly whole: StateVector,
    readonly slots: number[],
  ) {
    super();
  }

  get size(): number {
    return this.store.size;
  }

  get bytes(): number {
    return this.store.bytes;
  }

  /** The number of what those slots hold now; a new one gets `size`. */
  intern(): number {
    const { slots } = this;
    this.widen(slots.length);
    const [from, to] = [this.whole.vector, this.vector];
    for (let at = 0; at < slots.length; at++) to[at] = from[slots[at]];
    this.source = undefined;
    return this.store.add(0);
  }

  /** Puts numbered values back in those slots. */
  install(state: number): void {
    const { slots } = this;
    this.widen(slots.length);
    this.store.load(state);
    const [from, to] = [this.vector, this.whole.vector];
    for (let at = 0; at < slots.length; at++) to[slots[at]] = from[at];
  }
}
