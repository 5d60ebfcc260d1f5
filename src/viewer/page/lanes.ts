/** A lane for each CPU. Time runs down. */
import type { Arrow, Span, Story } from '../story.js';
import { arrowAlong, fill, reveal, shape, tag } from './dom.js';
import type { Stop } from './stops.js';

const TRACKS = 4;
const TRACK_GAP = 4;

/** A span, by the first and the last line of it that are shown. */
type Shown = { readonly span: Span; readonly top: HTMLElement; readonly bottom: HTMLElement };

/** A call that is too long for its lane breaks after its bracket, and not inside a name. */
const breakable = (text: string): (string | Node)[] =>
  text.split(/(?<=\()(?!\))/).flatMap((part) => [part, tag('wbr')]);

export class Lanes {
  readonly element: HTMLElement;
  private readonly lines = tag('div', { class: 'lines' });
  private readonly backdrop = shape('svg', { 'aria-hidden': 'true' });
  private readonly cpus: number[];
  private rows = new Map<number, HTMLElement>();
  private spans: Shown[] = [];
  private current: HTMLElement | undefined;

  constructor(
    private readonly story: Story,
    private readonly select: (row: number) => void,
  ) {
    this.cpus = [...new Set(story.rows.map(({ cpu }) => cpu))].sort();
    const heads = this.cpus.map((cpu) => tag('h2', {}, `CPU ${cpu}`));
    const sheet = tag('div', { class: 'sheet' }, this.backdrop, this.lines);
    this.element = tag(
      'section',
      { class: 'pane lanes', 'aria-label': 'CPUs' },
      tag('div', { class: 'heads' }, ...heads),
      sheet,
    );
    this.element.style.setProperty('--lanes', String(this.cpus.length));
    new ResizeObserver(() => this.drawBackdrop()).observe(this.lines);
  }

  list(stops: readonly Stop[]): void {
    this.rows = new Map(stops.map(({ row }) => [row, this.rowLine(row)]));
    const titles = new Map<number, HTMLElement>();
    this.spans = this.story.spans.flatMap((span) => {
      const inside = stops.filter(({ row }) => row >= span.first && row <= span.last);
      const own = inside.find(({ row }) => this.story.rows[row].thread === span.thread);
      if (!own) return [];
      const level = tag('i', {}, this.story.levels[span.level]);
      const title = this.line(span, `title ${span.level}`, tag('b', {}, span.thread), level);
      titles.set(own.row, title);
      return { span, top: title, bottom: this.rows.get(inside.at(-1)!.row)! };
    });
    fill(
      this.lines,
      [...this.rows].flatMap(([row, line]) => (titles.has(row) ? [titles.get(row)!, line] : line)),
    );
    this.drawBackdrop();
  }

  show({ row }: Stop): void {
    this.current?.removeAttribute('aria-current');
    this.current = this.rows.get(row)!;
    this.current.setAttribute('aria-current', 'step');
    reveal(this.element, this.current, 64);
  }

  private line(
    { cpu, depth }: Pick<Span, 'cpu' | 'depth'>,
    classes: string,
    ...children: Node[]
  ): HTMLElement {
    const line = tag('div', { class: `line ${classes}` }, ...children);
    line.style.setProperty('--lane', String(this.cpus.indexOf(cpu)));
    line.style.setProperty('--depth', String(depth));
    return line;
  }

  private rowLine(at: number): HTMLElement {
    const row = this.story.rows[at];
    const where = row.type === 'inner' || row.type === 'exit' ? undefined : row.place;
    const line = this.line(
      row,
      `row ${row.type} ${row.mark ?? ''}`,
      tag('span', {}, ...breakable(row.text)),
      tag('i', {}, where ? `:${where[1]}` : ''),
    );
    line.addEventListener('click', () => this.select(at));
    return line;
  }

  /** Lines wrap, so spans and arrows are drawn once the browser has placed them. */
  private drawBackdrop(): void {
    const boxes = this.spans.flatMap(({ span, top, bottom }) => {
      const { offsetLeft: x, offsetTop: y, offsetWidth: width } = top;
      const height = bottom.offsetTop + bottom.offsetHeight - y;
      return [
        shape('rect', { class: `span ${span.level}`, x, y, width, height, rx: 3 }),
        shape('rect', { class: `edge-of-span ${span.level}`, x, y, width: 3, height }),
      ];
    });
    const shown = this.story.arrows.filter(
      ({ from, to }) => this.rows.has(from) && this.rows.has(to),
    );
    /** For each track beside the lanes, the row from which it is free. */
    const freeFrom = Array<number>(TRACKS).fill(-1);
    const arrows = shown.map((arrow) => {
      const free = freeFrom.findIndex((row) => row < arrow.from);
      const track = free < 0 ? freeFrom.indexOf(Math.min(...freeFrom)) : free;
      freeFrom[track] = arrow.to;
      return this.arrowShape(arrow, track);
    });
    fill(this.backdrop, [...boxes, ...arrows]);
  }

  /** An arrow runs down the gutter left of its right-hand end, where there is no text. */
  private arrowShape({ from, to, kind }: Arrow, track: number): SVGElement {
    const ends = [this.rows.get(from)!, this.rows.get(to)!];
    const lane = Math.max(...[from, to].map((at) => this.cpus.indexOf(this.story.rows[at].cpu)));
    const gutter = (this.lines.offsetWidth * lane) / this.cpus.length + 15 - track * TRACK_GAP;
    const [start, end] = ends.map(({ offsetLeft, offsetWidth, offsetTop }, index) => {
      const x = offsetLeft > gutter ? offsetLeft : offsetLeft + offsetWidth;
      // Arrows arrive above where others leave, and a conflict apart from a cause.
      return [x, offsetTop + (index === 0 ? 11 : 6) + (kind === 'conflict' ? 4 : 0)] as const;
    });
    return arrowAlong([start, [gutter, start[1]], [gutter, end[1]], end], {
      class: `arrow ${kind}`,
    });
  }
}
