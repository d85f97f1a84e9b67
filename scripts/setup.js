// Installs and builds whatever is missing or stale, so that `npm start` and `npm test` work on a fresh clone.
// Everything it says goes to standard error: standard output belongs to the command that follows.
import { spawnSync } from 'node:child_process';
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const SOURCES = ['src', 'cli', 'corpora', 'bench', 'demo', 'scripts'];
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(note, command) {
  console.error(note);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 2);
}

if (changedAt('node_modules/.package-lock.json') + 2000 < changedAt('package-lock.json')) {
  run('Installing dependencies...', 'npm ci --include=dev --ignore-scripts --no-audit --no-fund --loglevel=error');
}

const files = SOURCES.filter(changedAt).flatMap((folder) =>
  readdirSync(folder, { recursive: true }).map((name) => join(folder, name)),
);
const builtAt = changedAt('dist/.built');
if ([...files, 'tsconfig.json', 'package.json'].some((file) => changedAt(file) > builtAt)) {
  run('Building...', 'node scripts/build.js');
}
