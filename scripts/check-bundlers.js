// Builds a server and a page with each bundler, in a project that has installed the package, and runs them.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { runInNewContext } from 'node:vm';
import { build as esbuild } from 'esbuild';
import { build as vite } from 'vite';
import webpack from 'webpack';

const SERVER = `
import { createPool, findDuplicates, findDuplicateRecords, FuzzyIndex, RecordMatcher } from 'gramsieve';
const rows = Array.from({ length: 20000 }, (_, i) => 'row ' + (i % 19990));
const pool = createPool(FuzzyIndex.build(rows), { threads: 2 });
Promise.all([
  findDuplicates(rows, { maxEdits: 0, threads: 2 }),
  findDuplicateRecords(['Ana Ruiz', 'Ben Ott', 'Ana Ruiz'], { threads: 2 }),
  pool.searchMany(['row 7'], { maxEdits: 0 }),
  RecordMatcher.build([{ id: 7, name: 'Ana Ruiz' }], { primaryKey: 'id' }),
]).then(([groups, [{ ids }], [matches], matcher]) =>
  pool.close().then(() => console.log(groups.length, ids, matches.length, matcher.match({ name: 'Ana Ruiz' })[0].key)));
`;
const PAGE = `
import { findDuplicates } from 'gramsieve';
findDuplicates(['Anna Smith', 'Bo Li', 'Anna Smyth']).then(report);
`;

const BUNDLERS = {
  'esbuild-esm': (entry, outdir, platform) =>
    esbuild({ entryPoints: [entry], outfile: join(outdir, 'main.mjs'), bundle: true, platform, format: 'esm' }),
  'esbuild-cjs': (entry, outdir, platform) =>
    esbuild({ entryPoints: [entry], outfile: join(outdir, 'main.cjs'), bundle: true, platform, logLevel: 'error' }),
  vite: (entry, outDir, platform) =>
    vite({
      configFile: false,
      logLevel: 'error',
      root: join(entry, '..'),
      ssr: { noExternal: true },
      build: {
        outDir,
        ssr: platform === 'node',
        rollupOptions: { input: entry, output: { entryFileNames: 'main.mjs' } },
      },
    }),
  webpack: (entry, path, platform) =>
    new Promise((resolve, reject) => {
      const output = { path, filename: 'main.cjs', chunkFilename: '[id].cjs', publicPath: '' };
      const target = platform === 'node' ? 'node' : 'web';
      webpack({ entry, output, target, mode: 'production', optimization: { minimize: false } }, (error, stats) =>
        error || stats.hasErrors() ? reject(error ?? new Error(stats.toString('errors-only'))) : resolve(),
      );
    }),
};

/** `elsewhere` is a folder with no packages in reach, as a deployed bundle has. */
export async function checkBundlers(project, elsewhere) {
  for (const [name, bundle] of Object.entries(BUNDLERS)) {
    const built = async (platform, code) => {
      const [entry, out, moved] = [
        join(project, `${platform}.js`),
        join(project, name, platform),
        join(elsewhere, name, platform),
      ];
      writeFileSync(entry, code);
      await bundle(entry, out, platform);
      cpSync(out, moved, { recursive: true });
      writeFileSync(join(moved, 'package.json'), '{ "type": "module" }');
      return join(
        moved,
        readdirSync(moved).find((file) => file.startsWith('main.')),
      );
    };
    const { stdout, stderr } = spawnSync(process.execPath, [await built('node', SERVER)], { encoding: 'utf8' });
    assert.equal(stdout, '10 [ 0, 2 ] 2 7\n', `${name}: ${stderr}`);
    // webpack writes in the path of the installed package, so its threads start on the machine that built it.
    assert.equal(
      stderr.split('mark gramsieve as external').length - 1,
      name === 'webpack' ? 0 : 1,
      `${name}: ${stderr}`,
    );

    const script = readFileSync(await built('browser', PAGE), 'utf8');
    const globals = { setTimeout, TextDecoder, TextEncoder, performance, atob };
    const groups = await new Promise((report) => runInNewContext(script, { ...globals, report }));
    assert.equal(JSON.stringify(groups), '[{"ids":[0,2],"representative":0}]', name);
  }
  console.log(`Bundled by ${Object.keys(BUNDLERS).join(', ')}: a server and a page work.`);
}
