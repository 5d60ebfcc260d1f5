/** Holds the inspector in a frame, and hands it a run one event at a time. */
import type { StatelyInspectionEvent } from '@statelyai/inspect';
import { button, fill, pageData, tag } from '../../viewer/page/dom.js';

/** Events a second. */
const SPEEDS = [0.5, 2, 10, 50];
const FIRST_SPEED = 2;

const { url, events } = pageData<{ url: string; events: StatelyInspectionEvent[] }>();
const { origin } = new URL(url);
const frame = tag('iframe', { title: 'Inspector', src: url });
const status = tag('output', {}, `waiting for ${origin}`);
const speed = tag('select', { 'aria-label': 'Speed' });
const toggle = button('Pause', 'Stop or go on', () => setPlaying(!playing));

/** A person follows the events that actors send; starts and snapshots only go with them. */
const isBeat = (event: StatelyInspectionEvent): boolean =>
  event.type === '@xstate.event' && event.event.type !== 'xstate.init';
const beats = events.filter(isBeat).length;

let connected = false;
let playing = true;
let sent = 0;
let beat = 0;
let timer: number | undefined;

function sendUntil(lastBeat: number): void {
  if (!connected) return;
  for (; sent < events.length; sent++) {
    if (isBeat(events[sent]) && beat === lastBeat) break;
    beat += Number(isBeat(events[sent]));
    frame.contentWindow!.postMessage(events[sent], origin);
  }
  fill(status, [`${beat} / ${beats} events given to ${origin}`]);
}

function setPlaying(on: boolean): void {
  playing = on;
  fill(toggle, [on ? 'Pause' : 'Play']);
  window.clearInterval(timer);
  if (on) timer = window.setInterval(() => sendUntil(beat + 1), 1000 / Number(speed.value));
}

function step(): void {
  setPlaying(false);
  sendUntil(beat + 1);
}

window.addEventListener('message', (message) => {
  if (message.source !== frame.contentWindow || message.origin !== origin) return;
  if (message.data?.type !== '@statelyai.connected') return;
  // An inspector that has reloaded knows nothing, so the run starts over.
  [connected, sent, beat] = [true, 0, 0];
  sendUntil(0);
  setPlaying(playing);
});

fill(
  speed,
  SPEEDS.map((value) => tag('option', { value }, `${value} a second`)),
);
speed.value = String(FIRST_SPEED);
speed.addEventListener('change', () => setPlaying(playing));
document.body.append(
  tag(
    'nav',
    {},
    toggle,
    button('Step', 'Send one event', step),
    button('To the end', 'Send all the rest', () => sendUntil(beats)),
    speed,
    status,
  ),
  frame,
);
