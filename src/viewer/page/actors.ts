/** Every actor's state at a glance, and a chart for each. */
import type { Change, Drawing, Story, StoryActor } from '../story.js';
import { Chart } from './chart.js';
import { button, fill, reveal, tag } from './dom.js';
import type { Stop } from './stops.js';

const LEGEND = 'The small words in a state are the events that it handles without being left.';

class Card {
  readonly element: HTMLElement;
  readonly chip: HTMLButtonElement;
  /** It is in the same states from the first row to the last. */
  readonly idle: boolean;
  private readonly chart: Chart;
  private readonly summary = tag('span');
  private readonly caption = tag('p', { class: 'caption' });
  private readonly context = tag('p', { class: 'context' });

  constructor(
    private readonly actor: StoryActor,
    private readonly drawing: Drawing,
    choose: (card: Card) => void,
  ) {
    const { id, changes } = actor;
    const booted = changes.slice(changes.findLastIndex(({ row }) => row < 0));
    this.idle = new Set(booted.map(({ active }) => active.join())).size === 1;
    this.chart = new Chart(drawing);
    this.chip = button('', 'Show its chart', () => choose(this));
    fill(this.chip, [id, this.summary]);
    this.element = tag(
      'article',
      { class: 'card', 'data-actor': id },
      tag('h3', {}, id),
      this.caption,
      this.chart.element,
      this.context,
    );
    this.element.style.setProperty('--width', `${drawing.box.width}px`);
  }

  /** Gives whether what this stop did to the actor is worth scrolling to. */
  show({ first, last }: Stop): boolean {
    const { changes } = this.actor;
    const at = changes.findLastIndex(({ row }) => row <= last);
    const before = changes.findLastIndex(({ row }) => row < first);
    const fresh = changes.slice(before + 1, at + 1);
    const told = fresh.length > 0 ? fresh : [changes[at]];
    const { active, context } = changes[at];
    this.chart.light(
      active,
      told.flatMap(({ taken }) => taken),
    );
    const leaves = this.drawing.states.filter(
      ({ id, kind }) => active.includes(id) && (kind === 'atomic' || kind === 'final'),
    );
    fill(this.summary, [leaves.map(({ name }) => name).join(', ')]);
    fill(this.caption, [captionOf(this.actor.id, told)]);
    fill(this.context, [context]);
    for (const part of [this.element, this.chip]) part.classList.toggle('fresh', fresh.length > 0);
    if (this.actor.own && !this.idle) return fresh.length > 0;
    return fresh.some((change) => change.active.join() !== changes[before].active.join());
  }
}

function captionOf(id: string, changes: readonly Change[]): string {
  const { event, sender } = changes.at(-1)!;
  if (!event) return 'no event yet';
  const events = changes.map((change) => change.event).join(', ');
  const oneSender = changes.every((change) => change.sender === sender);
  return oneSender && sender !== id ? `${events} from ${sender}` : events;
}

export class Actors {
  readonly element: HTMLElement;
  private readonly cards: Card[];
  private readonly charts: HTMLElement;
  private readonly follow = tag('input', { type: 'checkbox', checked: '' });

  constructor({ actors, drawings }: Story) {
    this.cards = actors.map(
      (actor) =>
        new Card(actor, drawings[actor.kind], (card) => reveal(this.charts, card.element, 8)),
    );
    const [busy, idle] = [false, true].map((is) => this.cards.filter((card) => card.idle === is));
    const shelf = (cards: Card[]): HTMLElement =>
      tag('div', { class: 'cards' }, ...cards.map(({ element }) => element));
    const title = tag('summary', {}, `Actors that never change state: ${idle.length}`);
    const folded = idle.length > 0 ? [tag('details', {}, title, shelf(idle))] : [];
    this.charts = tag('div', { class: 'pane charts' }, shelf(busy), ...folded);
    this.charts.append(tag('p', {}, LEGEND));
    const following = tag(
      'label',
      { title: 'Scroll to the chart that moves' },
      this.follow,
      'follow',
    );
    const chips = tag('nav', { class: 'chips' }, ...busy.map(({ chip }) => chip), following);
    this.element = tag('section', { class: 'actors', 'aria-label': 'Actors' }, chips, this.charts);
  }

  show(stop: Stop): void {
    const [moved] = this.cards.filter((card) => card.show(stop));
    if (!this.follow.checked) return;
    if (moved) reveal(this.charts, moved.element, 8);
    else this.charts.scrollTop = 0;
  }
}
