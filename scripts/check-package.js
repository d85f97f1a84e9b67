// Installs the package outside the checkout, in each way that a user would, and uses it there.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { checkBundlers } from './check-bundlers.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'gramsieve-package-'));
process.once('exit', () => rmSync(scratch, { recursive: true, force: true }));

const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'] });
const install = (cwd, ...args) => run(cwd, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...args);

const LIBRARY_USE = `
let instances = 0;
let threads = 0;
WebAssembly.Instance = new Proxy(WebAssembly.Instance, {
  construct(type, args) { const made = new type(...args); instances++; return made; },
});
process.on('worker', () => threads++);
const { createPool, findDuplicates, FuzzyIndex, GramsieveError, openSource, RecordMatcher } = await import('gramsieve');
const { Bitmap, threshold } = await import('gramsieve/bitmap');
const { startWorker } = await import('gramsieve/cluster');
const names = ['Meryl Streep', 'Marlon Brando', 'Meril Streep'];
const pool = createPool(FuzzyIndex.build(names), { threads: 2 });
const [[{ text }]] = await pool.searchMany(['Marlon Barndo']);
await pool.close();
const [{ ids }] = await findDuplicates(names, { threads: 2 });
const rows = threshold([[1, 2], [2, 3], [2]].map(Bitmap.from), 2, { algorithm: 'bstm' }).toArray();
const failures = await Promise.allSettled([openSource('missing.csv'), startWorker({}), RecordMatcher.build([{}], { primaryKey: 'id' })]);
const ours = failures.map(({ reason }) => reason instanceof GramsieveError);
console.log(JSON.stringify({ text, ids, rows, instances, threads, ours, name: FuzzyIndex.name }));
`;
const TYPED_USE = `
import { FuzzyIndex, type Match, openSource } from 'gramsieve';
import { Bitmap, threshold } from 'gramsieve/bitmap';
import { findDuplicates } from 'gramsieve/cluster';
const matches: Match[] = FuzzyIndex.build(['a']).search('a', { within: threshold([Bitmap.from([0])], 1) });
// @ts-expect-error There is no such metric, which shows that the types are not all "any".
FuzzyIndex.build([]).search('a', { metric: 'soundex' });
export const used = [matches, openSource, findDuplicates];
`;

function newProject(name) {
  const folder = join(scratch, name);
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(folder, 'names.csv'), 'name\nMeryl Streep\nMarlon Brando\nMeril Streep\n');
  return folder;
}

function checkCommand(folder, executable) {
  assert.match(
    run(folder, executable, 'search', 'names.csv', '--queries', 'names.csv', '--threads', '2', '--format', 'table'),
    /Meril Streep +0 +1/,
  );
  assert.equal(
    run(folder, executable, 'dedupe', 'names.csv', '--unique', '--threads', '2'),
    'name\nMeryl Streep\nMarlon Brando\n',
  );
}

function checkLibrary(folder) {
  const expected = {
    text: 'Marlon Brando',
    ids: [0, 2],
    rows: [2],
    // One each to build, to look up and for thresholds, whichever entry point asks.
    instances: 3,
    threads: 4,
    ours: [true, true, true],
    name: 'FuzzyIndex',
  };
  assert.deepEqual(JSON.parse(run(folder, 'node', '--input-type=module', '-e', LIBRARY_USE)), expected);
  assert.equal(
    run(folder, 'node', '--input-type=commonjs', '-p', "require('gramsieve').distance('kitten', 'sitting')"),
    '3\n',
  );
  assert.ok(!existsSync(join(folder, 'node_modules/bullmq')), 'bullmq is optional');
  writeFileSync(join(folder, 'use.ts'), TYPED_USE);
  const withNode = ['--typeRoots', join(root, 'node_modules/@types'), '--types', 'node'];
  for (const types of [withNode, [], ['--lib', 'es2022']])
    run(
      folder,
      join(root, 'node_modules/.bin/tsc'),
      '--noEmit',
      '--strict',
      '--module',
      'nodenext',
      ...types,
      'use.ts',
    );
}

// A repository of the files as they are now, committed or not.
const source = join(scratch, 'source');
for (const file of run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard').split('\0')) {
  if (file !== '' && existsSync(join(root, file))) cpSync(join(root, file), join(source, file));
}
run(source, 'git', 'init', '-q');
run(source, 'git', 'add', '-A');
run(source, 'git', '-c', 'user.name=check', '-c', 'user.email=check@example.invalid', 'commit', '-qm', 'Check');

const [{ filename, files }] = JSON.parse(run(root, 'npm', 'pack', '--json', '--pack-destination', scratch));
const allowed =
  /^(dist\/(src|bin|lib)\/.*\.(c?js|d\.c?ts)|dist\/(bin|lib)\/LICENSES\.txt|package\.json|README\.md|LICENSE)$/;
assert.deepEqual(
  files.map(({ path }) => path).filter((path) => !allowed.test(path)),
  [],
  'the package holds no data or tests',
);

for (const [name, spec] of [
  ['tarball', join(scratch, filename)],
  ['git', `git+${pathToFileURL(source)}`],
]) {
  const folder = newProject(name);
  install(folder, spec);
  checkCommand(folder, join(folder, 'node_modules/.bin/gramsieve'));
  checkLibrary(folder);
  console.log(`Installed from ${name}: the command, the library, require and the types work.`);
}
await checkBundlers(join(scratch, 'tarball'), join(scratch, 'deployed'));
const folder = newProject('global');
install(folder, '--global', '--prefix', join(scratch, 'prefix'), join(scratch, filename));
checkCommand(folder, join(scratch, 'prefix/bin/gramsieve'));
console.log('Installed globally: the command works.');
