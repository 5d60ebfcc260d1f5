// Bundles the entry points into dist/. One bundle starts several times sooner than its modules.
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

await build({
  entryPoints,
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});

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
