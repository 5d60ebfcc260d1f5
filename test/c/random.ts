/** A small seeded generator, so that recorded results stay valid whatever a library does. */
export class Random {
  constructor(private state: number) {}

  below(count: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    const mixed = Math.imul(this.state ^ (this.state >>> 15), 0x2c1b3c6d) >>> 0;
    return Math.floor((mixed / 2 ** 32) * count);
  }

  pick<T>(options: readonly T[]): T {
    return options[this.below(options.length)];
  }
}
