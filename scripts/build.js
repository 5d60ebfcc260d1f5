// Bundles the entry points into dist/. One bundle starts several times sooner than its modules.
import { readdirSync, rmSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const entryPoints = {
  bin: 'src/cli/bin.ts',
  worker: 'src/cli/worker.ts',
  index: 'src/index.ts',
  machines: 'machines/index.ts',
  properties: 'properties/index.ts',
  vitest: 'src/vitest/index.ts',
};

const outdir = process.argv[2] ?? 'dist';

const { metafile } = await build({
  entryPoints,
  metafile: true,
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  loader: { '.h': 'text' },
  logLevel: 'warning',
});

// Chunks are named by their contents, so those of earlier builds would pile up.
const built = Object.keys(metafile.outputs).map((file) => basename(file));
for (const file of readdirSync(outdir))
  if (file.endsWith('.js') && !built.includes(file)) rmSync(join(outdir, file), { force: true });

// What runs in a browser. Each page is served or saved with its script and style inside it.
await build({
  entryPoints: [
    { in: 'src/viewer/page/main.ts', out: 'viewer' },
    { in: 'src/viewer/page/style.css', out: 'viewer' },
    { in: 'src/inspect/page/bridge.ts', out: 'bridge' },
    { in: 'src/inspect/page/bridge.css', out: 'bridge' },
  ],
  outdir: `${outdir}/pages`,
  bundle: true,
  minify: true,
  logLevel: 'warning',
});
