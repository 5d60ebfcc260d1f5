import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  plugins: base.plugins,
  resolve: base.resolve,
  test: { include: ['test/kernel/*.test.ts'], testTimeout: 120_000 },
});
