import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const SLOW = /(large-tables|cluster|reproduction|in-browser)\.test\.js$/;

/** A fresh clone has no timings to order its files by, and a slow one that starts last leaves the other cores idle. */
class SlowFirst extends BaseSequencer {
  async sort(files) {
    return (await super.sort(files)).sort((a, b) => SLOW.test(b.moduleId) - SLOW.test(a.moduleId));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.js'],
    globalSetup: ['test/support/compile-checked.js'],
    setupFiles: ['test/support/seed.js'],
    // Many tests wait for a server, a browser or a lock, so one worker more than there are cores keeps them all busy.
    maxWorkers: availableParallelism() + 1,
    // Files share their worker's modules, which spares loading and optimizing the library once for each.
    isolate: false,
    // The references make much short-lived garbage, and no core is free to help collect it.
    execArgv: ['--min-semi-space-size=32', '--max-semi-space-size=32', '--single-threaded-gc'],
    sequence: { sequencer: SlowFirst },
    testTimeout: 120_000,
    hookTimeout: 120_000,
    // Tests import the build: piscina cannot load TypeScript workers, and Node runs it faster than a transform does.
    server: { deps: { external: [/\/dist\//, /\/test\/reference\//, /\/test\/support\/random/] } },
  },
});
