/**
 * Which parts of a row to look it up by (after Li, Deng, Wang and Feng's Pass-Join). Cut it into k + c parts, and k edits
 * leave c of them whole. Take the first c that are whole: every other part before the last of those has an edit, which
 * leaves only a few places for them in the other text.
 *
 *   row     | mic | hael |  sm | ith |      k = 2, c = 2, and the key is parts 0 and 3
 *   probe   | mic |  eal |  sm | ith |      where part 3 is shifted by −1
 *
 * An insertion between two parts belongs to the first. Under `osa` a part's last character is left out of its key, so
 * that a swap across a cut spoils only the second.
 */
import { mixPoint, type PackedRows, type Points, slotOf } from './packed-rows.js';

/** Two stretches of a row, [from, to) each. Either may be empty. */
export interface Key {
  /** The numbers of its first and last part; −1 when it has none, and every row has the same key. */
  first: number;
  last: number;
  spans: [from: number, to: number, from: number, to: number];
  /** The chance that two rows have the same one, if their letters were unrelated. */
  chance: number;
}

/** The places for a key grow with the cube of the edits, so rows that may have more are left to the position plan. */
export const MAX_PART_EDITS = 10;
/** What a character tells, in nats, when there are too few rows to measure it. */
const USUAL_INFORMATION = 1.6;
const LEAST_INFORMATION = 0.02;
const SAMPLED_ROWS = 256;
const SAMPLE_BITS = 12;

export function hashOf(
  points: Points,
  seed: number,
  first: number,
  firstLength: number,
  second: number,
  secondLength: number,
): number {
  let hash = seed;
  for (let i = 0; i < firstLength; i++) hash = mixPoint(hash, points[first + i]);
  for (let i = 0; i < secondLength; i++) hash = mixPoint(hash, points[second + i]);
  return hash;
}

/** The chance that two of these rows have one key. Whole words recur far more often than their letters suggest, so it is measured. */
export function chanceOf({ points, starts }: PackedRows, from: number, to: number, { spans, chance }: Key): number {
  const count = Math.min(4 * SAMPLED_ROWS, (to - from) >> 3);
  if (chance === 1 || count < 2) return chance;
  const counts = new Map<number, number>();
  let pairs = 0;
  for (let i = 0; i < count; i++) {
    const start = starts[from + Math.floor((i * (to - from)) / count)];
    const hash = hashOf(points, 0, start + spans[0], spans[1] - spans[0], start + spans[2], spans[3] - spans[2]);
    const before = counts.get(hash) ?? 0;
    counts.set(hash, before + 1);
    pairs += before;
  }
  return Math.max(chance, (2 * pairs) / (count * (count - 1)));
}

/**
 * What each position of a group's rows tells, given the two before it, added up from the start. A start that all rows
 * share, as the addresses of one site do, tells nothing, and so becomes no part by itself.
 */
export function informationOf({ points, starts }: PackedRows, from: number, to: number, length: number): Float64Array {
  const sums = new Float64Array(length + 1);
  const counts = new Int32Array(to - from < SAMPLED_ROWS ? 0 : 1 << SAMPLE_BITS);
  const equalPairs = (first: number, end: number): number => {
    let pairs = 0;
    counts.fill(0);
    for (let i = 0; i < SAMPLED_ROWS; i++) {
      const start = starts[from + Math.floor((i * (to - from)) / SAMPLED_ROWS)];
      let hash = 1;
      for (let at = Math.max(0, first); at < end; at++) hash = mixPoint(hash, points[start + at]);
      pairs += counts[slotOf(hash, SAMPLE_BITS)]++;
    }
    return pairs;
  };
  // Some pairs meet in the table by chance, and a count near that says only that the characters tell much.
  const noise = SAMPLED_ROWS ** 2 / 2 / (1 << SAMPLE_BITS);
  for (let at = 0; at < length; at++) {
    const measured =
      counts.length === 0
        ? USUAL_INFORMATION
        : Math.log((equalPairs(at - 2, at) + 8 * noise) / (equalPairs(at - 2, at + 1) + 1));
    sums[at + 1] = sums[at] + Math.max(LEAST_INFORMATION, measured);
  }
  return sums;
}

/** The keys of `whole` parts, which is 0, 1 or 2, for up to `edits` edits. */
export function keysOf(information: Float64Array, edits: number, whole: number, swaps: boolean): Key[] {
  if (whole === 0) return [{ first: -1, last: -1, spans: [0, 0, 0, 0], chance: 1 }];
  const length = information.length - 1;
  const parts = edits + whole;
  const cuts = [0];
  for (let part = 1; part < parts; part++) {
    const wanted = (information[length] * part) / parts;
    let cut = cuts[part - 1] + 1;
    while (cut < length - (parts - part) && information[cut] + information[cut + 1] < 2 * wanted) cut++;
    cuts.push(cut);
  }
  const spanOf = (part: number): [number, number] => [
    cuts[part],
    part === parts - 1 ? length : cuts[part + 1] - Number(swaps),
  ];
  const keys: Key[] = [];
  for (let first = 0; first < parts; first++) {
    for (let last = first + whole - 1; last < (whole === 1 ? first + 1 : parts); last++) {
      const spans: Key['spans'] = [...spanOf(first), ...(whole === 1 ? ([0, 0] as [number, number]) : spanOf(last))];
      const told = information[spans[1]] - information[spans[0]] + information[spans[3]] - information[spans[2]];
      keys.push({ first, last, spans, chance: Math.exp(-told) });
    }
  }
  return keys;
}

/**
 * Where a key's two stretches may start in a probe of `probeLength` within `edits` of a row of `length`, as pairs. Each
 * run of other parts takes an edit for each of its parts, and as many as it shifts what follows.
 */
export function placesOf({ first, last, spans }: Key, length: number, probeLength: number, edits: number): number[] {
  if (first < 0) return [0, 0];
  const places: number[] = [];
  const lead = probeLength - length;
  const costOf = (parts: number, shift: number): number =>
    parts > 0 ? Math.max(parts, Math.abs(shift)) : shift === 0 ? 0 : Number.POSITIVE_INFINITY;
  const fits = (from: number, to: number, shift: number): boolean => from + shift >= 0 && to + shift <= probeLength;
  for (let one = -edits; one <= edits; one++) {
    for (let two = first === last ? one : -edits; two <= (first === last ? one : edits); two++) {
      const ends = Math.max(spans[1], spans[3]) === length;
      const cost =
        costOf(first, one) +
        costOf(last - first - 1, two - one) +
        (ends ? costOf(0, lead - two) : Math.abs(lead - two));
      if (cost > edits || !fits(spans[0], spans[1], one) || (first < last && !fits(spans[2], spans[3], two))) continue;
      places.push(spans[0] + one, spans[2] + two);
    }
  }
  return places;
}
