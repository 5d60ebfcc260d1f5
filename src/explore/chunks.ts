import { CHUNK_BITS, grown } from './state-vector.js';

export const CHUNK = 1 << CHUNK_BITS;

/** Numbers the values that one run of `CHUNK` slots takes. Number 0 is all zeros. */
export class ChunkTable {
  values = new Int32Array(16 * CHUNK);
  /** The number in the state that was last loaded. Most steps leave most chunks as they were. */
  recent = 0;
  private size = 1;
  /** Number + 1, with linear probing. */
  private buckets = new Int32Array(64);

  constructor() {
    this.buckets[hashOf(this.values, 0) & 63] = 1;
  }

  get bytes(): number {
    return this.values.byteLength + this.buckets.byteLength;
  }

  intern(vector: Int32Array, from: number): number {
    if (this.holds(this.recent, vector, from)) return this.recent;
    const { buckets } = this;
    const mask = buckets.length - 1;
    let bucket = hashOf(vector, from) & mask;
    for (; buckets[bucket] !== 0; bucket = (bucket + 1) & mask)
      if (this.holds(buckets[bucket] - 1, vector, from)) return buckets[bucket] - 1;
    const id = this.size++;
    if (id * CHUNK === this.values.length) this.values = grown(this.values);
    this.values.set(vector.subarray(from, from + CHUNK), id * CHUNK);
    buckets[bucket] = id + 1;
    if (2 * this.size > buckets.length) this.rehash();
    return id;
  }

  private holds(id: number, v: Int32Array, i: number): boolean {
    const c = this.values;
    const j = id * CHUNK;
    const low =
      (c[j] ^ v[i]) | (c[j + 1] ^ v[i + 1]) | (c[j + 2] ^ v[i + 2]) | (c[j + 3] ^ v[i + 3]);
    const high =
      (c[j + 4] ^ v[i + 4]) | (c[j + 5] ^ v[i + 5]) | (c[j + 6] ^ v[i + 6]) | (c[j + 7] ^ v[i + 7]);
    return (low | high) === 0;
  }

  private rehash(): void {
    const buckets = (this.buckets = new Int32Array(2 * this.buckets.length));
    const mask = buckets.length - 1;
    for (let id = 0; id < this.size; id++) {
      let bucket = hashOf(this.values, id * CHUNK) & mask;
      while (buckets[bucket] !== 0) bucket = (bucket + 1) & mask;
      buckets[bucket] = id + 1;
    }
  }
}

export function mix(hash: number, value: number): number {
  const product = Math.imul(hash ^ value, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** The products do not wait for each other, as those of a chain of `mix` would. */
function hashOf(v: Int32Array, i: number): number {
  const { imul } = Math;
  const low =
    imul(v[i], 0x9e3779b1) ^
    imul(v[i + 1], 0x85ebca6b) ^
    imul(v[i + 2], 0xc2b2ae35) ^
    imul(v[i + 3], 0x27d4eb2f);
  const high =
    imul(v[i + 4], 0x165667b1) ^
    imul(v[i + 5], 0x2c1b3c6d) ^
    imul(v[i + 6], 0x297a2d39) ^
    imul(v[i + 7], 0x7feb352d);
  return mix(low, high ^ (low >>> 16));
}
