import { once } from 'node:events';
import { get } from 'node:http';
import { text } from 'node:stream/consumers';
import { afterAll, expect, test } from 'vitest';
import { serve } from '../../src/cli/relay.js';

const relay = await serve('the run');
const { origin, hostname } = new URL(relay.url);
afterAll(() => relay.close());

async function ask(url: string, headers = {}) {
  const [response] = await once(get(url, { headers }), 'response');
  return [response.statusCode, await text(response)];
}

test('the page is served on loopback, to its own origin', async () => {
  expect(hostname).toBe('127.0.0.1');
  expect(await ask(relay.url)).toEqual([200, 'the run']);
  expect(await ask(relay.url, { origin })).toEqual([200, 'the run']);
});

test.each([
  ['without the secret path', `${origin}/`, {}],
  ['from another origin', relay.url, { origin: 'http://other.test' }],
  ['under another name', relay.url, { host: 'other.test' }],
])('a request %s is refused', async (_, url, headers) => {
  expect(await ask(url, headers)).toEqual([403, '']);
});
