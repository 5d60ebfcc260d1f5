import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout } from 'node:timers/promises';
import {
  createBrowserInspector,
  createWebSocketInspector,
  type StatelyInspectionEvent,
} from '@statelyai/inspect';
import { run } from 'bottomhalf';
import { describe, expect, onTestFinished, test } from 'vitest';
import { WebSocketServer } from 'ws';
import { createActor, createMachine } from 'xstate';
import { collect } from '../../src/inspect/collect.js';
import { expectWholeRun, RUNS } from './runs.js';

/** As docs/viewer.md advises. */
const WHOLE = { maxDeferredEvents: Infinity, serializationDepthLimit: 100 };

describe.each(RUNS)('a $name run', (subject) => {
  test('reaches a loopback receiver whole through the WebSocket client', async () => {
    const server = new WebSocketServer({ host: '127.0.0.1', port: 0 });
    onTestFinished(() => server.close());
    await once(server, 'listening');
    const url = `ws://127.0.0.1:${(server.address() as AddressInfo).port}`;
    const inspector = createWebSocketInspector({ url, ...WHOLE });
    run(subject.scenario, { inspect: inspector.inspect });

    const [socket] = await once(server, 'connection');
    const received: StatelyInspectionEvent[] = [];
    socket.on('message', (data: Buffer) => received.push(JSON.parse(String(data))));
    await once(socket, 'message');
    await setTimeout(1);
    inspector.stop();
    await once(socket, 'close');
    expectWholeRun(received, subject);
  });

  test('reaches a window that connects late through the browser client', async () => {
    const received: StatelyInspectionEvent[] = [];
    const target = { postMessage: (event: StatelyInspectionEvent) => received.push(event) };
    const window = Object.assign(new EventTarget(), { open: () => target }) as unknown as Window;
    const { inspect } = createBrowserInspector({ window, url: 'about:blank', ...WHOLE });
    run(subject.scenario, { inspect });
    await setTimeout(1);
    window.dispatchEvent(new MessageEvent('message', { data: { type: '@statelyai.connected' } }));
    expectWholeRun(received, subject);
  });

  test('is collected whole for --inspect, each actor announced in its first state', async () => {
    const events = await collect((inspect) => run(subject.scenario, { inspect }));
    expectWholeRun(events, subject);
    const module = events.find((e) => e.type === '@xstate.actor' && e.name === 'module:driver');
    expect(module).toMatchObject({ snapshot: { value: 'coming' } });
  });
});

test('what JSON lacks is spelt out in collected events', async () => {
  const sent = { type: 'SET', big: 2n ** 63n, set: new Set([1]), map: new Map([['a', 1]]) };
  const events = await collect((inspect) =>
    createActor(createMachine({}), { inspect }).start().send(sent),
  );
  expect(events.findLast(({ type }) => type === '@xstate.event')).toMatchObject({
    event: { big: '9223372036854775808', set: [1], map: [['a', 1]] },
  });
});
