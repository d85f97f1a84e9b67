// A one-off search spends most of its time loading modules, so the executable is the compiled command line in a few
// files, with the packages that every run needs inside them. The others stay ordinary dependencies.
import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';

const INSIDE = ['yargs', 'fastest-levenshtein', 'fast-diff', 'crc-32'];

/** yargs measures only our help, which is ASCII, and string-width takes longer to load than all the rest of it. */
const plainWidthForYargs = {
  name: 'plain-width-for-yargs',
  setup(bundler) {
    bundler.onResolve({ filter: /^string-width$/ }, ({ path }) => ({ path, namespace: 'plain' }));
    bundler.onLoad({ filter: /./, namespace: 'plain' }, () => ({ contents: 'export default (text) => text.length;' }));
  },
};

function licenceOf(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  return `${name} ${version} (${license})\n\n${file === undefined ? '' : readFileSync(join(folder, file), 'utf8')}`;
}

export async function bundleCli() {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const { metafile } = await build({
    entryPoints: { gramsieve: 'dist/cli/main.js', worker: 'dist/src/worker.js' },
    outdir: 'dist/bin',
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
      (name) => ![...INSIDE, 'string-width'].includes(name),
    ),
    plugins: [plainWidthForYargs],
    metafile: true,
    logLevel: 'error',
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync(
    'dist/bin/LICENSES.txt',
    [...new Set(folders)]
      .sort()
      .map(licenceOf)
      .join(`\n${'-'.repeat(80)}\n`),
  );
  // The pool looks for this beside itself, and it for worker.js.
  copyFileSync('dist/src/worker-entry.cjs', 'dist/bin/worker-entry.cjs');
  chmodSync('dist/bin/gramsieve.js', 0o755);
}
