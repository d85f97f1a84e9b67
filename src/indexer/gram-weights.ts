/**
 * What `tfidf` knows about a segment. None of it is saved, and none is made until a search asks for that metric.
 *
 * Any change to an index changes every weight and every norm. So a weight is worked out when it is first needed, and
 * the norms of all rows only once the searches since the last change have spent as much time for lack of them.
 */
import { IntList } from '../support/int-list.js';
import { NO_GRAM } from '../text/gram-table.js';
import { ExactSum, squaredWeight } from '../text/metrics/tfidf.js';
import type { Collection } from './collection.js';
import { type GramCounts, GramHolders } from './gram-holders.js';
import { sharedBytes } from './parts.js';
import type { Segment } from './segment.js';

/** Working out one row's norm takes about as long as testing this many candidates. */
const CANDIDATES_PER_NORM = 8;

/** All the texts that weights depend on: those of every segment, or of both tables of a join. */
export interface Population {
  texts: number;
  parts: readonly GramCounts[];
}

/** Sums of squared weights, in memory that threads can share. */
export interface Norms {
  ofRows: Float64Array;
  leastOfGroups: Float64Array;
}

export class GramWeights {
  readonly holders: GramHolders;
  /** Absent until they are worth their time. They change the time, never the answer. */
  norms: Norms | undefined;
  private population: Population = { texts: 0, parts: [] };
  /** Per gram, its squared weight or else 0; and the grams that have theirs. */
  private readonly squares: Float64Array;
  private readonly known = new IntList();
  private readonly sum = new ExactSum();
  /** The work done without norms, in candidates. */
  private effort = 0;
  /** The state of the collection that it last followed. Both counts only rise, so together they name that state. */
  private idCount = -1;
  private removedCount = 0;

  constructor(private readonly segment: Segment) {
    this.holders = new GramHolders(segment);
    this.squares = new Float64Array(segment.grams.size);
  }

  /** A number for the state of the collection that it follows. It is below 0 if it follows none. */
  get state(): number {
    return this.idCount + this.removedCount;
  }

  /** Makes the weights those of this population. */
  reset(population: Population, norms?: Norms): void {
    const { known } = this;
    while (known.length > 0) this.squares[known.items[--known.length]] = 0;
    this.population = population;
    this.norms = norms;
    this.effort = 0;
  }

  /** Makes the weights those of the segment's collection, as it is now. */
  follow(collection: Collection): void {
    const { idCount, removedCount } = collection;
    if (idCount === this.idCount && removedCount === this.removedCount) return;
    if (removedCount !== this.removedCount) this.holders.allowFor(collection.removed);
    this.idCount = idCount;
    this.removedCount = removedCount;
    this.reset({ texts: collection.size, parts: collection.segments().map((segment) => weightsOf(segment).holders) });
  }

  /** The squared weight of any gram, which starts at `points[at]`. */
  squareOfPoints(points: Int32Array, at: number): number {
    let holders = 0;
    for (const { table, counts } of this.population.parts) {
      const record = table.find(points, at);
      if (record !== NO_GRAM) holders += counts[table.numberOf(record)];
    }
    return squaredWeight(this.population.texts, holders);
  }

  /** The squared weight of one of the segment's grams, by its number. */
  squareOf(gram: number): number {
    if (this.squares[gram] === 0) {
      const { records, stride } = this.segment.grams;
      this.squares[gram] = this.squareOfPoints(records.items, gram * stride);
      this.known.push(gram);
    }
    return this.squares[gram];
  }

  normOf(row: number): number {
    if (this.norms !== undefined) return this.norms.ofRows[row];
    const { items, length } = this.holders.gramsOf(row);
    this.effort += CANDIDATES_PER_NORM;
    this.sum.clear();
    for (let i = 0; i < length; i++) this.sum.add(this.squareOf(items[i]));
    return this.sum.value;
  }

  /** Hears that this many candidates are about to be tested, and works out the norms if their time has come. */
  expect(candidates: number): void {
    if (this.norms !== undefined) return;
    this.effort += candidates;
    if (this.effort > CANDIDATES_PER_NORM * this.segment.rows.count) this.norms = this.measureNorms();
  }

  measureNorms(): Norms {
    const { count, lengths, firstRows } = this.segment.rows;
    const [ofRows, leastOfGroups] = [count, lengths.length].map(
      (length) => new Float64Array(sharedBytes(8 * length).buffer),
    );
    leastOfGroups.fill(Number.POSITIVE_INFINITY);
    for (let row = 0, group = 0; row < count; row++) {
      if (row === firstRows[group + 1]) group++;
      ofRows[row] = this.normOf(row);
      leastOfGroups[group] = Math.min(leastOfGroups[group], ofRows[row]);
    }
    return { ofRows, leastOfGroups };
  }
}

const made = new WeakMap<Segment, GramWeights>();

/** This thread's weights for a segment. A search brings them up to date with `weighGrams`, and a join with `reset`. */
export function weightsOf(segment: Segment): GramWeights {
  let weights = made.get(segment);
  if (weights === undefined) {
    weights = new GramWeights(segment);
    made.set(segment, weights);
  }
  return weights;
}

export function weighGrams(collection: Collection): void {
  for (const segment of collection.segments()) weightsOf(segment).follow(collection);
}
