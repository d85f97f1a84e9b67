/** What the library costs before it does anything: the time of an import, and the bytes in a page. */
import { execFileSync } from 'node:child_process';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import { PROJECT_ROOT } from '../../corpora/folder.js';
import { median } from '../support/measure.js';
import { printTable } from '../support/report.js';

function importMs(name: string): number {
  const code = `const start = performance.now(); await import('${name}'); console.log(String(performance.now() - start));`;
  return Number(execFileSync(process.execPath, ['--input-type=module', '-e', code], { cwd: PROJECT_ROOT }));
}

async function pageKilobytes(name: string, used: string): Promise<number> {
  const stdin = { contents: `export { ${used} } from '${name}';`, resolveDir: PROJECT_ROOT };
  const { outputFiles } = await build({ stdin, bundle: true, minify: true, format: 'esm', write: false });
  return gzipSync(outputFiles[0].contents).length / 1000;
}

export async function size(): Promise<void> {
  const packages = [
    ['gramsieve', 'FuzzyIndex'],
    ['minisearch', 'default'],
  ];
  const rounds = Array.from({ length: 21 }, () => packages.map(([name]) => importMs(name)));
  const rows = packages.map(async ([name, used], i) => [
    name,
    median(rounds.map((round) => round[i])),
    await pageKilobytes(name, used),
  ]);
  printTable('Loading', ['Package', 'Import, ms', 'Its index in a page, KB gzipped'], await Promise.all(rows));
}
