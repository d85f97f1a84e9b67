// Loading modules takes most of an import and of a one-off search. So the executable and the library for Node each have
// one core file with what every run needs, small packages included. The other packages stay dependencies.
import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { bundleAroundCore } from './bundle-core.js';

const INSIDE = ['yargs', 'yargs-parser', 'fastest-levenshtein', 'double-metaphone', 'devalue'];
/** What a search of a list loads, less the parser of its flags, which loads while a saved index is being read. */
const SEARCH = ['cli/run', 'cli/commands/search', 'cli/input/read', 'src/io/formats/dialect'];

/** yargs measures only our help, which is ASCII, and string-width takes longer to load than all the rest of it. */
const plainWidthForYargs = {
  name: 'plain-width-for-yargs',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ path, kind }) =>
      kind === 'dynamic-import' ? { path, external: true } : { path, namespace: 'plain' },
    );
    bundler.onLoad({ filter: /./, namespace: 'plain' }, () => ({ contents: 'export default (text) => text.length;' }));
  },
};

/** What most programs never call, and is all async, is loaded when they do. The browser's modules stay static, to shake better. */
const ON_DEMAND = {
  'join/library/judged.js': ['findDuplicateRecords', 'findQuestions', 'learnModel', 'matchRecords'],
  'join/library/linked.js': ['linkRecords'],
  'join/library/proved.js': ['drawAudit', 'measureAccuracy'],
  'join/exact/planned-join.js': ['byPlans'],
  'join/exact/rules/rule-join.js': ['underRules'],
  'join/exact/rules/unreadable.js': ['noteUnreadable'],
  'join/group/group-rows.js': ['groupRows'],
  'passages/find-passages.js': ['findPassages'],
  'io/output/write-records.js': ['writeRecords'],
  'join/review/review-page.js': ['readDecisions', 'reviewPage'],
};

const onDemand = {
  name: 'on-demand',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir, importer }) => {
      const name = relative('dist/src', join(resolveDir, path)).replaceAll(sep, '/');
      const isInCore = !/[\\/]review[\\/]|(judged|linked|proved)\.js$/.test(importer);
      return kind === 'import-statement' && isInCore && name in ON_DEMAND
        ? { path: name, namespace: 'forward' }
        : undefined;
    });
    bundler.onLoad({ filter: /./, namespace: 'forward' }, ({ path }) => {
      const forward = (name) =>
        `export async function ${name}(...given) { return (await import('./${path}')).${name}(...given); }`;
      return { contents: ON_DEMAND[path].map(forward).join('\n'), resolveDir: 'dist/src' };
    });
  },
};

/**
 * A matcher's calls are not all async, so its code is a CommonJS file, which the first call requires. That gets the core as an
 * argument, since a `require` of it could give a second copy.
 */
const MATCHER = 'dist/src/join/matcher/operations.js';

const onFirstCall = {
  name: 'on-first-call',
  setup(bundler) {
    bundler.onResolve({ filter: /^\.\/operations\.js$/ }, ({ resolveDir, path }) =>
      relative('.', join(resolveDir, path)) === join(MATCHER) ? { path: MATCHER, namespace: 'required' } : undefined,
    );
    bundler.onLoad({ filter: /./, namespace: 'required' }, async () => {
      const names = Object.keys(await import(pathToFileURL(MATCHER)));
      const load = `process.getBuiltinModule('node:module').createRequire(import.meta.url)('./matcher.cjs')($core)`;
      const forward = (name) => `export function ${name}(...given) { return load().${name}(...given); }`;
      return { contents: [`let code; const load = () => (code ??= ${load});`, ...names.map(forward)].join('\n') };
    });
  },
};

function optionsFor(outdir, plugins) {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const external = Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => ![...INSIDE, 'string-width'].includes(name),
  );
  const minify = { minifyWhitespace: true, minifySyntax: true, lineLimit: 200 };
  return { bundle: true, format: 'esm', platform: 'node', logLevel: 'error', external, outdir, plugins, ...minify };
}

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `${name} ${version} (${license})\n\n${file === undefined ? '' : readFileSync(join(folder, file), 'utf8')}`;
}

function writeLicences(folder, inputs) {
  const packages = inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  // The review page's script has fast-diff inside.
  const licences = [...new Set([...packages, 'node_modules/fast-diff'])].sort().map(licenceOf);
  writeFileSync(join(folder, 'LICENSES.txt'), licences.join(`\n${'-'.repeat(80)}\n`));
}

async function bundleExecutable() {
  const options = optionsFor('dist/bin', [plainWidthForYargs]);
  const core = SEARCH.map((name) => `dist/${name}.js`);
  writeLicences('dist/bin', await bundleAroundCore(core, { gramsieve: 'dist/cli/main.js' }, options));
  chmodSync('dist/bin/gramsieve.js', 0o755);
  // A thread needs little of the core. The pool looks for worker-entry.cjs beside itself, and that for worker.js.
  await build({ ...options, entryPoints: ['dist/src/worker.js'], splitting: true, chunkNames: 'worker-[hash]' });
  copyFileSync('dist/src/worker-entry.cjs', 'dist/bin/worker-entry.cjs');
}

/** The three entry points have one core, and so one Bitmap and one error class. */
async function bundleLibrary() {
  const entries = { index: 'dist/src/index.js', bitmap: 'dist/src/bitmap.js', cluster: 'dist/src/cluster.js' };
  const options = optionsFor('dist/lib', [onDemand, onFirstCall]);
  writeLicences(
    'dist/lib',
    await bundleAroundCore([entries.index, entries.bitmap], entries, options, { matcher: MATCHER }),
  );
  writeFileSync('dist/lib/worker-entry.cjs', "module.exports = require('../bin/worker-entry.cjs');\n");
}

export async function bundleAll() {
  await bundleExecutable();
  await bundleLibrary();
}
