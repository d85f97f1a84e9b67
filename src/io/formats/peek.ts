export interface Peeked<T> {
  /** The first pieces. */
  head: T[];
  /** Whether they are all there is. */
  complete: boolean;
  /** Every piece, the first ones included. */
  all: AsyncIterable<T>;
}

/** Reads pieces until their lengths add up to `wanted`, without taking them out of the stream. */
export async function peek<T extends { length: number }>(pieces: AsyncIterable<T>, wanted: number): Promise<Peeked<T>> {
  const iterator = pieces[Symbol.asyncIterator]();
  const head: T[] = [];
  let complete = false;
  for (let length = 0; length < wanted && !complete; ) {
    const next = await iterator.next();
    complete = next.done === true;
    if (!next.done) length += head[head.push(next.value) - 1].length;
  }
  async function* all(): AsyncGenerator<T> {
    try {
      yield* head;
      if (!complete) yield* { [Symbol.asyncIterator]: () => iterator };
    } finally {
      await iterator.return?.();
    }
  }
  return { head, complete, all: all() };
}
