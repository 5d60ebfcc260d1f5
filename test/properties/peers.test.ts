import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

async function peersOf(entry: string): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: [join(import.meta.dirname, '../..', entry)],
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    loader: { '.h': 'text' },
  });
  const imported = Object.values(metafile.outputs).flatMap(({ imports }) => imports);
  return ['fast-check', 'vitest'].filter((peer) => imported.some(({ path }) => path === peer));
}

test.each([
  ['src/index.ts', []],
  ['src/cli/bin.ts', []],
  ['src/machines.ts', []],
  ['properties/index.ts', ['fast-check']],
  ['src/vitest/index.ts', ['vitest']],
])('%s needs the optional peers %j', async (entry, peers) => {
  expect(await peersOf(entry)).toEqual(peers);
});
