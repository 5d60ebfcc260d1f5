/** The viewer's page: one position in a schedule, shown by every pane at once. */
import type { Heading, Story } from '../story.js';
import { Actors } from './actors.js';
import { button, fill, pageData, tag } from './dom.js';
import { Lanes } from './lanes.js';
import { Log, Source } from './listings.js';
import { stopsOf } from './stops.js';

const story = pageData<Story>();
const violation = story.rows.findLastIndex(({ mark }) => mark === 'here');
const lanes = new Lanes(story, goToRow);
const [source, log, actors] = [new Source(story), new Log(story), new Actors(story)];
const slider = tag('input', { type: 'range', min: 0, 'aria-label': 'Step' });
const counter = tag('output', {}, 'no steps');
const inner = tag('input', { type: 'checkbox' });

let stops = stopsOf(story.rows, false);
let position = 0;

function goTo(wanted: number): void {
  if (stops.length === 0) return;
  position = Math.max(0, Math.min(stops.length - 1, wanted));
  slider.value = String(position);
  fill(counter, [`${position + 1} / ${stops.length}`]);
  for (const pane of [lanes, source, log, actors]) pane.show(stops[position]);
}

function goToRow(row: number): void {
  goTo(stops.findIndex(({ last }) => last >= row));
}

function list(): void {
  const row = stops.at(position)?.row ?? 0;
  stops = stopsOf(story.rows, inner.checked);
  slider.max = String(Math.max(0, stops.length - 1));
  lanes.list(stops);
  goToRow(row);
}

const back = (): void => goTo(position - 1);
const forward = (): void => goTo(position + 1);
const toViolation = (): void => (violation < 0 ? undefined : goToRow(violation));

const KEYS: Partial<Record<string, () => void>> = {
  ArrowLeft: back,
  ArrowUp: back,
  ArrowRight: forward,
  ArrowDown: forward,
  Home: () => goTo(0),
  End: () => goTo(Infinity),
  v: toViolation,
};

function header({ tone, headline, notes, subject }: Heading): HTMLElement {
  const about = tag('p', {}, tag('b', {}, subject), ` ${notes.join(' ')}`);
  return tag('header', { class: tone }, tag('h1', {}, headline), about);
}

function controls(): HTMLElement {
  const jump = button('Go to the violation', 'V', toViolation);
  jump.className = 'jump';
  return tag(
    'div',
    { class: 'controls' },
    button('Back', 'Left or up arrow', back),
    button('Step', 'Right or down arrow', forward),
    slider,
    counter,
    ...(violation < 0 ? [] : [jump]),
    tag('label', {}, inner, "kernel's inner steps"),
  );
}

document.title = `${story.heading.subject} - bottomhalf`;
document.body.append(
  header(story.heading),
  controls(),
  tag(
    'main',
    {},
    lanes.element,
    tag('div', { class: 'listings' }, source.element, log.element),
    actors.element,
  ),
  tag('footer', {}, story.heading.command),
);
slider.addEventListener('input', () => goTo(slider.valueAsNumber));
inner.addEventListener('change', list);
document.addEventListener('keydown', (event) => {
  const action = KEYS[event.key];
  if (!action || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  action();
});
list();
