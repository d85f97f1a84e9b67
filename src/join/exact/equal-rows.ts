/**
 * Rows whose names are all equal, for a join that makes a pair of every two rows. Two rows of each class take part, which
 * shows whether they match each other, and the edges of the first then stand for all.
 */
import { upTo } from '../../support/counting-sort.js';
import type { FoundEdges } from '../core/edge-source.js';
import { type EdgeStream, Edges } from '../core/edges.js';
import { expandClasses } from '../core/expand.js';
import { RowClasses } from '../core/row-classes.js';
import type { Side } from '../core/side.js';

export function classesOf({ count, textOf, blockOf, valuesOf, namesOf }: Side, isRuled: boolean): RowClasses {
  const numbers = new Map<string, number>();
  return new RowClasses(
    upTo(count).map((id) => {
      const key = JSON.stringify([blockOf?.(id), namesOf?.(id) ?? (isRuled ? valuesOf?.(id) : textOf(id))]);
      return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
    }),
  );
}

/** Whether the pairs within the classes outnumber the rows. */
export function isCrowded({ starts, classes }: RowClasses): boolean {
  let pairs = 0;
  for (let at = 1; at < starts.length; at++) pairs += Math.max(0, starts[at] - starts[at - 1] - 1) ** 2 / 2;
  return pairs > classes.length;
}

export function takesPart(rows: RowClasses, id: number): boolean {
  return rows.equalTo(id).subarray(0, 2).includes(id);
}

/** The edges of the mode `classes`, from the pairs of the rows that take part. `rows` are of one table, or of the left and the right. */
export function betweenClasses(pairs: EdgeStream, rows: readonly RowClasses[]): FoundEdges {
  const [left, right = left] = rows;
  let found = right;
  async function* edges(): AsyncGenerator<Edges> {
    const [between, ownScores] = [new Edges(), new Map<number, number>()];
    for await (const batch of pairs) {
      for (let edge = 0; edge < batch.length; edge++) {
        const [a, b] = [batch.lefts.items[edge], batch.rights.items[edge]];
        if (left.isFirst(a) && right.isFirst(b)) between.addFrom(batch, edge);
        else if (left === right && right.firstOf(b) === a) ownScores.set(a, batch.scores[edge]);
      }
    }
    if (left !== right) return yield* expandClasses({ edges: [between], left, right }, 'classes');
    // Equal rows that do not match each other, as with a cell that cannot be read, are each a class of their own.
    const isWhole = (id: number): boolean => ownScores.has(right.firstOf(id));
    found = new RowClasses(right.classes.map((_, id) => (isWhole(id) ? right.firstOf(id) : id)));
    const idsOf = (first: number): Iterable<number> => (isWhole(first) ? [first] : right.equalTo(first));
    const all: [number, number, number][] = [];
    for (let edge = 0; edge < between.length; edge++)
      for (const a of idsOf(between.lefts.items[edge]))
        for (const b of idsOf(between.rights.items[edge])) all.push([Math.min(a, b), Math.max(a, b), edge]);
    const sorted = new Edges();
    for (const [a, b, edge] of all.sort((x, y) => x[0] - y[0]))
      sorted.add(a, b, between.distances.items[edge], between.scores[edge]);
    yield* expandClasses({ edges: [sorted], right: found, ownScore: (id) => ownScores.get(id) as number }, 'classes');
  }
  return { edges: edges(), firstIds: () => found.firstIds() };
}
