/**
 * A job's edges on disk, as runs that are each sorted, so that neither a worker nor the coordinator holds them all.
 * Every number is a float64:
 *
 *   | edges in the run | left, right, distance, score | ... | edges in the next run | ... | 0 |
 */
import { closeSync, openSync, readSync } from 'node:fs';
import { MinHeap } from '../../bitmaps/threshold/heap.js';
import { bytesOf } from '../../indexer/parts.js';
import { fileError } from '../../io/formats/file-errors.js';
import { AtomicFile } from '../../io/store/atomic-file.js';
import { upTo } from '../../support/counting-sort.js';
import { EDGES_PER_BATCH, Edges } from '../core/edges.js';

const FIELDS = 4;
/** Longer runs take more of a worker's memory; shorter ones give the coordinator more to merge. */
const EDGES_PER_RUN = 2 ** 19;
/** Edges buffered for all runs together while merging, and the fewest for one. */
const BUFFERED_EDGES = 2 ** 19;
const MIN_EDGES_PER_READ = 64;

export class ResultWriter {
  private readonly file: AtomicFile;
  private readonly runLength: number;
  private run = new Edges();

  constructor(path: string, runLength = EDGES_PER_RUN) {
    this.file = new AtomicFile(path);
    this.runLength = runLength;
  }

  add(left: number, right: number, distance: number, score: number): void {
    this.run.add(left, right, distance, score);
    if (this.run.length === this.runLength) this.writeRun();
  }

  commit(): void {
    if (this.run.length > 0) this.writeRun();
    this.writeRun();
    this.file.commit();
  }

  discard(): void {
    this.file.discard();
  }

  private writeRun(): void {
    const { lefts, rights, distances, scores } = this.run;
    const numbers = new Float64Array(1 + FIELDS * scores.length);
    numbers[0] = scores.length;
    const order = upTo(scores.length).sort((a, b) => lefts.items[a] - lefts.items[b]);
    order.forEach((edge, i) => {
      numbers.set([lefts.items[edge], rights.items[edge], distances.items[edge], scores[edge]], 1 + FIELDS * i);
    });
    this.file.write(bytesOf(numbers));
    this.run = new Edges();
  }
}

/** The file is opened for each read, because a run of thousands of jobs has more results than a process may open. */
function readNumbers(path: string, position: number, count: number): Float64Array {
  const numbers = new Float64Array(count);
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, 'r');
    if (readSync(descriptor, numbers, 0, 8 * count, 8 * position) < 8 * count) throw new Error('it is cut short');
  } catch (error) {
    throw fileError('read', path, error);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
  return numbers;
}

interface Run {
  path: string;
  /** The numbers of the file that have not been read yet. */
  position: number;
  end: number;
  numbers: Float64Array;
  at: number;
}

function findRuns(path: string): Run[] {
  const runs: Run[] = [];
  for (let position = 0; ; ) {
    const [edges] = readNumbers(path, position++, 1);
    if (edges === 0) return runs;
    runs.push({ path, position, end: position + FIELDS * edges, numbers: new Float64Array(0), at: 0 });
    position += FIELDS * edges;
  }
}

/** The edges of all the files, sorted by left id and then right id. */
export function* mergeResults(paths: readonly string[]): Generator<Edges> {
  const runs = paths.flatMap(findRuns);
  const perRead = FIELDS * Math.max(MIN_EDGES_PER_READ, Math.floor(BUFFERED_EDGES / (runs.length + 1)));
  const heap = new MinHeap(runs.length);
  const enter = (number: number): void => {
    const run = runs[number];
    if (run.at === run.numbers.length && run.position < run.end) {
      run.numbers = readNumbers(run.path, run.position, Math.min(perRead, run.end - run.position));
      run.position += run.numbers.length;
      run.at = 0;
    }
    if (run.at < run.numbers.length) heap.push(run.numbers[run.at], number);
  };
  for (const number of runs.keys()) enter(number);
  let edges = new Edges();
  while (heap.size > 0) {
    const left = heap.topKey;
    const partners: Float64Array[] = [];
    while (heap.size > 0 && heap.topKey === left) {
      const number = heap.pop();
      const run = runs[number];
      partners.push(run.numbers.subarray(run.at, run.at + FIELDS));
      run.at += FIELDS;
      enter(number);
    }
    for (const [, right, distance, score] of partners.sort((a, b) => a[1] - b[1]))
      edges.add(left, right, distance, score);
    if (edges.length < EDGES_PER_BATCH) continue;
    yield edges;
    edges = new Edges();
  }
  yield edges;
}
