import { defineConfig } from 'vitest/config';
import main from '../../vitest.config.js';

export default defineConfig({
  plugins: main.plugins,
  resolve: main.resolve,
  test: {
    include: ['test/browser/*.test.ts'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    fileParallelism: false,
  },
});
