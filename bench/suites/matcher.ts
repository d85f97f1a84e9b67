/** `RecordMatcher`: its speed beside a join of one row, and what it loses by taking rows one at a time. */
import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { loadLabelledTable, type Row } from '../../corpora/labelled.js';
import { Random } from '../../corpora/random.js';
import { loadMatcher, matchRecords, RecordMatcher, saveMatcher, writeRecords } from '../../src/index.js';
import { accuracyOfLabels, judgeTable } from '../support/accuracy.js';
import { customers } from '../support/customers.js';
import { median, peakMegabytes, percentile, timed, timeEach } from '../support/measure.js';
import { EXECUTABLE, inFreshProcess, scratchFolder } from '../support/processes.js';
import { percent, printTable, requireEqual, times } from '../support/report.js';

const SIZES = [200_000, 2_000_000];
const QUERIES = 3000;
/** The sizes take turns, so that a slow spell of the machine hits both. */
const ROUNDS = 6;

export async function buildAndSave(size: number, path: string): Promise<{ seconds: number; megabytes: number }> {
  const { records } = await customers(size);
  const { value, ms } = await timed(() => RecordMatcher.build(records, { primaryKey: 'id' }));
  await saveMatcher(value, path);
  return { seconds: ms / 1000, megabytes: peakMegabytes() };
}

interface Timed {
  matcher: RecordMatcher<Row>;
  fresh: Row[];
  /** For each new row, whether its first match is right, or it rightly has none. */
  right: boolean[];
  microseconds: { match: number[]; upsert: number[] };
}

async function open(size: number, path: string): Promise<Timed> {
  const { records, truth } = await customers(size + QUERIES);
  const [matcher, fresh] = [await loadMatcher<Row>(path), records.slice(size)];
  const right = fresh.map((record, at) => {
    const [best] = matcher.match(record);
    return best === undefined ? truth[size + at] >= size : truth[Number(best.key) - 1] === truth[size + at];
  });
  return { matcher, fresh, right, microseconds: { match: [], upsert: [] } };
}

async function besideJoins(folder: string, path: string, { matcher, fresh, microseconds }: Timed): Promise<void> {
  const { records } = await customers(SIZES[0]);
  const one = fresh.find((record) => matcher.match(record).length === 1) as Row;
  const [{ key }] = matcher.match(one);
  const joined = await timed(() => matchRecords([one], records));
  requireEqual('matchRecords', key, records[joined.value[0].right].id);
  const [left, right] = ['one.csv', 'all.csv'].map((name) => join(folder, name));
  await writeRecords(left, [one]);
  await writeRecords(right, records);
  const command = async (...args: string[]): Promise<number> => {
    const { value, ms } = await timed(() =>
      execFileSync(process.execPath, [EXECUTABLE, ...args, '--format', 'jsonl'], { stdio: 'pipe' }),
    );
    requireEqual(args[0], key, JSON.parse(String(value)).rightRecord.id);
    return ms;
  };
  const [before, whole, ...after] = [
    await command('match', path, left),
    await command('join', left, right, '--auto'),
    await command('match', path, left),
    await command('match', path, left),
  ];
  const [warm, cold] = [median(microseconds.match) / 1000, median([before, ...after])];
  printTable(
    `One record against ${SIZES[0].toLocaleString('en-US')}, in ms`,
    ['Work', 'Matcher', 'Join', 'Ratio'],
    [
      ['match, warm; matchRecords', warm, joined.ms, times(joined.ms / warm)],
      ['A whole process: match; join --auto', cold, whole, times(whole / cold)],
    ],
  );
}

export async function matcherSpeed(): Promise<void> {
  const folder = scratchFolder();
  const paths = SIZES.map((size) => join(folder, `${size}.gsm`));
  const built = SIZES.map((size, at) =>
    inFreshProcess<{ seconds: number; megabytes: number }>(import.meta.url, 'buildAndSave', size, paths[at]),
  );
  const opened = [await open(SIZES[0], paths[0]), await open(SIZES[1], paths[1])];
  const inTurns = (work: keyof Timed['microseconds']): void => {
    globalThis.gc?.();
    for (let round = 0; round < ROUNDS; round++) {
      for (const { matcher, fresh, microseconds } of opened) {
        const own = fresh.filter((_, at) => at % ROUNDS === round);
        microseconds[work].push(
          ...timeEach(own, (record) => (work === 'match' ? matcher.match(record) : matcher.upsert([record]))),
        );
      }
    }
  };
  inTurns('match');
  await besideJoins(folder, paths[0], opened[0]);
  inTurns('upsert');
  printTable(
    'A matcher of made-up customers',
    [
      'Rows',
      'Build, s',
      'Its peak MB',
      'File, MB',
      'match: median, ms',
      '99th percentile',
      'upsert: median',
      'Right answers',
    ],
    opened.map(({ right, microseconds: { match, upsert } }, at) => [
      SIZES[at],
      built[at].seconds,
      Math.round(built[at].megabytes),
      Math.round(statSync(paths[at]).size / 1e6),
      ...[median(match), percentile(match, 0.99), median(upsert)].map((own) => own / 1000),
      percent(right.filter(Boolean).length / right.length),
    ]),
  );
}

const GROWN = [
  'febrl3',
  'historical-50k',
  'chicago-childcare',
  'fake-1000',
  'rldata10000',
  'mixed-mailing-list',
  'refs-digital',
  'geo-settlements',
];

export async function matcherAccuracy(): Promise<void> {
  const rows = [];
  for (const name of GROWN) {
    const table = await loadLabelledTable(name);
    const random = new Random(1);
    const lots = new Map(table.truth.map((thing) => [thing, random.next()]));
    const keyed = table.records.map((record, id) => ({
      record: { ...record, rowKey: id },
      byRow: random.next(),
      byThing: lots.get(table.truth[id]) as number,
    }));
    const figures = [(await judgeTable(table)).f1];
    for (const order of ['byRow', 'byThing'] as const) {
      const records = keyed.toSorted((a, b) => a[order] - b[order]).map(({ record }) => record);
      const matcher = await RecordMatcher.build(records.slice(0, records.length >> 1), { primaryKey: 'rowKey' });
      for (const record of records.slice(records.length >> 1)) matcher.upsert([record]);
      figures.push(
        accuracyOfLabels(
          table.truth.map((_, id) => matcher.groupOf(id) as number),
          table.truth,
        ).f1,
      );
    }
    rows.push([name, ...figures.map((f1) => f1.toFixed(3))]);
  }
  printTable(
    'F1 after building on half, and upserting the rest one by one',
    ['Data', 'One run on all', 'Half of the rows', 'Half of the things'],
    rows,
  );
}
