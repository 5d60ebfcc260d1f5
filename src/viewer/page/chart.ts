/** Draws a laid-out chart, and lights parts of it. */
import type { Label } from '../charts/statechart.js';
import { TEXT } from '../metrics.js';
import type { Drawing, DrawnEdge, DrawnState } from '../story.js';
import { arrowAlong, shape, tag } from './dom.js';

export class Chart {
  readonly element: HTMLElement;
  private readonly states = new Map<string, Element>();
  /** What is lit when a transition with one of those keys is taken. */
  private readonly ways: [keys: string[], element: Element][] = [];

  constructor({ box: { width, height }, states, starts, edges, stays }: Drawing) {
    const picture = shape(
      'svg',
      { viewBox: `0 0 ${width} ${height}` },
      ...states.map((state) => this.state(state)),
      ...starts.map(({ x, y, width: size }) =>
        shape('circle', { cx: x + size / 2, cy: y + size / 2, r: size / 2 }),
      ),
      ...edges.map(({ points, labels }) =>
        this.way(labels, arrowAlong(points, { class: 'arrow' })),
      ),
      ...edges.flatMap((edge) => this.edgeLabels(edge)),
    );
    const anywhere = stays.flatMap((label) => [
      ' ',
      this.way([label], tag('span', {}, label.text)),
    ]);
    const footer =
      stays.length > 0 ? [tag('p', { class: 'stays' }, 'any state:', ...anywhere)] : [];
    this.element = tag('div', { class: 'chart' }, picture, ...footer);
  }

  light(active: readonly string[], taken: readonly string[]): void {
    for (const [id, element] of this.states)
      element.classList.toggle('active', active.includes(id));
    for (const [keys, element] of this.ways)
      element.classList.toggle(
        'taken',
        keys.some((key) => taken.includes(key)),
      );
  }

  private way<Part extends Element>(labels: readonly Label[], element: Part): Part {
    this.ways.push([labels.map(({ key }) => key), element]);
    return element;
  }

  private state({ id, name, kind, description, box, stays }: DrawnState): SVGElement {
    const isParent = kind === 'compound' || kind === 'parallel';
    const x = isParent ? box.x + 8 : box.x + box.width / 2;
    const top = box.y + TEXT.name.height + 1;
    const lines = stays.map((line, at) =>
      shape(
        'text',
        { class: 'stays', x, y: top + (at + 1) * TEXT.small.height, 'font-size': TEXT.small.size },
        ...line.flatMap((label) => [this.way([label], shape('tspan', {}, label.text)), ' ']),
      ),
    );
    const element = shape(
      'g',
      { class: `state ${isParent ? 'parent' : 'leaf'} ${kind}`, 'data-state': id },
      ...(description ? [shape('title', {}, description)] : []),
      shape('rect', { ...box, rx: 5 }),
      shape('text', { class: 'name', x, y: top, 'font-size': TEXT.name.size }, name),
      ...lines,
    );
    this.states.set(id, element);
    return element;
  }

  private edgeLabels({ box, labels }: DrawnEdge): SVGElement[] {
    if (!box) return [];
    const { size, height } = TEXT.label;
    const lines = labels.map((label, at) => {
      const place = { x: box.x + box.width / 2, y: box.y + (at + 1) * height - 2 };
      return this.way([label], shape('text', { ...place, 'font-size': size }, label.text));
    });
    return [shape('g', { class: 'label' }, shape('rect', box), ...lines)];
  }
}
