import { CHUNK, ChunkTable, mix } from './chunks.js';
import { grown, type StateVector } from './state-vector.js';

const END = 0;
const PAGE_BITS = 18;
const PAGE_SIZE = 1 << PAGE_BITS;
/** Offsets are 32 bits. */
export const MAX_STORE_BYTES = 2 ** 32 - PAGE_SIZE;

/**
 * The visited set. A state is packed as the numbers of its chunks, seven bits to a byte; each state
 * gets a number, and remembers the state that it was first reached from.
 */
export class StateStore {
  size = 0;
  parents = new Int32Array(1024);
  private offsets = new Int32Array(1024);
  /** Pairs of hash and number + 1, with linear probing. */
  private buckets = new Int32Array(4096);
  private readonly pages = [new Uint8Array(PAGE_SIZE)];
  private page = this.pages[0];
  private used = 0;
  private readonly chunks: ChunkTable[] = [];

  constructor(private readonly current: StateVector) {}

  get bytes(): number {
    const arrays = this.parents.byteLength + this.offsets.byteLength + this.buckets.byteLength;
    return (
      arrays +
      this.chunks.reduce((sum, { bytes }) => sum + bytes, 0) +
      this.pages.length * PAGE_SIZE
    );
  }

  /** The number of the runtime's current state; a new state gets `size`. */
  add(parent: number): number {
    return this.find(parent, true);
  }

  has(): boolean {
    return this.find(0, false) >= 0;
  }

  /** Makes a stored state the runtime's current one. */
  load(state: number): void {
    const { vector, width } = this.current;
    const offset = this.offsets[state];
    const page = this.pages[offset >>> PAGE_BITS];
    let at = offset & (PAGE_SIZE - 1);
    let slot = 0;
    for (let byte = page[at++], chunk = 0; byte !== END; byte = page[at++], chunk++) {
      let id = byte & 127;
      for (let shift = 7; byte > 127; shift += 7) id |= ((byte = page[at++]) & 127) << shift;
      const table = this.chunks[chunk];
      const { values } = table;
      for (let from = (table.recent = id - 1) * CHUNK, end = slot + CHUNK; slot < end;)
        vector[slot++] = values[from++];
    }
    for (let chunk = slot / CHUNK; chunk < this.chunks.length; chunk++)
      this.chunks[chunk].recent = 0;
    while (slot < width) vector[slot++] = 0;
    this.current.source = this;
  }

  /** Packs the state at the end of the page, and keeps it there only if it is new. */
  private find(parent: number, keep: boolean): number {
    const { vector, width } = this.current;
    if (this.used + width + CHUNK > PAGE_SIZE) {
      this.pages.push((this.page = new Uint8Array(PAGE_SIZE)));
      this.used = 0;
    }
    const { page, used, buckets, chunks } = this;
    // Zeros at the end are left out, so a state is the same however many slots are known.
    let end = used;
    const written = this.current.source === this ? this.current.writtenChunks() : -1;
    let hash = 0;
    for (let chunk = 0, at = used; chunk * CHUNK < width; chunk++) {
      const table = (chunks[chunk] ??= new ChunkTable());
      const id = written & (1 << chunk) ? table.intern(vector, chunk * CHUNK) : table.recent;
      let rest = id + 1;
      for (; rest > 127; rest >>>= 7) page[at++] = (rest & 127) | 128;
      page[at++] = rest;
      if (id === 0) continue;
      hash = mix(hash, id + (chunk << 22));
      end = at;
    }
    page[end++] = END;

    const mask = buckets.length - 2;
    let bucket = (hash << 1) & mask;
    for (; buckets[bucket + 1] !== 0; bucket = (bucket + 2) & mask)
      if (buckets[bucket] === hash && this.equals(buckets[bucket + 1] - 1, end))
        return buckets[bucket + 1] - 1;
    if (!keep) return -1;

    const state = this.size++;
    if (state === this.offsets.length) {
      this.offsets = grown(this.offsets);
      this.parents = grown(this.parents);
    }
    this.offsets[state] = ((this.pages.length - 1) << PAGE_BITS) | used;
    this.parents[state] = parent;
    this.used = end;
    buckets[bucket] = hash;
    buckets[bucket + 1] = state + 1;
    if (this.size * 3 > buckets.length) this.rehash();
    return state;
  }

  private equals(state: number, end: number): boolean {
    const offset = this.offsets[state];
    const stored = this.pages[offset >>> PAGE_BITS];
    const { page } = this;
    let at = offset & (PAGE_SIZE - 1);
    for (let mine = this.used; mine < end;) if (stored[at++] !== page[mine++]) return false;
    return true;
  }

  private rehash(): void {
    const old = this.buckets;
    const buckets = (this.buckets = new Int32Array(old.length * 2));
    const mask = buckets.length - 2;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let to = (old[from] << 1) & mask;
      while (buckets[to + 1] !== 0) to = (to + 2) & mask;
      buckets[to] = old[from];
      buckets[to + 1] = old[from + 1];
    }
  }
}
