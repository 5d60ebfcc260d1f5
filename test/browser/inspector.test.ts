import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { createInterface } from 'node:readline';
import type { StatelyInspectionEvent } from '@statelyai/inspect';
import { buildSync } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { expectWholeRun, RUNS } from '../inspect/runs.js';
import { commandLine, ROOT } from '../support/command-line.js';
import { browser } from './chromium.js';

declare const received: StatelyInspectionEvent[];

const { start } = commandLine();
const open = browser();

const RECEIVER = `
  import { createBrowserReceiver } from '@statelyai/inspect';
  window.received = [];
  createBrowserReceiver().subscribe((event) => window.received.push(event));`;

/** Stands in for the hosted page, with the receiver that Stately publishes for such pages. */
async function serveReceiver() {
  const stdin = { contents: RECEIVER, resolveDir: ROOT };
  const [script] = buildSync({ stdin, bundle: true, write: false }).outputFiles;
  const server = createServer((_, response) =>
    response
      .setHeader('Content-Type', 'text/html; charset=utf-8')
      .end(`<script>${script.text}</script>`),
  ).listen(0, '127.0.0.1');
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

test.each(RUNS)('--inspect-url hands a $name run over, an event at a time', async (subject) => {
  const receiver = await serveReceiver();
  const child = start(['run', subject.file, '--inspect-url', receiver]);
  onTestFinished(() => void child.kill());
  let said = '';
  for await (const line of createInterface(child.stderr))
    if ((said += line).includes('Ctrl-C')) break;
  expect(said).toContain(`${new URL(receiver).origin} will be given this run`);

  const page = await open(/Inspect it at (\S+)/.exec(said)![1], {}, [receiver]);
  const given = async () => parseInt(await page.locator('output').innerText());
  const moreThan = (count: number) =>
    page.locator('output', { hasNotText: new RegExp(`^(${count} |waiting)`) });
  await moreThan(0).waitFor();
  await page.getByRole('button', { name: 'Pause' }).click();
  const paused = await given();
  await page.getByRole('button', { name: 'Step' }).click();
  expect(await given()).toBe(paused + 1);

  await page.getByRole('button', { name: 'To the end' }).click();
  const frame = page.frame({ url: receiver })!;
  await page.evaluate(() => frames[0].postMessage({ type: 'last', _version: '' }, '*'));
  await frame.waitForFunction(() => String(received.at(-1)?.type) === 'last');
  expectWholeRun(await frame.evaluate(() => received.slice(0, -1)), subject);

  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
