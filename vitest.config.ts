import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Imports a C header as its text, as the build does. */
const headersAsText: Plugin = {
  name: 'headers-as-text',
  transform: (text, file) =>
    file.endsWith('.h') ? { code: `export default ${JSON.stringify(text)}`, map: null } : null,
};

/** `npm run test:slow` runs these, so that `npm test` stays under three minutes. */
export const SLOW = [
  'test/cases.test.ts',
  'test/c/{bounds,devices,mangle,registrations}.test.ts',
  'test/cli/check.test.ts',
  'test/explore/{agreement,parts,reduction}.test.ts',
  'test/linux/{examples,kthreads,signals,softirqs}.test.ts',
  'test/properties/{arbitraries,guarantees,mutants,sampling,surprises}.test.ts',
  'test/viewer/view-command.test.ts',
  'test/windows/{examples,processes}.test.ts',
];

export default defineConfig({
  plugins: [headersAsText],
  resolve: {
    alias: [
      { find: /^bottomhalf$/, replacement: source('src/index.ts') },
      { find: 'bottomhalf/kernel', replacement: source('src/kernel/index.ts') },
      { find: 'bottomhalf/machines', replacement: source('src/machines.ts') },
      { find: 'bottomhalf/properties', replacement: source('properties/index.ts') },
      { find: 'bottomhalf/vitest', replacement: source('src/vitest/index.ts') },
    ],
  },
  test: {
    include: ['test/**/*.test.ts'],
    exclude: ['test/browser/**', 'test/kernel/**', 'test/package/**', ...SLOW],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: '100%',
  },
});
