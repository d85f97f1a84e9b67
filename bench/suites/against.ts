/** `npm run bench against COMMIT [WORK...]`: this checkout beside another commit, in turn, with equal answers checked. */
import { execFileSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { loadChunks } from '../../corpora/books.js';
import { corpusPath, PROJECT_ROOT, readList } from '../../corpora/folder.js';
import { loadLabelledTable, multiplied } from '../../corpora/labelled.js';
import { commonGround, loadPlaceNames, loadWordCounts, misspeltQueries } from '../../corpora/names.js';
import { Random } from '../../corpora/random.js';
import type * as Library from '../../src/index.js';
import { judgeTable } from '../support/accuracy.js';
import { queryRounds } from '../support/duel.js';
import { median, peakMegabytes, timed } from '../support/measure.js';
import { inFreshProcess, scratchFolder } from '../support/processes.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames } from '../support/rivals.js';

interface Outcome {
  seconds: number;
  /** Absent for a judgement, whose answer may change. It has an F1 instead. */
  digest?: string;
  f1?: number;
  megabytes?: number;
}

type Data = keyof typeof DATA;
/** Runs on the build in a folder. */
type Work = (root: string) => Outcome;

/** The multiples of historical-50k that are judged. */
const COPIES = [1, 10, 20];
/** The collection before a timing slows its first 10 ms, which is as long as 5,000 lookups within one edit take. */
const QUICK_LOOKUPS = 100_000;

const DATA = {
  names: async () => (await benchmarkNames()).rows,
  places: async () => commonGround(loadPlaceNames()),
  words: async () => (await loadWordCounts()).words,
  chunks: loadChunks,
  phrases: loadPhrases,
};

/** 20,000 runs of five to eight words from the books. */
async function loadPhrases(): Promise<string[]> {
  const random = new Random(1);
  return (await loadChunks()).slice(0, 20_000).map((chunk) => {
    const words = chunk.toLowerCase().match(/\p{L}+/gu) ?? [];
    const from = random.below(Math.max(1, words.length - 8));
    return words.slice(from, from + random.between(5, 8)).join(' ');
  });
}

function digestOf(answer: string | Buffer): string {
  return createHash('sha1').update(answer).digest('hex');
}

function libraryIn(root: string): Promise<typeof Library> {
  return import(pathToFileURL(join(root, 'dist/src/index.js')).href);
}

/** Runs in a fresh process. */
export async function selfJoin(
  root: string,
  data: Data,
  options: Library.DuplicateOptions,
  inBatches = false,
): Promise<Outcome> {
  const [{ duplicatePairs }, texts] = [await libraryIn(root), await DATA[data]()];
  const numbers: number[] = [];
  const batches: Library.PairBatch[] = [];
  const { ms } = await timed(async () => {
    const pairs = duplicatePairs(texts, { ...options, normalize: 'none', threads: 2 });
    // A commit that has no batches hands out its pairs.
    if (inBatches && 'batches' in pairs) for await (const batch of pairs.batches()) batches.push(batch);
    else for await (const pair of pairs as AsyncIterable<Library.Pair>) numbers.push(pair.left, pair.right, pair.score);
  });
  for (const { lefts, rights, scores } of batches)
    for (const [at, left] of lefts.entries()) numbers.push(left, rights[at], scores[at]);
  return {
    seconds: ms / 1000,
    megabytes: peakMegabytes(),
    digest: digestOf(Buffer.from(Float64Array.from(numbers).buffer)),
  };
}

/** Runs in a fresh process. Without `edits`, it asks for the ten nearest rows to queries with two typos. A `metric` gets a score of 0.7. */
export async function lookups(
  root: string,
  data: Data,
  edits: number | null,
  metric?: Library.Metric,
): Promise<Outcome> {
  const [{ FuzzyIndex }, rows] = [await libraryIn(root), await DATA[data]()];
  const index = FuzzyIndex.build(rows, { normalize: 'none' });
  const count = edits === null ? 400 : edits === 1 && metric === undefined ? QUICK_LOOKUPS : 10_000;
  const queries = misspeltQueries(rows, count, edits ?? 2, new Random(edits ?? 2));
  const ask = (query: string): Library.Match[] =>
    edits === null
      ? index.nearest(query)
      : index.search(query, metric ? { metric, minScore: 0.7 } : { maxEdits: edits });
  const half = queries.length >> 1;
  for (const started = performance.now(); performance.now() - started < 1000; ) queries.slice(0, half).forEach(ask);
  const { value, ms } = await timed(() => queries.slice(half).map(ask));
  return { seconds: ms / 1000, digest: digestOf(JSON.stringify(value)) };
}

/** Runs in a fresh process. The first 10,000 one-edit lookups, or with `built`, the building and the first of them. */
export async function firstLookups(root: string, data: Data, built = false): Promise<Outcome> {
  const [{ FuzzyIndex }, rows] = [await libraryIn(root), await DATA[data]()];
  const queries = queryRounds(rows, 1).flat();
  const build = (): Library.FuzzyIndex => FuzzyIndex.build(rows, { normalize: 'none' });
  const index = built ? undefined : build();
  const { value, ms } = await timed(() =>
    index === undefined
      ? build().search(queries[0], { maxEdits: 1 })
      : queries.map((query) => index.search(query, { maxEdits: 1 })),
  );
  return {
    seconds: ms / 1000,
    megabytes: built ? peakMegabytes() : undefined,
    digest: digestOf(JSON.stringify(value)),
  };
}

/** Runs in a fresh process. From the import of the package's entry to the answer of one search, on so many of the rows. */
export async function firstAnswer(root: string, data: Data, count: number): Promise<Outcome> {
  const all = await DATA[data]();
  const rows = Array.from({ length: count }, (_, at) => all[Math.floor((at * all.length) / count)]);
  const path = join(scratchFolder(), 'rows.json');
  writeFileSync(path, JSON.stringify([rows, queryRounds(rows, 1)[0][0]]));
  // This process has run code that the library shares with it, such as the host's Unicode tables.
  const script = `const [rows, query] = JSON.parse(process.getBuiltinModule('node:fs').readFileSync(process.argv[1], 'utf8'));
    const started = performance.now();
    const { FuzzyIndex } = await import(${JSON.stringify(pathToFileURL(join(root, 'dist/lib/index.js')).href)});
    const matches = FuzzyIndex.build(rows).search(query);
    const seconds = (performance.now() - started) / 1000;
    console.log(JSON.stringify([seconds, matches]));`;
  const run = (): [number, unknown] =>
    JSON.parse(String(execFileSync(process.execPath, ['--input-type=module', '-e', script, path])));
  const runs = Array.from({ length: 5 }, run);
  return { seconds: median(runs.map(([seconds]) => seconds)), digest: digestOf(JSON.stringify(runs[0][1])) };
}

/** Runs in a fresh process. */
export async function firstTypeahead(root: string): Promise<Outcome> {
  const [{ FuzzyIndex }, rows] = [await libraryIn(root), await DATA.names()];
  const index = FuzzyIndex.fromBytes(FuzzyIndex.build(rows).toBytes());
  const { value, ms } = await timed(() => index.search('arnold schw', { match: 'typeahead', limit: 10 }));
  return { seconds: ms / 1000, digest: digestOf(JSON.stringify(value)) };
}

/** Runs in a fresh process. */
export async function judgement(root: string, copies: number): Promise<Outcome> {
  const { findDuplicateRecords } = await libraryIn(root);
  const task = multiplied(await loadLabelledTable('historical-50k'), copies, 4);
  const { value, ms } = await timed(() => judgeTable(task, { threads: 2 }, findDuplicateRecords));
  return { seconds: ms / 1000, megabytes: peakMegabytes(), f1: value.f1 };
}

function call(
  name: 'judgement' | 'selfJoin' | 'lookups' | 'firstLookups' | 'firstAnswer' | 'firstTypeahead',
  ...args: unknown[]
): Work {
  return (root) => inFreshProcess(import.meta.url, name, root, ...args);
}

function command(...args: string[]): Work {
  return (root) => {
    const output = join(scratchFolder(), 'out.tsv');
    const started = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [
      join(root, 'dist/bin/gramsieve.js'),
      ...args,
      '--threads',
      '2',
      '-o',
      output,
    ]);
    const seconds = (performance.now() - started) / 1000;
    if (status !== 0 && status !== 1) throw new Error(String(stderr));
    return { seconds, digest: digestOf(readFileSync(output)) };
  };
}

