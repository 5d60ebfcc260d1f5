/** Names that came after 6.12. They are accepted, and the verdict says how they were checked. */
import type { Caveats } from '../engine/caveats.js';

export function later({ program }: { program: { caveats: Caveats } }, name: string): void {
  program.caveats.assume(`${name} is from a later kernel, and was checked with 6.12's behaviour`);
}
