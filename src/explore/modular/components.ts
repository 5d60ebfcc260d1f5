/** The strongly connected components of a graph, each after those that it leads to (Tarjan, 1972). */
export function components<Vertex>(
  vertices: Iterable<Vertex>,
  successorsOf: (vertex: Vertex) => Iterable<Vertex>,
): Vertex[][] {
  const found: Vertex[][] = [];
  const open: Vertex[] = [];
  /** The position in `open`, or Infinity once its component is known. */
  const marks = new Map<Vertex, number>();
  const path: { vertex: Vertex; low: number; rest: Iterator<Vertex> }[] = [];
  function enter(vertex: Vertex): void {
    marks.set(vertex, open.length);
    path.push({
      vertex,
      low: open.push(vertex) - 1,
      rest: successorsOf(vertex)[Symbol.iterator](),
    });
  }
  for (const root of vertices) {
    if (!marks.has(root)) enter(root);
    for (let frame = path.at(-1); frame; frame = path.at(-1)) {
      const next = frame.rest.next();
      if (!next.done) {
        if (marks.has(next.value)) frame.low = Math.min(frame.low, marks.get(next.value)!);
        else enter(next.value);
        continue;
      }
      path.pop();
      if (frame.low < marks.get(frame.vertex)!) {
        path.at(-1)!.low = Math.min(path.at(-1)!.low, frame.low);
        continue;
      }
      found.push(open.splice(frame.low));
      for (const vertex of found.at(-1)!) marks.set(vertex, Infinity);
    }
  }
  return found;
}

/** The components that a run can stay in for ever. */
export function cycles<Vertex>(
  vertices: Iterable<Vertex>,
  successorsOf: (vertex: Vertex) => Iterable<Vertex>,
): Vertex[][] {
  return components(vertices, successorsOf).filter(
    ([first, ...rest]) => rest.length > 0 || [...successorsOf(first)].includes(first),
  );
}
