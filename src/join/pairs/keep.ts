/** Chooses among a join's edges. */
import { upTo } from '../../support/counting-sort.js';
import type { Preference } from '../core/edge-source.js';
import { EDGES_PER_BATCH, type EdgeStream, Edges } from '../core/edges.js';

/** Whether a reviewer has accepted a pair. It is then kept before any other. */
export type IsAccepted = (left: number, right: number) => boolean;

/** Each left row's best edge; or with a limit, its best so many, in their order and with ranks. `onTie` hears of each row at whose cut two were equal. */
export async function* keepBest(
  stream: EdgeStream,
  keys: Preference,
  limit?: number,
  onTie?: () => void,
  isAccepted?: IsAccepted,
): AsyncGenerator<Edges> {
  const most = limit ?? 1;
  const batch = (): Edges => Object.assign(new Edges(), { ranks: limit === undefined ? undefined : [] });
  let rivals = new Edges();
  let values: number[][] = [];
  const keyOf = (key: number, edge: number): number => {
    values[key][edge] ??= keys[key](rivals, edge);
    return values[key][edge];
  };
  const inFull = (a: number, b: number): number =>
    keys.reduce((difference, _, key) => difference || keyOf(key, a) - keyOf(key, b), 0) || a - b;
  const bestOf = (edges: number[], count: number): number[] => {
    let order = count <= 0 ? [] : edges.sort((a, b) => keyOf(0, a) - keyOf(0, b));
    if (order.length > count) order = order.filter((edge) => keyOf(0, edge) <= keyOf(0, order[count - 1]));
    if (order.length > count) onTie?.();
    order.sort(inFull);
    return order.length > count ? order.slice(0, count) : order;
  };
  const acceptedFirst = (all: number[], accepts: IsAccepted): number[] => {
    const [sure, others] = [true, false].map((own) =>
      all.filter((edge) => accepts(rivals.lefts.items[edge], rivals.rights.items[edge]) === own),
    );
    return [...bestOf(sure, most), ...bestOf(others, most - sure.length)].sort(inFull);
  };
  const decide = (kept: Edges): Edges => {
    values = keys.map((): number[] => []);
    const all = [...rivals.scores.keys()];
    const best = isAccepted ? acceptedFirst(all, isAccepted) : bestOf(all, most);
    best.forEach((edge, place) => {
      kept.addFrom(rivals, edge);
      kept.ranks?.push(place + 1);
    });
    rivals = new Edges();
    return kept;
  };
  for await (const edges of stream) {
    const kept = batch();
    for (let edge = 0; edge < edges.length; edge++) {
      if (rivals.length > 0 && rivals.lefts.items[0] !== edges.lefts.items[edge]) decide(kept);
      rivals.addFrom(edges, edge);
    }
    yield kept;
  }
  yield decide(batch());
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
  isAccepted?: IsAccepted,
): AsyncGenerator<Edges> {
  const all = new Edges();
  for await (const edges of stream) for (let edge = 0; edge < edges.length; edge++) all.addFrom(edges, edge);
  const [lefts, classes] = [all.lefts.items, all.rights.items];
  // No score is above 1.
  const scores = isAccepted
    ? all.scores.map((score, edge) => score + 2 * Number(isAccepted(lefts[edge], classes[edge])))
    : all.scores;

  // A class is used up from its lowest id, so a chain through its members and its first free one describe it.
  const firsts = firstIds();
  const free = new Int32Array(firsts.length).fill(NONE);
  const next = new Int32Array(firsts.length);
  for (let id = firsts.length - 1; id >= 0; id--) {
    next[id] = free[firsts[id]];
    free[firsts[id]] = id;
  }

  const order = upTo(all.length).sort((a, b) => scores[b] - scores[a] || a - b);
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
        kept.add(left, partners[left], all.distances.items[chosen[left]], all.scores[chosen[left]]);
    }
    yield kept;
  }
}
