import { comparisonCost } from '../../filter/costs.js';
import type { Collection } from '../../indexer/collection.js';
import { checkIterable, checkOptions } from '../../support/checks.js';
import { IntList } from '../../support/int-list.js';
import { buildShared, share } from '../../verify/pool/shared-index.js';
import { checkThreads, closedError, Workers } from '../../verify/pool/workers.js';
import { searcherFor } from '../../verify/searcher.js';
import { lookUpDirectly } from '../direct-lookup.js';
import { checkScanOptions, type Find, type ScanOptions, toFind } from '../finds.js';
import { collectionOf, type FuzzyIndex, selectionOf } from '../fuzzy-index.js';
import { orderOf, search } from '../lookup.js';
import {
  checkNearestOptions,
  checkQuery,
  checkSearchOptions,
  type NearestOptions,
  type Request,
  type SearchOptions,
} from '../options.js';
import { type Match, Ranking } from '../ranking.js';
import { unpackMatches } from './packed-matches.js';
import { type ScannedText, scanWindows } from './scan-windows.js';
import { answerJob, verifyJob } from './tasks.js';

/** Options of `createPool`. */
export interface PoolOptions {
  /** Default: one per core. */
  threads?: number;
}

/** Worker threads that search an index in shared memory. Each call sees the index as it is when the call is made. */
export interface Pool {
  /** Like `index.search`. It filters on this thread, and verifies on the workers when there is enough to verify. */
  search(query: string, options?: SearchOptions): Promise<Match[]>;
  /** `index.search` for each query, in order, spread over the workers. */
  searchMany(queries: Iterable<string>, options?: SearchOptions): Promise<Match[][]>;
  /** `index.nearest` for each query, in order, spread over the workers. */
  nearestMany(queries: Iterable<string>, options?: NearestOptions): Promise<Match[][]>;
  /** `index.scan` of each text, spread over the workers. A text may come in pieces, and is not held whole. `source` is its position. */
  scanMany(
    texts: Iterable<ScannedText> | AsyncIterable<ScannedText>,
    options?: ScanOptions,
  ): AsyncGenerator<Find & { source: number }>;
  /** Waits for the calls already made, then stops the workers. */
  close(): Promise<void>;
}

/** Below this many nanoseconds of verification, handing over to a worker costs more than verifying here. */
const HAND_OVER_COST = 500_000;
/** Larger batches spread the cost of a message; smaller ones keep every worker busy to the end. */
const MAX_BATCH = 1024;
const BATCHES_PER_THREAD = 8;
/** If so many of the queries can do without bitmaps, none are built for the workers. */
const SAMPLED_QUERIES = 64;

export class SearchPool implements Pool {
  readonly #collection: Collection;
  readonly #workers: Workers;
  readonly #handOverCost: number;
  readonly #running = new Set<Promise<unknown>>();
  #closed = false;

  constructor(index: FuzzyIndex, threads: number, handOverCost = HAND_OVER_COST) {
    this.#collection = collectionOf(index);
    this.#workers = new Workers(threads);
    this.#handOverCost = handOverCost;
  }

  search(text: string, options: SearchOptions = {}): Promise<Match[]> {
    return this.#track(() => this.#searchOne(checkQuery(text), checkSearchOptions(options)));
  }

  searchMany(queries: Iterable<string>, options: SearchOptions = {}): Promise<Match[][]> {
    return this.#track(() => this.#spread('search', queries, checkSearchOptions(options)));
  }

  nearestMany(queries: Iterable<string>, options: NearestOptions = {}): Promise<Match[][]> {
    return this.#track(() => this.#spread('nearest', queries, checkNearestOptions(options)));
  }

