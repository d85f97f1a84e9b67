/** `npm run bench [SUITE...]`. Each suite gets a process of its own, so that none inherits another's heap or compiled code. */
import { spawnSync } from 'node:child_process';
import { GramsieveError } from '../src/support/errors.js';
import { machine } from './support/measure.js';

const SUITES: Record<string, () => Promise<void>> = {
  lookup: async () => (await import('./suites/lookup.js')).lookup(),
  index: async () => (await import('./suites/index.js')).index(),
  short: async () => (await import('./suites/lookup.js')).shortStrings(),
  paper: async () => (await import('./suites/lookup.js')).paperPlan(),
  rapidfuzz: async () => (await import('./suites/rapidfuzz.js')).rapidFuzz(),
  modes: async () => (await import('./suites/modes.js')).modes(),
  typing: async () => (await import('./suites/typing.js')).typing(),
  ranked: async () => (await import('./suites/ranked.js')).ranked(),
  passages: async () => (await import('./suites/passages.js')).passages(),
  scan: async () => (await import('./suites/scan.js')).scan(),
  scripts: async () => (await import('./suites/scripts.js')).scripts(),
  size: async () => (await import('./suites/size.js')).size(),
  recall: async () => (await import('./suites/recall.js')).recall(),
  threshold: async () => (await import('./suites/threshold.js')).thresholds(),
  joins: async () => (await import('./suites/joins.js')).joins(),
  review: async () => (await import('./suites/review.js')).reviews(),
  page: async () => (await import('./suites/review-page.js')).reviewPageSpeed(),
  cliffs: async () => (await import('./suites/cliffs.js')).cliffs(),
  growth: async () => (await import('./suites/growth.js')).growth(),
  quality: async () => (await import('./suites/quality.js')).quality(),
  varied: async () => (await import('./suites/varied.js')).varied(),
  splink: async () => (await import('./suites/splink.js')).splink(),
  auto: async () => (await import('./suites/against.js')).autoScale(),
  matcher: async () => (await import('./suites/matcher.js')).matcherSpeed(),
  upserts: async () => (await import('./suites/matcher.js')).matcherAccuracy(),
  audit: async () => (await import('./suites/audit.js')).audits(),
  linking: async () => (await import('./suites/linking.js')).linking(),
  reading: async () => (await import('./suites/reading.js')).reading(),
  damage: async () => (await import('./suites/damage.js')).damage(),
  references: async () => (await import('./suites/references.js')).references(),
  bounds: async () => (await import('./suites/bounds.js')).bounds(),
  scale: async () => (await import('./suites/scale.js')).scale(),
  cluster: async () => (await import('./suites/cluster.js')).cluster(),
};
const DEFAULT_SUITES = ['lookup', 'index'];

const args = process.argv.slice(2);
const names =
  args.length === 0 ? DEFAULT_SUITES : args.flatMap((name) => (name === 'all' ? Object.keys(SUITES) : [name]));
if (args[0] === 'against' && args.length > 1) {
  console.log(machine());
  await (await import('./suites/against.js')).against(args.slice(1));
} else if (!names.every((name) => Object.hasOwn(SUITES, name))) {
  console.error(`The suites are: ${Object.keys(SUITES).join(', ')}, or all; or give against COMMIT.`);
  process.exitCode = 2;
} else if (globalThis.gc === undefined) {
  console.log(machine());
  for (const name of names) {
    const flags = ['--expose-gc', '--max-old-space-size=8192'];
    process.exitCode ||=
      spawnSync(process.execPath, [...flags, process.argv[1], name], { stdio: 'inherit' }).status ?? 1;
  }
} else {
  for (const name of names) {
    await SUITES[name]().catch((error) => {
      if (!(error instanceof GramsieveError && error.code === 'READ_FAILED')) throw error;
      console.log(`\nThe rest of "${name}" is skipped. ${error.message}`);
    });
  }
}
