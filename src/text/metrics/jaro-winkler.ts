/** The Jaro-Winkler similarity from one text to many, in time linear in their lengths. */
import { IntList } from '../../support/int-list.js';
import { SCORE_TOLERANCE } from './scores.js';

export const WINKLER_PREFIX = 4;
const PREFIX_SCALE = 0.1;
const BOOSTED_ABOVE = 0.7;
const DIRECT_POINTS = 256;
const NONE = -1;

/** The fewest matching characters that give texts of lengths `a` and `b` this score, if they start with `prefix` equal ones. */
export function matchesNeeded(minScore: number, a: number, b: number, prefix = WINKLER_PREFIX): number {
  const score = minScore - 2 * SCORE_TOLERANCE;
  if (score <= 0) return 0;
  if (a === 0 || b === 0) return a === b ? 0 : 1;
  const boost = PREFIX_SCALE * prefix;
  const jaro = Math.min(score, Math.max(BOOSTED_ABOVE - SCORE_TOLERANCE, (score - boost) / (1 - boost)));
  // Jaro is at most (m / a + m / b + 1) / 3.
  return Math.max(1, Math.ceil(((3 * jaro - 1) * a * b) / (a + b)));
}

export class JaroWinkler {
  /** After `score`: the positions of the text's matching characters. */
  readonly matched = new IntList();
  private pattern = new IntList();
  /** The first position of each character of the pattern, and for each position the next one with that character. */
  private readonly direct = new Int32Array(DIRECT_POINTS);
  private readonly others = new Map<number, number>();
  private readonly next = new IntList();
  /** By a character's first position, its first one that is still free. */
  private readonly free = new IntList();
  private readonly taken = new IntList();

  /** The pattern must stay as it is while texts are scored. */
  set(pattern: IntList): this {
    this.pattern = pattern;
    this.direct.fill(NONE);
    this.others.clear();
    const next = this.next.resize(pattern.length);
    for (let at = pattern.length - 1; at >= 0; at--) {
      const point = pattern.items[at];
      next[at] = this.firstOf(point);
      if (point < DIRECT_POINTS) this.direct[point] = at;
      else this.others.set(point, at);
    }
    return this;
  }

  score({ items: text, length: b }: IntList): number {
    const { items: pattern, length: a } = this.pattern;
    const { matched } = this;
    const next = this.next.items;
    const free = this.free.resize(a);
    const taken = this.taken.resize(a);
    for (let at = 0; at < a; at++) {
      free[at] = at;
      taken[at] = 0;
    }
    const reach = Math.max(0, (Math.max(a, b) >> 1) - 1);
    matched.length = 0;
    for (let j = 0; j < b; j++) {
      const first = this.firstOf(text[j]);
      if (first === NONE) continue;
      let at = free[first];
      while (at !== NONE && at < j - reach) at = next[at];
      if (at !== NONE && at <= j + reach) {
        taken[at] = 1;
        matched.push(j);
        at = next[at];
      }
      free[first] = at;
    }
    const m = matched.length;
    if (m === 0) return a + b === 0 ? 1 : 0;
    let misplaced = 0;
    for (let at = 0, i = 0; i < m; at++) if (taken[at] === 1 && pattern[at] !== text[matched.items[i++]]) misplaced++;
    const jaro = (m / a + m / b + (m - (misplaced >> 1)) / m) / 3;
    let prefix = 0;
    while (prefix < Math.min(WINKLER_PREFIX, a, b) && pattern[prefix] === text[prefix]) prefix++;
    return jaro > BOOSTED_ABOVE ? jaro + prefix * PREFIX_SCALE * (1 - jaro) : jaro;
  }

  private firstOf(point: number): number {
    return point < DIRECT_POINTS ? this.direct[point] : (this.others.get(point) ?? NONE);
  }
}
