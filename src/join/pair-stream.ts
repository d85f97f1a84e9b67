import { type EdgeStream, Edges, type Pair } from './edges.js';
import { checkNotAborted, type Signal } from './options.js';

/**
 * The pairs of a stream of edges, which starts when the first is asked for. Resuming a generator costs more than finding
 * a pair, so while it is idle, `next` takes the rest of its batch without it.
 */
export function pairsOf(
  stream: () => Promise<EdgeStream>,
  signal: Signal | undefined,
  close: () => void,
): AsyncGenerator<Pair> {
  let edges = new Edges();
  let taken = 0;
  let requests = 0;
  async function* generate(): AsyncGenerator<Pair> {
    try {
      for await (edges of await stream()) {
        for (taken = 0; taken < edges.length; ) {
          checkNotAborted(signal);
          yield edges.pairAt(taken++);
        }
      }
    } finally {
      taken = edges.length;
      close();
    }
  }
  const pairs = generate();
  const counted = (method: (value: unknown) => Promise<IteratorResult<Pair>>) => (value?: unknown) => {
    requests++;
    return method.call(pairs, value).finally(() => requests--);
  };
  const resume = counted(pairs.next);
  pairs.return = counted(pairs.return);
  pairs.throw = counted(pairs.throw);
  pairs.next = () =>
    requests === 0 && taken < edges.length && !signal?.aborted
      ? Promise.resolve({ value: edges.pairAt(taken++), done: false })
      : resume();
  return pairs;
}
