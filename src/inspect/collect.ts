import { createInspector, type StatelyInspectionEvent } from '@statelyai/inspect';
import type { Inspect } from '../runtime/actors.js';

/** The client's default of 10 cuts nested charts short. */
const DEPTH = 100;

/** JSON has no bigints, and would show a Map or a Set as `{}`. */
function plain(_: string, value: unknown): unknown {
  if (value instanceof Map || value instanceof Set) return [...value];
  return typeof value === 'bigint' ? String(value) : value;
}

/** Gives a whole run as the Stately client words it, as plain JSON. */
export async function collect(play: (inspect: Inspect) => void): Promise<StatelyInspectionEvent[]> {
  const events: StatelyInspectionEvent[] = [];
  const send = (event: StatelyInspectionEvent): void =>
    void events.push(JSON.parse(JSON.stringify(event, plain)));
  play(createInspector({ send }, { serializationDepthLimit: DEPTH }).inspect);
  // The client converts each event in a timer, so this one fires after them all.
  await new Promise((resolve) => setTimeout(resolve, 1));
  // By then the run is over, and the client has announced each actor in its last state.
  return events.map((event) => {
    if (event.type !== '@xstate.actor') return event;
    const first = events.find(
      (other) => other.type === '@xstate.snapshot' && other.sessionId === event.sessionId,
    );
    return first?.type === '@xstate.snapshot' ? { ...event, snapshot: first.snapshot } : event;
  });
}
