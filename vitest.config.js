import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/seed.js'],
    // The default leaves one core idle, which on a two-core machine is half of it.
    maxWorkers: '100%',
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests import the build: piscina cannot load TypeScript workers, and Node runs it faster than a transform does.
    server: { deps: { external: [/\/dist\//] } },
  },
});
