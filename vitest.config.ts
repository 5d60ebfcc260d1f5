import { fileURLToPath } from 'node:url';
import { defineConfig, type Plugin } from 'vitest/config';

const source = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Imports a C header as its text, as the build does. */
const headersAsText: Plugin = {
  name: 'headers-as-text',
  transform: (text, file) =>
    file.endsWith('.h') ? { code: `export default ${JSON.stringify(text)}`, map: null } : null,
};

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
    exclude: ['test/browser/**', 'test/kernel/**', 'test/package/**'],
    testTimeout: 120_000,
    isolate: false,
    maxWorkers: '100%',
  },
});
