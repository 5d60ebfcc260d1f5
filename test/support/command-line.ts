import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll } from 'vitest';

export const ROOT = join(import.meta.dirname, '../..');

/** Builds the command line and its pages into a scratch folder, for the tests of one file. */
export function commandLine() {
  // The bundle finds its dependencies only from inside the project.
  const cache = join(ROOT, 'node_modules/.cache');
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'cli-'));
  const bin = join(folder, 'dist/bin.js');
  const options = { cwd: ROOT, env: { ...process.env, BROWSER: 'none', TMPDIR: folder } };
  const build = () =>
    void execFileSync('node', ['scripts/build.js', join(folder, 'dist')], options);
  beforeAll(build, 120_000);
  afterAll(() => rmSync(folder, { recursive: true }));
  return {
    folder,
    run: (args: string[], env = {}) =>
      spawnSync('node', [bin, ...args], {
        ...options,
        env: { ...options.env, ...env },
        encoding: 'utf8',
      }),
    start: (args: string[]) => spawn('node', [bin, ...args], options),
  };
}
