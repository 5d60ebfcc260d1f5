import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  plugins: base.plugins,
  test: { include: ['test/package/*.test.ts'], testTimeout: 600_000, hookTimeout: 600_000 },
});
