import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium, type Browser, type BrowserContextOptions } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';

function findChromium() {
  const candidates = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) =>
      ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)),
    );
  const found = process.env.CHROMIUM ?? candidates.find((file) => existsSync(file));
  if (!found) throw new Error('these tests need chromium on PATH, or its path in CHROMIUM');
  return found;
}

/** Gives what opens a page. A test fails if its page logs an error or asks for anything else. */
export function browser() {
  let running: Browser;
  beforeAll(async () => {
    const args = ['--disable-gpu', '--disable-quic'];
    running = await chromium.launch({ executablePath: findChromium(), args });
  });
  afterAll(() => running?.close());
  return async (url: string, options: BrowserContextOptions = {}, others: string[] = []) => {
    const page = await running.newPage({ viewport: { width: 1440, height: 900 }, ...options });
    const [requests, errors] = [new Set<string>(), [] as string[]];
    page.on('request', (request) => requests.add(request.url()));
    page.on('pageerror', (error) => errors.push(error.message));
    page.on('console', (message) => errors.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect({ requests: [...requests], errors }).toEqual({
        requests: [url, ...others],
        errors: [],
      });
    });
    await page.goto(url);
    return page;
  };
}
