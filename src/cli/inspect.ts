import { once } from 'node:events';
import { collect } from '../inspect/collect.js';
import type { Inspect } from '../runtime/actors.js';
import { openInBrowser } from './browser.js';
import { html } from './html.js';
import { serve } from './relay.js';

/** Serves a run to the inspector at `url` until the user stops it. */
export async function showInInspector(url: URL, play: (inspect: Inspect) => void): Promise<void> {
  const events = await collect(play);
  const relay = await serve(html('bridge', { url, events }, ['frame-src http: https:']));
  const stopped = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  console.error(
    `The page at ${url.origin} will be given this run's charts, names and events.\n` +
      `Inspect it at ${relay.url} (Ctrl-C stops).`,
  );
  openInBrowser(relay.url);
  await stopped;
  relay.close();
}
