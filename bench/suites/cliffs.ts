/** Inputs on which the time could jump, each beside an input of like size on which it cannot. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commonGround, loadPlaceNames } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';
import * as library from '../../src/index.js';
import { peakMegabytes, timed } from '../support/measure.js';
import { inFreshProcess, scratchFolder } from '../support/processes.js';
import { type Cell, printTable, times } from '../support/report.js';

const { findDuplicates, findDuplicateRecords, joinPairs, RecordIndex } = library;
type Work = () => Promise<unknown> | unknown;

const names = commonGround(loadPlaceNames());
const random = new Random(1);

/** Rows from `first` on, of which the first `equal` are one. */
function table(count: number, equal: number, first = 0): { name: string; town: string }[] {
  return Array.from({ length: count }, (_, id) => {
    const at = id < equal ? 0 : first + id;
    return { name: `${names[at]} ${names[at + 7]}`, town: names[at + 1000] };
  });
}

function texts(count: number, equal: number, first = 0): string[] {
  return table(count, equal, first).map(({ name }) => name);
}

function decided<Row extends object | string>(
  rows: Row[],
  decision: 'accept' | 'reject',
): { decisions: library.RecordDecision[] } {
  return { decisions: [{ decision, left: rows[0], right: rows[decision === 'accept' ? 1 : rows.length - 1] }] };
}

async function drain(pairs: AsyncIterable<unknown>): Promise<void> {
  for await (const _ of pairs);
}

function urls(before: number, after: number): string[] {
  const shared = 'https://files.example.org/archive/customer-documents/2024/quarterly/scanned-invoice/'.slice(0, 82);
  const hex = (digits: number): string => Array.from({ length: digits }, () => random.below(16).toString(16)).join('');
  return Array.from({ length: 8000 }, () => hex(before) + (before + after > 24 ? '' : shared) + hex(after));
}

const RULES = {
  rules: [
    { column: 'name', maxEdits: 2 },
    { column: 'town', maxEdits: 1 },
  ],
};
const BLOCKS = { blocks: Array.from({ length: 100_000 }, (_, id) => String(id % 100)) };

