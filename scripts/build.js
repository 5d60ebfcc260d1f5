// Bundles the entry points into dist/. One bundle starts several times sooner than its modules.
import { build } from 'esbuild';

const entryPoints = {
  bin: 'src/cli/bin.ts',
  index: 'src/index.ts',
  machines: 'machines/index.ts',
};

await build({
  entryPoints,
  outdir: process.argv[2] ?? 'dist',
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  packages: 'external',
  logLevel: 'warning',
});
