/**
 * A random sample of pairs for a person to check. Pairs are put in bands by score, and each band is sampled by itself, the
 * doubtful ones more thickly. Each pair carries a ticket, which is all that `precision.ts` needs to weigh its answer.
 */
import { mixHash } from '../auto/cell-text.js';
import { LEAST_DOUBTFUL } from '../auto/model.js';
import type { Outcome } from './outcome.js';
import { ticketOf } from './precision.js';
import type { ScoredPair } from './truth.js';

export interface AuditPair extends ScoredPair {
  /** Whether the two were taken for one thing. */
  isMatch: boolean;
  /** Says how it was drawn. `estimatePrecision` reads it. */
  ticket: string;
}

export const MAX_AUDIT = 10_000;
/** The rest of the sample is of pairs that were left apart. */
const SHARE_OF_MATCHES = 0.75;
/** Where there are more matches, so many of them, evenly spread, show the bands' sizes and are drawn from. */
const MOST_LISTED = 200_000;

interface Band {
  least: number;
  /** How thickly it is sampled: about the deviation of an answer there, as Neyman's rule has it. */
  rate: number;
}

/** A match that was never compared is in a group by way of other rows, and as doubtful as any. */
const MATCHES: Band[] = [
  { least: 0.99, rate: 0.25 },
  { least: 0.9, rate: 0.35 },
  { least: -1, rate: 0.5 },
];
/** About the chance of a missed match in each. */
const MISSES: Band[] = [
  { least: 0.1, rate: 0.25 },
  { least: LEAST_DOUBTFUL, rate: 0.02 },
  { least: -1, rate: 0.0005 },
];

function inBands(pairs: ScoredPair[], bands: Band[]): ScoredPair[][] {
  const lists = bands.map((): ScoredPair[] => []);
  for (const pair of pairs) lists[bands.findIndex(({ least }) => (pair.score ?? 0) >= least)].push(pair);
  return lists;
}

/** One at a time, to the band that is furthest below its share. So each gets one before any gets two. */
function allot(lists: ScoredPair[][], bands: Band[], count: number): number[] {
  const sizes = lists.map(() => 0);
  const need = (band: number): number =>
    sizes[band] < lists[band].length ? (lists[band].length * bands[band].rate) / (sizes[band] + 1e-9) : 0;
  for (let left = count; left > 0; left--) {
    const neediest = sizes.reduce((best, _, band) => (need(band) > need(best) ? band : best), 0);
    sizes[neediest] += Number(need(neediest) > 0);
  }
  return sizes;
}

/** Moves a random choice of so many to the front, and returns those. */
function shuffled<Item>(items: Item[], count: number, random: () => number): Item[] {
  for (let at = 0; at < count; at++) {
    const other = at + Math.floor(random() * (items.length - at));
    [items[at], items[other]] = [items[other], items[at]];
  }
  return items.slice(0, count);
}

/** Each left row's nearest other that it was not matched with. */
function nearMisses({ judgement, has, groups }: Outcome): ScoredPair[] {
  const misses = new Map<string, ScoredPair>();
  for (let id = 0; id < judgement.leftCount; id++) {
    const near =
      (groups === undefined || judgement.firstOf(id) === id) &&
      judgement.neighboursOf(id).find((other) => !has(id, other.id));
    if (!near) continue;
    const [left, right] = groups && near.id < id ? [near.id, id] : [id, near.id];
    misses.set(`${left} ${right}`, { left, right, score: near.score });
  }
  return [...misses.values()];
}

/** Gives a way to draw `size` pairs, or all if there are fewer. They are in random order, so the first few are a sample too. */
export function auditor(outcome: Outcome): (size: number, seed?: number) => AuditPair[] {
  const { judgement, count, pairAt } = outcome;
  const listed = Math.min(count, MOST_LISTED);
  const matches = Array.from({ length: listed }, (_, at): ScoredPair => {
    const [left, right] = pairAt(Math.floor((at * count) / listed));
    return { left, right, score: judgement.scoreOf(left, right) ?? null };
  });
  const misses = nearMisses(outcome);
  const [above, below] = [inBands(matches, MATCHES), inBands(misses, MISSES)];
  return (size, seed = Math.floor(Math.random() * 2 ** 31)) => {
    let drawn = 0;
    const random = (): number => (mixHash(mixHash(mixHash(mixHash(1, seed), drawn++), seed), 1) >>> 0) / 2 ** 32;
    const ofMatches = Math.min(listed, Math.max(Math.ceil(SHARE_OF_MATCHES * size), size - misses.length));
    const sizes = [...allot(above, MATCHES, ofMatches), ...allot(below, MISSES, size - ofMatches)];
    const pairs = [...above, ...below].flatMap((list, band) => {
      const isMatch = band < above.length;
      const bandSize = isMatch ? Math.round((list.length * count) / listed) : 0;
      return shuffled([...list], sizes[band], random).map((pair, place) => ({
        ...pair,
        isMatch,
        ticket: ticketOf({ seed, band, place, bandSize, matchCount: count }),
      }));
    });
    return shuffled(pairs, pairs.length, random);
  };
}
