/** Lays decisions over a stream of pairs. */
import { contradiction, type Decisions } from '../core/decisions.js';
import { EDGES_PER_BATCH, type EdgeStream, Edges, NO_DISTANCE } from '../core/edges.js';
import type { Keep } from '../core/options.js';

/** Refuses a row with two partners where it may keep one. Under `one-to-one`, equal rows may each have their own. */
function checkPartners(decisions: Decisions, keep: Keep): void {
  const check = (side: 0 | 1, key: number, partners: number[]): void => {
    const [[rows, table], [others, otherTable]] = ([side, 1 - side] as const).map((own) =>
      own === 0 ? ([decisions.lefts, decisions.left] as const) : ([decisions.rights, decisions.right] as const),
    );
    const ids = rows.idsOf(key);
    if ((keep === 'one-to-one' && ids.length > 1) || decisions.shareKey(side === 0 ? 1 : 0, partners)) return;
    const [a, b] = partners.map((partner) => otherTable.nameOf(others.idsOf(partner)[0]));
    throw contradiction(`${table.nameOf(ids[0])} is accepted with both ${a} and ${b}, but keeps one partner`);
  };
  const takers = new Map<number, number[]>();
  for (const [key, partners] of keep === 'all' ? [] : decisions.accepted) {
    check(0, key, [...partners]);
    for (const partner of keep === 'one-to-one' ? partners : [])
      takers.set(partner, [...(takers.get(partner) ?? []), key]);
  }
  for (const [key, partners] of takers) check(1, key, partners);
}

/**
 * The pairs less the rejected ones, and with the accepted ones, which score 1 if the join did not find them. Where a left row
 * keeps only one partner, an accepted one has no rivals. `idsOf` gives those rows of a right key that the stream may have.
 */
export async function* decidePairs(
  stream: EdgeStream,
  decisions: Decisions,
  keep: Keep,
  idsOf: (key: number) => Int32Array,
): AsyncGenerator<Edges> {
  const { accepted, lefts, rights } = decisions;
  checkPartners(decisions, keep);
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
      const rivalled = keep !== 'all' && decisions.hasPartner(left);
      if (decisions.accepts(left, right) || !(rivalled || decisions.rejects(left, right))) kept.addFrom(edges, edge);
    }
  }
  while (!addDue(Number.POSITIVE_INFINITY, 0)) yield batch();
  yield kept;
}
