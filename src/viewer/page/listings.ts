/** The driver's source and the kernel log. */
import type { Story } from '../story.js';
import { fill, reveal, tag } from './dom.js';
import type { Stop } from './stops.js';

export class Source {
  private readonly title = tag('h2', {}, 'Source');
  private readonly body = tag('div', { class: 'listing' });
  readonly element = tag('section', { class: 'pane source' }, this.title, this.body);
  private readonly files: HTMLElement[][];
  private file: number | undefined;
  private current: HTMLElement | undefined;

  constructor(private readonly story: Story) {
    this.files = story.sources.map(({ lines }) =>
      lines.map((text, at) => tag('div', {}, tag('i', {}, `${at + 1}`), tag('span', {}, text))),
    );
    for (const { place, mark } of story.rows)
      if (place && mark) this.files[place[0]][place[1] - 1]?.classList.add(mark);
    if (this.files.length > 0) this.open(0);
  }

  show({ row }: Stop): void {
    const { place } = this.story.rows[row];
    this.current?.removeAttribute('aria-current');
    if (!place) return;
    const [file, line] = place;
    if (file !== this.file) this.open(file);
    this.current = this.files[file].at(line - 1);
    this.current?.setAttribute('aria-current', 'step');
    if (this.current) reveal(this.element, this.current, 80);
  }

  private open(file: number): void {
    this.file = file;
    fill(this.title, [this.story.sources[file].name]);
    fill(this.body, this.files[file]);
  }
}

export class Log {
  readonly element: HTMLElement;
  private readonly lines: HTMLElement[];

  constructor(private readonly story: Story) {
    this.lines = story.log.map(({ text }) => tag('div', {}, text));
    const body = tag('div', { class: 'listing' });
    fill(body, this.lines);
    const empty = this.lines.length === 0;
    const title = tag('h2', {}, empty ? 'Kernel log: empty' : 'Kernel log');
    this.element = tag('section', { class: `pane log ${empty ? 'empty' : ''}` }, title, body);
  }

  show({ first, last }: Stop): void {
    for (const [at, { row }] of this.story.log.entries()) {
      this.lines[at].hidden = row > last;
      this.lines[at].classList.toggle('fresh', row >= first);
    }
    this.element.scrollTop = this.element.scrollHeight;
  }
}