  async *scanMany(
    texts: Iterable<ScannedText> | AsyncIterable<ScannedText>,
    options: ScanOptions = {},
  ): AsyncGenerator<Find & { source: number }> {
    if (this.#closed) throw closedError();
    if (!(Symbol.asyncIterator in Object(texts))) checkIterable('texts', texts as Iterable<ScannedText>);
    for await (const finds of scanWindows(this.#collection.snapshot(), texts, checkScanOptions(options), this.#workers))
      for (const { window, ...find } of finds) yield { ...toFind(find), source: window.source };
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.allSettled(this.#running);
    await this.#workers.close();
  }

  async #track<T>(call: () => Promise<T>): Promise<T> {
    if (this.#closed) throw closedError();
    const running = call();
    this.#running.add(running);
    return running.finally(() => this.#running.delete(running));
  }

  async #searchOne(text: string, request: Request): Promise<Match[]> {
    const snapshot = this.#collection.snapshot();
    const selection = selectionOf(snapshot, request);
    if (request.match === 'ranked') return search(snapshot, text, request, request.limit, selection);
    const criteria = { ...request, within: undefined };
    const searcher = searcherFor(text);
    const query = searcher.setQuery(snapshot, text, criteria);
    const cost = comparisonCost(
      query.length,
      query.byEdits ? Math.min(query.editsAllowed(query.length), query.length) : 0,
    );
    const pending = snapshot.segments().map((segment, number): Promise<Int32Array>[] => {
      query.bind(segment);
      const candidates = searcher.filter.candidates(segment, query, selection?.maskFor(segment));
      // A type-ahead is verified on what this thread's filter found out.
      if (candidates.length * cost < this.#handOverCost || query.match === 'typeahead')
        return [Promise.resolve(searcher.verify(segment, candidates).copy())];
      const size = Math.ceil(candidates.length / (2 * this.#workers.threads));
      return Array.from({ length: Math.ceil(candidates.length / size) }, (_, i) => {
        const rows = candidates.view().slice(i * size, (i + 1) * size);
        return this.#workers.run(verifyJob, {
          index: share(snapshot),
          criteria,
          query: text,
          segment: number,
          rows,
        });
      });
    });
    const verified = await Promise.all(pending.map((parts) => Promise.all(parts)));
    // Other searches may have used the searcher meanwhile.
    query.set(text, snapshot.settings, criteria);
    const ranking = new Ranking(snapshot, query, text, orderOf(query), request.limit, selection);
    snapshot.segments().forEach((segment, number) => {
      for (const hits of verified[number]) ranking.add(segment, IntList.of(hits));
    });
    return ranking.matches();
  }

  async #spread(kind: 'search' | 'nearest', texts: Iterable<string>, request: Request): Promise<Match[][]> {
    const queries = Array.from(checkIterable('queries', texts), checkQuery);
    const snapshot = this.#collection.snapshot();
    const isDirect = (query: string): boolean => lookUpDirectly(snapshot, query, request, 0, undefined) !== undefined;
    const sample = queries.filter((_, at) => at % Math.ceil(queries.length / SAMPLED_QUERIES) === 0);
    if (kind === 'nearest' || !sample.every(isDirect)) buildShared(snapshot, request, queries.length);
    const common = {
      kind,
      index: share(snapshot, selectionOf(snapshot, request)),
      criteria: { ...request, within: undefined },
      limit: request.limit,
    };
    const { threads } = this.#workers;
    const size = Math.min(MAX_BATCH, Math.ceil(queries.length / (threads * BATCHES_PER_THREAD)));
    const results = new Array<Match[]>(queries.length);
    let next = 0;
    const feed = async (): Promise<void> => {
      while (next < queries.length) {
        let from = next;
        next = Math.min(next + size, queries.length);
        for (const to = next; from < to; ) {
          const packed = await this.#workers.run(answerJob, { ...common, queries: queries.slice(from, to) });
          unpackMatches(packed, results, from);
          from += packed.counts.length;
        }
      }
    };
    try {
      // Twice as many as there are workers, so that one task is always waiting for each.
      await Promise.all(Array.from({ length: 2 * threads }, feed));
    } finally {
      next = queries.length;
    }
    return results;
  }
}

/** Makes a pool of worker threads for an index. They start with the first call that needs them. */
export function createPool(index: FuzzyIndex, options: PoolOptions = {}): Pool {
  checkOptions(options, ['threads']);
  return new SearchPool(index, checkThreads(options.threads));
}
