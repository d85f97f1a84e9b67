/** Lookups beside RapidFuzz, in the Python that $PYTHON names. It has no index, so it compares every row, in C++. */
import { execFileSync, spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { PROJECT_ROOT } from '../../corpora/folder.js';
import { FuzzyIndex, type Match } from '../../src/index.js';
import { duel, queryRounds } from '../support/duel.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames } from '../support/rivals.js';

const PYTHON = process.env.PYTHON ?? 'python3';
/** RapidFuzz gets as many queries as make about this many comparisons. */
const COMPARISONS = 5e7;

interface Timed {
  version: string;
  /** Microseconds per query: by `process.extract`, and with all the queries in one `process.cdist`. */
  extract: number;
  cdist: number;
  matches: [distance: number, id: number][][];
}

function timeRapidFuzz(rows: string[], queries: string[], k: number | undefined): Timed {
  const script = join(PROJECT_ROOT, 'bench/python/time_rapidfuzz.py');
  const input = JSON.stringify({ rows, queries, k });
  return JSON.parse(execFileSync(PYTHON, [script], { input, encoding: 'utf8', maxBuffer: 2 ** 28 }));
}

export async function rapidFuzz(): Promise<void> {
  if (spawnSync(PYTHON, ['-c', 'import numpy, rapidfuzz']).status !== 0) {
    console.log(`\n"rapidfuzz" is skipped, since ${PYTHON} lacks rapidfuzz or numpy. PYTHON names another.`);
    return;
  }
  const { label, rows: all } = await benchmarkNames();
  const table: Cell[][] = [];
  let version = '';
  for (const rows of [all, all.filter((_, id) => id % Math.ceil(all.length / 1000) === 0)]) {
    const index = FuzzyIndex.build(rows, { normalize: 'none' });
    for (const k of [1, 2, 3, undefined]) {
      const search = (query: string): Match[] => (k ? index.search(query, { maxEdits: k }) : index.nearest(query));
      const rounds = queryRounds(rows, k ?? 2);
      const queries = rounds[rounds.length - 1].slice(0, Math.ceil(COMPARISONS / rows.length));
      const [[ours], theirs] = [duel(rounds, [search]), timeRapidFuzz(rows, queries, k)];
      // Among the nearest rows, the two break ties differently.
      const shown = (matches: number[][]): unknown[] => matches.map((match) => (k ? String(match) : match[0])).sort();
      const found = queries.map((query) => search(query).map(({ distance = 0, id }) => [distance, id]));
      requireEqual('RapidFuzz', found.map(shown), theirs.matches.map(shown));
      const ratios = [theirs.extract, theirs.cdist].map((time) => times(time / ours.mean));
      table.push([rows.length, k ?? 'nearest', ours.mean, theirs.extract, theirs.cdist, ...ratios]);
      version = theirs.version;
    }
  }
  const head = ['Rows', 'k', 'Our mean', '`extract`', '`cdist`', 'Ratio', 'Ratio'];
  printTable(`Beside RapidFuzz ${version} on the ${label} (µs per query)`, head, table);
}
