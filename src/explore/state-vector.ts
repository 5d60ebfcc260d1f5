import type { Agent, Node } from './linker.js';

export const CHUNK_BITS = 3;

export function grown(array: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(array.length * 2);
  larger.set(array);
  return larger;
}

/** The current state: an integer for each actor, thread and count, with a log to undo a step. */
export class StateVector {
  vector = new Int32Array(64);
  /** How many slots are in use. A slot that a state was stored without holds 0. */
  width = 0;
  /** The store that the state was loaded from, until it is replaced by other means. */
  source: object | undefined;
  protected undone = 0;
  private undo = new Int32Array(1024);

  save(): Int32Array {
    return this.vector.slice(0, this.width);
  }

  /** In the middle of a step: the state that it began in. */
  saveOrigin(): Int32Array {
    const state = this.save();
    for (let at = this.undone; at > 0; at -= 2) state[this.undo[at - 2]] = this.undo[at - 1];
    return state;
  }

  /** A bit for each chunk that the current step has written. Chunks past 32 share the bits. */
  writtenChunks(): number {
    let chunks = 0;
    for (let at = 0; at < this.undone; at += 2) chunks |= 1 << (this.undo[at] >> CHUNK_BITS);
    return chunks;
  }

  restore(state: Int32Array): void {
    const { vector, width } = this;
    this.source = undefined;
    vector.set(state);
    for (let slot = state.length; slot < width; slot++) vector[slot] = 0;
  }

  valueAt(slot: number): number {
    return this.vector[slot];
  }

  /** In the middle of a step: the slots that it has changed. */
  writtenSlots(): number[] {
    const slots: number[] = [];
    for (let at = 0; at < this.undone; at += 2) slots.push(this.undo[at]);
    return slots;
  }

  /** In the middle of a step: the values that a slot has had in it, but for the present one. */
  formerValues(slot: number): number[] {
    const values: number[] = [];
    for (let at = 0; at < this.undone; at += 2)
      if (this.undo[at] === slot) values.push(this.undo[at + 1]);
    return values;
  }

  placeOf(agent: Agent): Node | undefined {
    return agent.places[this.vector[agent.slot]];
  }

  inDriver(agent: Agent): boolean {
    const place = this.vector[agent.slot];
    return place > 1 && agent.places[place]!.stack.handler !== undefined;
  }

  /** Whether a complete run would have to wait for the thread. */
  unfinished(agent: Agent): boolean {
    const { role } = agent.thread;
    if (role === 'foreground') return this.vector[agent.slot] !== 0;
    return role !== 'resident' && this.inDriver(agent);
  }

  protected widen(width: number): void {
    this.width = width;
    while (width > this.vector.length) this.vector = grown(this.vector);
  }

  protected write(slot: number, value: number): void {
    const old = this.vector[slot];
    if (old === value) return;
    if (this.undone === this.undo.length) this.undo = grown(this.undo);
    this.undo[this.undone++] = slot;
    this.undo[this.undone++] = old;
    this.vector[slot] = value;
  }

  protected rollBack(mark: number): void {
    const { undo, vector } = this;
    for (let at = this.undone; at > mark; at -= 2) vector[undo[at - 2]] = undo[at - 1];
    this.undone = mark;
  }
}
