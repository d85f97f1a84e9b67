/** Lays decisions over a stream of pairs. */
import { contradiction, type Decisions } from '../core/decisions.js';
import { EDGES_PER_BATCH, type EdgeStream, Edges, NO_DISTANCE } from '../core/edges.js';
import type { Keep } from '../core/options.js';

/** Refuses a row with two partners where it may keep one. Returns the right keys that no other left row may have. */
function checkPartners({ accepted, left, right, lefts, rights }: Decisions, keep: Keep): Set<number> {
  const taken = new Map<number, number>();
  const tooMany = (row: string, a: string, b: string): Error =>
    contradiction(`${row} is accepted with both ${a} and ${b}, but keeps one partner`);
  const leftName = (key: number): string => left.nameOf(lefts.idsOf(key)[0]);
  const rightName = (key: number): string => right.nameOf(rights.idsOf(key)[0]);
  for (const [key, [partner, rival]] of keep === 'all' ? [] : accepted) {
    if (rival !== undefined) throw tooMany(leftName(key), rightName(partner), rightName(rival));
    const other = taken.get(partner);
    if (other !== undefined && rights.idsOf(partner).length === 1)
      throw tooMany(rightName(partner), leftName(other), leftName(key));
    if (keep === 'one-to-one') taken.set(partner, key);
  }
  return new Set(taken.keys());
}

/**
 * The pairs less the rejected ones, and with the accepted ones, which score 1 if the join did not find them. Where a row
 * keeps only one partner, an accepted one has no rivals. `idsOf` gives those rows of a right key that the stream may have.
 */
export async function* decidePairs(
  stream: EdgeStream,
  decisions: Decisions,
  keep: Keep,
  idsOf: (key: number) => Int32Array,
): AsyncGenerator<Edges> {
  const { accepted, lefts, rights } = decisions;
  const taken = checkPartners(decisions, keep);
  function* acceptedPairs(): Generator<[number, number], undefined> {
    for (const [left, key] of lefts.classes.entries()) {
      if (!accepted.has(key)) continue;
      const partners = Int32Array.from([...(accepted.get(key) ?? [])].flatMap((other) => [...idsOf(other)])).sort();
      for (const right of partners) if (lefts !== rights || left < right) yield [left, right];
    }
  }
  const pairs = acceptedPairs();
  let kept = new Edges();
  let due: [number, number] | undefined | null = null;
  /** Adds the accepted pairs that come before this one. Stops early with a full batch. */
  const addDue = (left: number, right: number): boolean => {
    if (due === null) due = pairs.next().value;
    for (; due !== undefined && (due[0] - left || due[1] - right) <= 0; due = pairs.next().value) {
      if (kept.length >= EDGES_PER_BATCH) return false;
      if (due[0] !== left || due[1] !== right) kept.add(due[0], due[1], NO_DISTANCE, 1);
    }
    return kept.length < EDGES_PER_BATCH;
  };
  const batch = (): Edges => {
    const full = kept;
    kept = new Edges();
    return full;
  };
  for await (const edges of stream) {
    for (let edge = 0; edge < edges.length; edge++) {
      const [left, right] = [edges.lefts.items[edge], edges.rights.items[edge]];
      while (!addDue(left, right)) yield batch();
      const rivalled = keep !== 'all' && (decisions.hasPartner(left) || taken.has(rights.classes[right]));
      if (decisions.accepts(left, right) || !(rivalled || decisions.rejects(left, right))) kept.addFrom(edges, edge);
    }
  }
  while (!addDue(Number.POSITIVE_INFINITY, 0)) yield batch();
  yield kept;
}
