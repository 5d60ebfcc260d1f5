import type { StoryRow } from '../story.js';

/** One position of the slider: a row that is shown, and the hidden ones that go with it. */
export interface Stop {
  readonly row: number;
  /** It covers the rows from `first` to `last`. */
  readonly first: number;
  readonly last: number;
}

/** A hidden row goes with the call that it is part of, or else with the next row that is shown. */
export function stopsOf(rows: readonly StoryRow[], withInner: boolean): Stop[] {
  const shown = [...rows.keys()].filter(
    (at) => withInner || rows[at].type !== 'inner' || rows[at].mark,
  );
  let last = -1;
  return shown.map((row, index) => {
    const first = last + 1;
    const next = shown[index + 1] ?? rows.length;
    last = index === shown.length - 1 ? rows.length - 1 : row;
    while (last + 1 < next && rows[last + 1].step <= rows[row].step) last++;
    return { row, first, last };
  });
}