async function works(): Promise<Record<string, Work>> {
  const names = corpusPath('imdb/names.txt.gz');
  const random = new Random(1);
  const shuffled = (await readList(names))
    .map((name) => ({ name, key: random.next() }))
    .sort((a, b) => a.key - b.key)
    .map(({ name }) => name);
  const saved = (lines: string[]): string => {
    const path = join(scratchFolder(), 'list.txt');
    writeFileSync(path, `${lines.join('\n')}\n`);
    return path;
  };
  const [left, right] = [saved(shuffled.slice(0, 180_000)), saved(shuffled.slice(-220_000))];
  const chunks = saved((await loadChunks()).slice(0, 3000));
  const perData = (data: Data): [string, Work][] => [
    ...[1, 2].map((maxEdits): [string, Work] => [`${data}-pairs-k${maxEdits}`, call('selfJoin', data, { maxEdits })]),
    ...[1, 2, 3].map((edits): [string, Work] => [`${data}-lookup-k${edits}`, call('lookups', data, edits)]),
    ...[1, 2].map((maxEdits): [string, Work] => [
      `${data}-batches-k${maxEdits}`,
      call('selfJoin', data, { maxEdits }, true),
    ]),
    ...['cosine', 'tfidf'].map((metric): [string, Work] => [
      `${data}-lookup-${metric}`,
      call('lookups', data, 1, metric),
    ]),
    [`${data}-cold`, call('firstLookups', data)],
    [`${data}-build`, call('firstLookups', data, true)],
    ...[1000, 20_000].map((count): [string, Work] => [`${data}-first-${count}`, call('firstAnswer', data, count)]),
    [`${data}-nearest`, call('lookups', data, null)],
  ];
  return {
    ...Object.fromEntries((['names', 'places', 'words'] as const).flatMap(perData)),
    'names-dedupe': command('dedupe', names),
    'names-dedupe-pairs': command('dedupe', names, '-k', '1', '--pairs'),
    'names-first-typeahead': call('firstTypeahead'),
    'phrases-by-words': call('selfJoin', 'phrases', { match: 'words' }),
    'names-search': command('search', saved(await readList(names)), 'Arnold Schwarzeneger'),
    'names-cosine-0.5': command('join', left, right, '--metric', 'cosine', '--min-score', '0.5', '--keep', 'best'),
    'names-cosine-0.7': command('join', left, right, '--metric', 'cosine', '--min-score', '0.7'),
    'chunks-3000-dedupe': command('dedupe', chunks),
    'chunks-0.9': call('selfJoin', 'chunks', { minScore: 0.9 }),
    'chunks-jaccard': call('selfJoin', 'chunks', { metric: 'jaccard', minScore: 0.8, q: 5 }),
    ...Object.fromEntries(
      COPIES.map((copies) => [`auto-x${String(copies).padStart(2, '0')}`, call('judgement', copies)]),
    ),
  };
}

