/** Chooses among a join's edges. */
import { UNSET } from '../filter/query.js';
import { levenshtein, pointDistance } from '../metrics/compare.js';
import { readText } from '../text/points.js';
import { EDGES_PER_BATCH, type EdgeStream, Edges } from './edges.js';
import type { JoinRules } from './options.js';
import type { Side } from './side.js';

/** The edge, among those of one left row, that a search for that row would put first. */
function bestOf(edges: Edges, left: Side, right: Side, rules: JoinRules): number {
  const { criteria, normalize } = rules;
  if (edges.length === 1) return 0;
  const text = left.textOf(edges.lefts.items[0]);
  const other = (edge: number): string => right.textOf(edges.rights.items[edge]);
  const composed = (raw: string): string => (normalize === 'none' ? raw : raw.normalize('NFC'));
  const keys: ((edge: number) => number)[] = [
    (edge) => (criteria.maxEdits === UNSET ? -edges.scores[edge] : edges.distances.items[edge]),
    (edge) => pointDistance(readText(text, rules), readText(other(edge), rules), true),
    (edge) => levenshtein(composed(text), composed(other(edge))),
  ];
  let tied = edges.scores.map((_, edge) => edge);
  for (const key of keys) {
    if (tied.length === 1) break;
    const values = tied.map(key);
    const least = values.reduce((a, b) => Math.min(a, b));
    tied = tied.filter((_, i) => values[i] === least);
  }
  return tied[0];
}

/** One edge for each left row, from its `best` edges. */
export async function* keepBest(stream: EdgeStream, left: Side, right: Side, rules: JoinRules): AsyncGenerator<Edges> {
  let rivals = new Edges();
  const decide = (kept: Edges): Edges => {
    if (rivals.length > 0) kept.addFrom(rivals, bestOf(rivals, left, right, rules));
    rivals = new Edges();
    return kept;
  };
  for await (const edges of stream) {
    const kept = new Edges();
    for (let edge = 0; edge < edges.length; edge++) {
      if (rivals.length > 0 && rivals.lefts.items[0] !== edges.lefts.items[edge]) decide(kept);
      rivals.addFrom(edges, edge);
    }
    yield kept;
  }
  yield decide(new Edges());
}

const NONE = -1;

/**
 * Takes pairs from the best score down, then by left id and right id, passing over those with a row already taken.
 * It has to see every `classes` edge before it can give any.
 *
 * @param firstIds Gives, once the stream has ended, the first id of each right row's class.
 */
export async function* keepOneToOne(
  stream: EdgeStream,
  leftCount: number,
  firstIds: () => Int32Array,
): AsyncGenerator<Edges> {
  const all = new Edges();
  for await (const edges of stream) for (let edge = 0; edge < edges.length; edge++) all.addFrom(edges, edge);
  const { scores } = all;
  const [lefts, classes] = [all.lefts.items, all.rights.items];

  // A class is used up from its lowest id, so a chain through its members and its first free one describe it.
  const firsts = firstIds();
  const free = new Int32Array(firsts.length).fill(NONE);
  const next = new Int32Array(firsts.length);
  for (let id = firsts.length - 1; id >= 0; id--) {
    next[id] = free[firsts[id]];
    free[firsts[id]] = id;
  }

  const order = new Int32Array(all.length).map((_, edge) => edge).sort((a, b) => scores[b] - scores[a] || a - b);
  const chosen = new Int32Array(leftCount).fill(NONE);
  const partners = new Int32Array(leftCount);
  for (let at = 0; at < order.length; ) {
    const [left, score] = [lefts[order[at]], scores[order[at]]];
    let best = NONE;
    for (; at < order.length && lefts[order[at]] === left && scores[order[at]] === score; at++) {
      const id = free[classes[order[at]]];
      if (id !== NONE && (best === NONE || id < free[classes[best]])) best = order[at];
    }
    if (best === NONE || chosen[left] !== NONE) continue;
    chosen[left] = best;
    partners[left] = free[classes[best]];
    free[classes[best]] = next[partners[left]];
  }

  for (let left = 0; left < leftCount; ) {
    const kept = new Edges();
    for (; left < leftCount && kept.length < EDGES_PER_BATCH; left++) {
      if (chosen[left] !== NONE)
        kept.add(left, partners[left], all.distances.items[chosen[left]], scores[chosen[left]]);
    }
    yield kept;
  }
}