/** Each gives the hard work, or the plain one. What it prepares is not timed. */
const CASES: Record<string, (hard: boolean) => Work> = {
  '16,000 equal rows: decisions, and none': (hard) => {
    const rows = texts(16_000, 16_000);
    return () => findDuplicates(rows, hard ? decided(rows, 'accept') : {});
  },
  'Two rules on 50,000 rows: 10,000 equal, and none': (hard) => {
    const rows = table(50_000, hard ? 10_000 : 0);
    return () => findDuplicates(rows, RULES);
  },
  'Decisions on 50,000 rows: 10,000 equal, and none': (hard) => {
    const rows = texts(50_000, hard ? 10_000 : 0);
    return () => findDuplicates(rows, decided(rows, 'reject'));
  },
  '5,000 by 50,000 rows, 1,000 by 20,000 equal: limit 1, and keep best': (hard) => {
    const [left, right] = [texts(5000, 1000, 60_000), texts(50_000, 20_000)];
    return () => drain(joinPairs(left, right, hard ? { limit: 1 } : { keep: 'best' }));
  },
  'The same: known groups, and keep best': (hard) => {
    const [left, rows] = [texts(5000, 1000, 60_000), texts(50_000, 20_000)];
    const known = { rows, groups: rows.map((_, id) => (id < 20_000 ? 0 : id)) };
    return () => (hard ? findDuplicates(left, { known }) : drain(joinPairs(left, rows, { keep: 'best' })));
  },
  'A judgement of 3,000 equal rows and 1,000 others: accepted, and not': (hard) => {
    const rows = table(4000, 3000).map((row, id) => ({ id, ...row }));
    const decisions = rows.slice(1, 3000).map((right) => ({ decision: 'accept' as const, left: rows[0], right }));
    return () => findDuplicateRecords(rows, { columns: ['name', 'town'], decisions: hard ? decisions : [] });
  },
  ...Object.fromEntries(
    Object.entries({ start: 0, middle: 12, end: 24 }).map(([where, before]) => [
      `8,000 URLs: one ${where} of 82 characters, and none`,
      (hard: boolean) => {
        const rows = hard ? urls(before, 24 - before) : urls(53, 53);
        return () => findDuplicates(rows);
      },
    ]),
  ),
  ...Object.fromEntries(
    ([{ metric: 'jaro-winkler' }, { match: 'words' }, { filter: 'all-grams' }] as const).map((options) => [
      `100,000 rows by ${Object.values(options)}: 100 blocks, and none`,
      (hard: boolean) => {
        const rows = texts(100_000, 0);
        return () => findDuplicates(rows, { ...options, ...(hard && BLOCKS), threads: 1 });
      },
    ]),
  ),
  'A `within` rule on 50,000 amounts: one of 1e15, and none': (hard) => {
    const rows = Array.from({ length: 50_000 }, (_, id) => ({ total: hard && id === 0 ? 1e15 : id / 8 }));
    return () => findDuplicates(rows, { rules: [{ column: 'total', within: 0.01 }] });
  },
  'Two names for each of 20,000 rows: 5,000 equal, and none': (hard) => {
    const rows = table(20_000, hard ? 5000 : 0).map(({ name, town }) => [name, `${town} ${name}`]);
    return () => findDuplicates(rows);
  },
  'The same, split under a rule': (hard) => {
    const rows = table(20_000, hard ? 5000 : 0).map(({ name, town }) => ({ name: `${name};${town} ${name}` }));
    return () => findDuplicates(rows, { rules: [{ column: 'name', maxEdits: 1 }], split: { name: ';' } });
  },
  'Rules on 3 million digits: in cells of 30,000, and of 3,000': (hard) => {
    const length = hard ? 30_000 : 3000;
    const rows = Array.from({ length: 3e6 / length }, (_, id) => {
      const cell = `${id}${'7'.repeat(length)}x`;
      return id === 0 ? { a: '1', b: '1,1', c: '2024-01-01' } : { a: cell, b: cell, c: cell };
    });
    const rules = [
      { column: 'a', within: 1 },
      { column: 'b', km: 1 },
      { column: 'c', days: 1 },
    ];
    return () => findDuplicates(rows, { rules });
  },
  ...Object.fromEntries(
    Object.entries({ ris: 'TY  - JOUR\nTI  - Moss\nER  -\n', bibtex: '@article{a, title = {Moss}}\n' }).map(
      ([format, entry]) => [
        `Ten million blank lines in ${format}, and in a list`,
        (hard: boolean) => {
          const path = join(scratchFolder(), 'entries');
          writeFileSync(path, entry + '\n'.repeat(1e7) + entry);
          return async () =>
            drain(await library.openSource(path, { format: hard ? (format as library.InputFormat) : 'list' }));
        },
      ],
    ),
  ),
  '2,000 names, and 1,999': (hard) => () => findDuplicates(names.slice(0, hard ? 2000 : 1999)),
  'Removing 20,000 items: after a prefix search, and before any': (hard) => {
    const index = RecordIndex.build(table(20_000, 0), { keys: ['name', 'town'] });
    if (hard) index.search('san', { match: 'prefix' });
    return () => Array.from({ length: 20_000 }, (_, id) => index.remove(id));
  },
};

/** Runs in a fresh process. */
export async function runCase(name: string, hard: boolean): Promise<[seconds: number, megabytes: number]> {
  const { ms } = await timed(CASES[name](hard));
  return [ms / 1000, Math.round(peakMegabytes())];
}

export async function cliffs(): Promise<void> {
  const rows = Object.keys(CASES).map((name): Cell[] => {
    const [hard, plain] = [true, false].map((which) =>
      inFreshProcess<[number, number]>(import.meta.url, 'runCase', name, which),
    );
    return [name, hard[0], plain[0], times(hard[0] / plain[0]), hard[1], plain[1]];
  });
  printTable('Cliffs', ['Work', 'Seconds', 'Beside it', 'Ratio', 'Peak MB', 'Beside it'], rows);
}