/** The build is kept among the temporary files, for the next run. */
function build(commit: string): string {
  const git = (...args: string[]): Buffer => execFileSync('git', args, { cwd: PROJECT_ROOT, maxBuffer: 2 ** 30 });
  const root = join(
    tmpdir(),
    `gramsieve-${process.getuid?.()}-${String(git('rev-parse', '--verify', `${commit}^{commit}`)).trim()}`,
  );
  if (existsSync(join(root, 'dist/.built'))) return root;
  mkdirSync(root, { recursive: true });
  execFileSync('tar', ['-x', '-C', root], { input: git('archive', commit) });
  execFileSync(process.execPath, [join(root, 'scripts/setup.js')], { stdio: ['ignore', 2, 2] });
  return root;
}

/** Each of `wanted` picks the works whose names contain it. ROUNDS sets how many times each is run. */
export async function against([commit, ...wanted]: string[]): Promise<void> {
  const roots = [build(commit), PROJECT_ROOT];
  const table: Cell[][] = [];
  for (const [name, work] of Object.entries(await works())) {
    if (wanted.length > 0 && !wanted.some((part) => name.includes(part))) continue;
    const rounds = Array.from({ length: Number(process.env.ROUNDS ?? 3) }, () => roots.map(work));
    for (const [theirs, ours] of rounds) if (ours.f1 === undefined) requireEqual(name, ours.digest, theirs.digest);
    const [before, now] = roots.map((_, side) => median(rounds.map((round) => round[side].seconds)));
    const ratio = times(median(rounds.map(([theirs, ours]) => theirs.seconds / ours.seconds)));
    table.push([
      name,
      before,
      now,
      ratio,
      ...rounds[0].map(({ megabytes }) => (megabytes ? Math.round(megabytes) : '')),
      ...rounds[0].map(({ f1 }) => f1?.toFixed(3) ?? ''),
    ]);
    console.error(`${name}: ${ratio}`);
  }
  printTable(
    `Against ${commit}`,
    ['Work', 'Its seconds', 'Our seconds', 'Ratio', 'Its peak MB', 'Our peak MB', 'Its F1', 'Our F1'],
    table,
  );
}

/** The judgement of large tables by this checkout alone. */
export async function autoScale(): Promise<void> {
  const rows = COPIES.map((copies) => {
    const { seconds, megabytes = 0, f1 = 0 } = call('judgement', copies)(PROJECT_ROOT);
    return [copies, seconds, Math.round(megabytes), f1.toFixed(3)];
  });
  printTable('findDuplicateRecords on multiples of historical-50k', ['Copies', 'Seconds', 'Peak MB', 'F1'], rows);
}
