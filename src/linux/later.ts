/** Names that came after 6.12. They are accepted, and the verdict says how they were checked. */
import type { Context } from '../engine/program.js';

export function later({ program }: Pick<Context, 'program'>, name: string): void {
  program.caveats.assume(`${name} is from a later kernel, and was checked with 6.12's behaviour`);
}
