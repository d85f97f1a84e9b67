import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    setupFiles: ['test/support/seed.js'],
    // The default leaves one core idle, which on a two-core machine is half of it.
    maxWorkers: '100%',
    // Files share their worker's modules, which spares loading and optimizing the library once for each.
    isolate: false,
    // The references make much short-lived garbage.
    execArgv: ['--max-semi-space-size=64'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests import the build: piscina cannot load TypeScript workers, and Node runs it faster than a transform does.
    server: { deps: { external: [/\/dist\//, /\/test\/reference\//, /\/test\/support\/random/] } },
  },
});
