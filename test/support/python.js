import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { available } from './cli.js';

/** Where `.ci/run` installs it. */
const OWN = fileURLToPath(new URL('../../node_modules/.cache/python/bin/python', import.meta.url));
const PYTHON = existsSync(OWN) ? OWN : 'python3';

export const hasReaders = () =>
  available(spawnSync(PYTHON, ['-c', 'import openpyxl, pandas, pyarrow']).status === 0, 'pyarrow, pandas and openpyxl');

export const python = (...args) => execFileSync(PYTHON, args, { encoding: 'utf8', maxBuffer: 2 ** 28 });
