import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, test } from 'vitest';

async function peersOf(entry: string): Promise<string[]> {
  const { metafile } = await build({
    entryPoints: [join(import.meta.dirname, '../..', entry)],
    bundle: true,
    write: false,
    splitting: true,
    outdir: 'dist',
    metafile: true,
    format: 'esm',
    platform: 'node',
    packages: 'external',
    loader: { '.h': 'text' },
  });
  // What is imported only on demand may fail, and is no need.
  const outputs = Object.entries(metafile.outputs);
  const imported = [{ path: outputs.find(([, { entryPoint }]) => entryPoint === entry)![0] }];
  for (const { path } of imported)
    for (const next of metafile.outputs[path]?.imports ?? [])
      if (next.kind === 'import-statement' && !imported.some((known) => known.path === next.path))
        imported.push(next);
  return ['fast-check', 'vitest'].filter((peer) => imported.some(({ path }) => path === peer));
}

test.each([
  ['src/index.ts', []],
  ['src/cli/search.ts', []],
  ['src/machines.ts', []],
  ['properties/index.ts', ['fast-check']],
  ['src/vitest/index.ts', ['vitest']],
])('%s needs the optional peers %j', async (entry, peers) => {
  expect(await peersOf(entry)).toEqual(peers);
});
