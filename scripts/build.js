// Bundles the entry points into dist/. One bundle starts several times sooner than its modules.
import { execFileSync } from 'node:child_process';
import { copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { build } from 'esbuild';

const LIBRARY = {
  index: 'src/index.ts',
  kernel: 'src/kernel/index.ts',
  machines: 'src/machines.ts',
  properties: 'properties/index.ts',
};

const NODE_ONLY = {
  bin: 'src/cli/bin.ts',
  worker: 'src/cli/worker.ts',
  precompile: 'src/cli/precompile.ts',
  vitest: 'src/vitest/index.ts',
};

const outdir = process.argv[2] ?? 'dist';
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));

/** Development dependencies are built in, because their packages hold far more than is used. */
const builtIn = new Set();

const external = Object.keys({ ...dependencies, ...peerDependencies });
const loader = { '.h': 'text', '.wasm': 'binary' };

async function bundle(options) {
  const { metafile } = await build({
    metafile: true,
    bundle: true,
    splitting: true,
    format: 'esm',
    external,
    loader,
    logLevel: 'warning',
    ...options,
  });
  for (const input of Object.keys(metafile.inputs))
    for (const folder of input.match(/^(?!\().*node_modules\/(?:@[^/]+\/)?[^/]+/) ?? [])
      builtIn.add(folder);
  // Chunks are named by their contents, so those of earlier builds would pile up.
  const built = Object.keys(metafile.outputs).map((file) => basename(file));
  for (const file of readdirSync(options.outdir))
    if (file.endsWith('.js') && !built.includes(file))
      rmSync(join(options.outdir, file), { force: true });
}

await bundle({
  entryPoints: { ...LIBRARY, ...NODE_ONLY },
  outdir,
  platform: 'node',
  target: 'node20',
  // The inspector's client is used without its WebSocket, so `ws` can stay out.
  alias: { 'isomorphic-ws': 'isomorphic-ws/browser.js' },
});

await bundle({
  entryPoints: LIBRARY,
  outdir: `${outdir}/browser`,
  platform: 'browser',
  target: 'es2023',
  // tree-sitter's WebAssembly is inside the bundle, so users' bundlers must not look for its file.
  define: { 'import.meta.url': 'undefined' },
});

for (const file of [
  'node_modules/web-tree-sitter/web-tree-sitter.wasm',
  'node_modules/@repomix/tree-sitter-wasms/out/tree-sitter-c.wasm',
])
  copyFileSync(file, join(outdir, basename(file)));

// See src/cli/precompiled.ts.
await build({
  entryPoints: ['src/cli/search.ts'],
  outfile: `${outdir}/search.cjs`,
  bundle: true,
  platform: 'node',
  target: 'node20',
  external,
  loader,
  // The ES module build of tree-sitter hides `require`, which its own imports become here.
  alias: { 'web-tree-sitter': './node_modules/web-tree-sitter/web-tree-sitter.cjs' },
  define: { 'import.meta.url': 'bundleUrl', __dirname: 'bundleUrl', __filename: 'bundleUrl' },
  supported: { 'dynamic-import': false },
  banner: { js: "'use strict';" },
  logLevel: 'warning',
});
const TYPICAL = [
  'examples/poll.c',
  'examples/poll-fixed.c',
  'examples/windows/1-timer.c',
  'test/bench/works.c',
];
execFileSync(process.execPath, [join(outdir, 'precompile.js'), ...TYPICAL], { stdio: 'inherit' });
rmSync(join(outdir, 'precompile.js'));

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `${name}\n\n${file ? readFileSync(join(folder, file), 'utf8') : `Licence: ${license}\n`}`;
}

// The package that supplies the grammar leaves out the grammar's own notice.
const GRAMMAR = `tree-sitter-c

Copyright (c) 2014 Max Brunsfeld, under the MIT License, whose text is given for web-tree-sitter.
`;
const notices = [...[...builtIn].sort().map(licenceOf), GRAMMAR];
writeFileSync(join(outdir, 'NOTICE'), ['These are built in.\n', ...notices].join('\n---\n\n'));

// Each page is served or saved with its script and style inside it.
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
