/** Self-joins on two threads, building the index included. */
import { createRequire } from 'node:module';
import { distance } from 'fastest-levenshtein';
import { loadChunks, loadKnownChunkPairs } from '../../corpora/books.js';
import { type DuplicateOptions, duplicatePairs, type Pair } from '../../src/index.js';
import { peakMegabytes, sum, timed } from '../support/measure.js';
import { inFreshProcess } from '../support/processes.js';
import { type Cell, figure, percent, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames, emptyPassjoin } from '../support/rivals.js';

interface Outcome {
  pairs: [left: number, right: number][];
  seconds: number;
  megabytes: number;
}

/** minhash and the scan would take minutes and hours, so they get one chunk in so many, and their times are scaled up. */
const MINHASH_STEP = 15;
const SCAN_STEP = 1500;

/** Runs in a fresh process. */
export async function selfJoin(data: 'names' | 'chunks', options: DuplicateOptions): Promise<Outcome> {
  const texts = data === 'names' ? (await benchmarkNames()).rows : await loadChunks();
  const pairs: Pair[] = [];
  const { ms } = await timed(async () => {
    for await (const pair of duplicatePairs(texts, { ...options, normalize: 'none', threads: 2 })) pairs.push(pair);
  });
  return { pairs: pairs.map(({ left, right }) => [left, right]), seconds: ms / 1000, megabytes: peakMegabytes() };
}

/** The run of median time, of three. */
function ourJoin(data: 'names' | 'chunks', options: DuplicateOptions): Outcome {
  const runs = Array.from({ length: 3 }, () => inFreshProcess<Outcome>(import.meta.url, 'selfJoin', data, options));
  return runs.sort((a, b) => a.seconds - b.seconds)[1];
}

function row(work: string, ours: Outcome, rival: string, seconds: number): Cell[] {
  return [
    work,
    ours.pairs.length,
    ours.seconds,
    Math.round(ours.megabytes),
    rival,
    seconds,
    times(seconds / ours.seconds),
  ];
}

/** Each row is looked up before it is added, which finds every pair once and halves the rival's work. */
async function names(): Promise<Cell[]> {
  const { label, rows } = await benchmarkNames();
  const ours = ourJoin('names', { maxEdits: 1 });
  const { value, ms } = await timed(() => {
    const index = emptyPassjoin(1);
    const pairs: [string, number][] = [];
    rows.forEach((text, id) => {
      for (const earlier of index.search(text)) pairs.push([earlier, id]);
      index.add(text);
    });
    return pairs;
  });
  const ids = new Map(rows.map((text, id) => [text, id]));
  const theirs = value
    .map(([text, right]) => [ids.get(text) as number, right])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  requireEqual('the pairs of names', ours.pairs, theirs);
  return row(`${label}, k=1`, ours, 'PassjoinIndex', ms / 1000);
}

async function jaccard(chunks: string[]): Promise<Cell[]> {
  const known = (await loadKnownChunkPairs())
    .map(({ left, right }) => [left, right])
    .sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const ours = ourJoin('chunks', { metric: 'jaccard', minScore: 0.8, q: 5 });
  requireEqual('the pairs of chunks', ours.pairs, known);

  const { Minhash, LshIndex } = createRequire(import.meta.url)('minhash');
  const sought = known.filter((_, i) => i % MINHASH_STEP === 0);
  const sample = [...new Set(sought.flat())];
  const { value: found, ms } = await timed(() => {
    const index = new LshIndex();
    const sketches = new Map(sample.map((id) => [id, new Minhash()]));
    for (const [id, sketch] of sketches) {
      for (const gram of new Set(
        Array.from({ length: chunks[id].length - 4 }, (_, at) => chunks[id].slice(at, at + 5)),
      ))
        sketch.update(gram);
      index.insert(id, sketch);
    }
    const partners = (id: number): number[] =>
      index
        .query(sketches.get(id))
        .map(Number)
        .filter((other: number) => sketches.get(id).jaccard(sketches.get(other)) >= 0.8);
    return new Map(sample.map((id) => [id, partners(id)]));
  });
  const recall = sought.filter(([left, right]) => found.get(left)?.includes(right)).length / sought.length;
  const scale = sum(chunks.map(({ length }) => length)) / sum(sample.map((id) => chunks[id].length));
  return row(
    `${figure(chunks.length)} Gutenberg chunks, Jaccard 0.8, q=5`,
    ours,
    `minhash with LSH, scaled up (recall ${percent(recall)})`,
    (scale * ms) / 1000,
  );
}

async function levenshtein(chunks: string[]): Promise<Cell[]> {
  const ours = ourJoin('chunks', { minScore: 0.9 });
  const sample = chunks.map((_, id) => id).filter((id) => id % SCAN_STEP === 7);
  const matches = (a: string, b: string): boolean => {
    const allowed = Math.floor(Math.max(a.length, b.length) / 10);
    return Math.abs(a.length - b.length) <= allowed && distance(a, b) <= allowed;
  };
  const { value, ms } = await timed(() =>
    sample.map((id) => chunks.flatMap((text, other) => (other !== id && matches(chunks[id], text) ? [other] : []))),
  );
  const partners = (id: number): number[] =>
    ours.pairs.filter((pair) => pair.includes(id)).map(([left, right]) => left + right - id);
  requireEqual('the sampled chunks', sample.map(partners), value);
  // A full scan would compare each pair once, not twice.
  const seconds = (ms / 1000) * (chunks.length / sample.length / 2);
  return row('The same chunks, Levenshtein score 0.9', ours, 'Scan with a length test, scaled up', seconds);
}

export async function joins(): Promise<void> {
  const table = [await names()];
  try {
    const chunks = await loadChunks();
    table.push(await jaccard(chunks), await levenshtein(chunks));
  } finally {
    printTable('Self-joins', ['Work', 'Pairs', 'Our seconds', 'Our peak MB', 'Rival', 'Its seconds', 'Ratio'], table);
  }
}
