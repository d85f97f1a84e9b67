import type { EdgeSource } from '../core/edge-source.js';
import { type EdgeStream, Edges, type Pair } from '../core/edges.js';
import { checkNotAborted, type Signal } from '../core/options.js';

/** Pairs as arrays of one length. `distances` has −1 under a metric that counts no edits. */
export interface PairBatch {
  lefts: Int32Array;
  rights: Int32Array;
  scores: Float64Array;
  distances: Int32Array;
}

/** The pairs of a join, one by one. */
export interface Pairs extends AsyncGenerator<Pair> {
  /** The pairs that have not been taken yet, thousands at a time, which spares making an object for each. */
  batches(): AsyncGenerator<PairBatch>;
}

/** Ends the work behind an iterator that its reader has dropped half read. */
const dropped = new FinalizationRegistry((work: AsyncGenerator<Pair>) => void work.return(undefined).catch(() => {}));

/**
 * The pairs of a stream of edges, which starts when the first is asked for. Resuming a generator costs more than finding
 * a pair, so while it is idle, `next` takes the rest of its batch without it.
 */
export function pairsOf(
  stream: (inBatches: boolean) => Promise<{ stream: EdgeStream; source: EdgeSource }>,
  signal: Signal | undefined,
  close: () => void,
): Pairs {
  let edges = new Edges();
  let taken = 0;
  let requests = 0;
  let inBatches = false;
  let aliasesOf: EdgeSource['aliasesOf'];
  const take = (): Pair => {
    const pair = edges.pairAt(taken++);
    return aliasesOf === undefined ? pair : { ...pair, ...aliasesOf(pair.left, pair.right) };
  };
  async function* generate(): AsyncGenerator<Pair> {
    try {
      const started = await stream(inBatches);
      aliasesOf = started.source.aliasesOf;
      for await (edges of started.stream) {
        for (taken = 0; taken < edges.length; ) {
          checkNotAborted(signal);
          yield take();
        }
      }
    } finally {
      taken = edges.length;
      close();
    }
  }
  const work = generate();
  const counted = (method: (value: unknown) => Promise<IteratorResult<Pair>>) => (value?: unknown) => {
    requests++;
    return method.call(work, value).finally(() => requests--);
  };
  const resume = counted(work.next);
  const takeRest = (): PairBatch => {
    const [{ lefts, rights, scores, distances, length }, from] = [edges, taken - 1];
    taken = length;
    return {
      lefts: lefts.items.subarray(from, length),
      rights: rights.items.subarray(from, length),
      scores: (Array.isArray(scores) ? new Float64Array(scores) : scores).subarray(from),
      distances: distances.items.subarray(from, length),
    };
  };
  return watched(work, {
    async *batches(this: Pairs) {
      inBatches = true;
      for await (const _ of this) yield takeRest();
    },
    return: counted(work.return),
    throw: counted(work.throw),
    next: () =>
      requests === 0 && taken < edges.length && !signal?.aborted
        ? Promise.resolve({ value: take(), done: false })
        : resume(),
  });
}

/** Nothing in the work leads back to the iterator's `next`, so that is collected once its reader is gone. */
function watched(work: AsyncGenerator<Pair>, methods: Pick<Pairs, 'next' | 'return' | 'throw' | 'batches'>): Pairs {
  const pairs: Pairs = Object.assign(Object.create(Object.getPrototypeOf(work)), methods);
  dropped.register(pairs.next, work);
  return pairs;
}
