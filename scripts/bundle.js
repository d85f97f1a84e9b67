// Loading modules takes most of an import and of a one-off search. So the executable and the library for Node are each
// the compiled code in a few files, with the packages that every run needs inside them. The others stay dependencies.
import { chmodSync, copyFileSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { build } from 'esbuild';

const INSIDE = ['yargs', 'fastest-levenshtein', 'fast-diff', 'crc-32', 'double-metaphone', 'devalue'];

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

async function bundle(folder, options) {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const outside = Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => ![...INSIDE, 'string-width'].includes(name),
  );
  const { metafile } = await build({
    bundle: true,
    format: 'esm',
    platform: 'node',
    external: outside,
    metafile: true,
    logLevel: 'error',
    ...options,
  });
  const folders = Object.keys(metafile.inputs).flatMap(
    (path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [],
  );
  writeFileSync(
    join(folder, 'LICENSES.txt'),
    [...new Set(folders)]
      .sort()
      .map(licenceOf)
      .join(`\n${'-'.repeat(80)}\n`),
  );
}

/** What is loaded on demand stays in dist/src, and so does the error class, which that code shares. */
const leaveInSrc = {
  name: 'leave-in-src',
  setup(bundler) {
    bundler.onResolve({ filter: /^\./ }, ({ path, kind, resolveDir }) => {
      const inSrc = relative('dist/src', join(resolveDir, path)).replaceAll(sep, '/');
      return kind === 'dynamic-import' || inSrc === 'errors.js'
        ? { path: `../src/${inSrc}`, external: true }
        : undefined;
    });
  },
};

/** `gramsieve` and `gramsieve/bitmap` are one file, so that they have one Bitmap. */
async function bundleLibrary() {
  const entries = ['index', 'bitmap'];
  const contents = `${entries.map((name) => `export * from './${name}.js';`).join('')} export { GramsieveError } from './errors.js';`;
  await bundle('dist/lib', {
    stdin: { contents, resolveDir: 'dist/src' },
    outfile: 'dist/lib/core.js',
    plugins: [leaveInSrc],
    minifyWhitespace: true,
    minifySyntax: true,
    lineLimit: 200,
  });
  // esbuild leaves regular expressions as they are, and one wide character makes the whole file slower to load.
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync('dist/lib/core.js', readFileSync('dist/lib/core.js', 'utf8').replace(/[\u0080-\uffff]/g, escaped));
  for (const name of entries) {
    const names = Object.keys(await import(`../dist/src/${name}.js`));
    writeFileSync(`dist/lib/${name}.js`, `export { ${names.join(', ')} } from './core.js';\n`);
  }
  writeFileSync('dist/lib/worker-entry.cjs', "module.exports = require('../src/worker-entry.cjs');\n");
}

export async function bundleAll() {
  await bundleLibrary();
  const entryPoints = { gramsieve: 'dist/cli/main.js', worker: 'dist/src/worker.js' };
  await bundle('dist/bin', { entryPoints, outdir: 'dist/bin', splitting: true, plugins: [plainWidthForYargs] });
  // The pool looks for this beside itself, and it for worker.js.
  copyFileSync('dist/src/worker-entry.cjs', 'dist/bin/worker-entry.cjs');
  chmodSync('dist/bin/gramsieve.js', 0o755);
}
