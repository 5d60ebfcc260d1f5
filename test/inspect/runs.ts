import type { StatelyInspectionEvent } from '@statelyai/inspect';
import { run, type LiveOptions, type LiveRun, type Scenario } from 'bottomhalf';
import { expect } from 'vitest';
import type { AnyActorRef, AnyMachineSnapshot } from 'xstate';
import relay from '../viewer/drivers/relay.js';
import windowsRelay from '../viewer/drivers/windows-relay.js';

export const RUNS = [
  {
    name: 'Linux',
    file: 'test/viewer/drivers/relay.ts',
    scenario: relay,
    actors: [
      'cpu:0',
      'cpu:1',
      'softirq:TIMER/0',
      'softirq:TASKLET/0',
      'timer:tick',
      'tasklet:pass',
      'work:finish',
    ],
    senders: [
      'task:main MOD timer:tick',
      'timer:tick SCHEDULE tasklet:pass',
      'softirq:TASKLET/0 RAISE cpu:0',
    ],
  },
  {
    name: 'Windows',
    file: 'test/viewer/drivers/windows-relay.ts',
    scenario: windowsRelay,
    actors: [
      'cpu:0',
      'cpu:1',
      'timer:tick',
      'dpc:pass',
      'work_item:finish',
      'system_thread:thread(main)',
    ],
    senders: [
      'system_thread:thread(main) SET timer:tick',
      'dpc:pass QUEUE work_item:finish',
      'dpc:pass ENQUEUE cpu:0',
    ],
  },
];

/** Each actor's definition and states, as XState itself tells them. */
function truthOf(scenario: Scenario) {
  const actors = new Map<string, { states: string[]; values: unknown[] }>();
  let live!: LiveRun;
  const inspect: LiveOptions['inspect'] = (event) => {
    if (event.type !== '@xstate.snapshot') return;
    const { id } = event.actorRef as AnyActorRef;
    const { machine, value } = event.snapshot as AnyMachineSnapshot;
    if (!actors.has(id)) actors.set(id, { states: Object.keys(machine.states).sort(), values: [] });
    actors.get(id)!.values.push(value);
  };
  run(scenario, { inspect, onStart: (started) => (live = started) });
  expect([...actors.keys()]).toEqual(['kernel', ...live.actorIds]);
  return actors;
}

/** What an inspector must have been given by the end of a run. */
export function expectWholeRun(
  received: StatelyInspectionEvent[],
  { scenario, actors, senders }: (typeof RUNS)[number],
) {
  const announced = received.filter((event) => event.type === '@xstate.actor');
  const nameOf = (session?: string) => announced.find((a) => a.sessionId === session)?.name;
  const told = announced.map(({ name, sessionId, definition }) => {
    expect(definition).not.toMatch(/\[Object\]|\[Array\]/);
    const own = received.filter((event) => event.sessionId === sessionId);
    expect(own[0].type).toBe('@xstate.actor');
    const values = own.flatMap((event) =>
      event.type === '@xstate.snapshot' ? [(event.snapshot as AnyMachineSnapshot).value] : [],
    );
    return [
      name,
      { states: Object.keys(JSON.parse(definition!).states ?? {}).sort(), values },
    ] as const;
  });
  expect(new Map(told)).toEqual(truthOf(scenario));
  expect(told.map(([name]) => name)).toEqual(expect.arrayContaining(actors));

  const sent = received.flatMap((event) =>
    event.type === '@xstate.event' && event.event.type !== 'xstate.init'
      ? `${nameOf(event.sourceId)} ${event.event.type} ${nameOf(event.sessionId)}`
      : [],
  );
  expect(sent.length).toBeGreaterThan(200);
  expect(sent).toEqual(expect.arrayContaining(senders));
  expect(sent.filter((line) => /^(undefined|kernel) |\? /.test(line))).toEqual([]);
}
