import { statesIn, type ChartState, type Statechart } from './statechart.js';

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** Ids keep their machine's name in front, so that none is one of Mermaid's keywords. */
const idOf = (id: string): string => id.replace('*', 'any').replace(/\W/g, '_');

export function mermaidOf({ root, edges }: Statechart): string {
  const states = statesIn(root);
  // An edge is written in the innermost state that holds both of its ends.
  const homeOf = (...ends: string[]): ChartState | undefined =>
    states.findLast(({ children }) =>
      ends.every((end) => children.flatMap(statesIn).some(({ id }) => id === end)),
    );
  const isDrawn = ({ id, kind }: ChartState): boolean =>
    kind !== 'any' || edges.some(({ from }) => from === id);

  function declaration(state: ChartState): string[] {
    const head = `state "${state.name}" as ${idOf(state.id)}`;
    return state.children.length > 0 ? [`${head} {`, ...indented(bodyOf(state)), '}'] : [head];
  }

  function bodyOf(state: ChartState): string[] {
    const { children, initial, kind } = state;
    // Mermaid divides only a box, and fails on some charts that are put in one more.
    const between = kind === 'parallel' && state !== root ? ['--'] : [];
    const inside = edges.filter(({ from, to }) => homeOf(from, to) === state);
    return [
      ...children
        .filter(isDrawn)
        .flatMap((child, at) => [...(at > 0 ? between : []), ...declaration(child)]),
      ...(initial ? [`[*] --> ${idOf(initial)}`] : []),
      ...inside.map(
        ({ from, to, labels }) =>
          `${idOf(from)} --> ${idOf(to)}: ${labels.map(({ text }) => text).join('<br>')}`,
      ),
    ];
  }

  return ['stateDiagram-v2', ...indented(bodyOf(root))].join('\n');
}
