/**
 * Turns hits into matches, in order. Ties go to the less loose pairing of words, fewer unpaired words, then fewer `osa` edits, then higher weight, then
 * the text closer to the query before normalization, then the lower id. The costly keys are worked out only for rows
 * that tie on the ones before, and strings are made only for those and for the rows returned.
 */
import type { Query } from '../filter/query.js';
import type { Selection } from '../filter/selection.js';
import { type Collection, hasBit } from '../indexer/collection.js';
import type { Segment } from '../indexer/segment.js';
import { AS_NORMALIZED } from '../kernels/codes.js';
import type { IntList } from '../support/int-list.js';
import { keepShape, UNUSED } from '../support/keep-shape.js';
import { pointDistance } from '../text/metrics/banded.js';
import { pointsOf, readPoints } from '../text/points.js';
import { HIT_FIELDS, LOOSENESS, MEASURE, OSA, ROW, scoreOf, UNKNOWN, UNPAIRED } from '../verify/hits.js';

/** A row that a search found. */
export interface Match {
  /** The row's position in the input, from 0. */
  id: number;
  /** The row as it was given, or the first of its names. */
  text: string;
  /** For a row with several names, the one that matched. */
  alias?: string;
  /** From 0 to 1. For edit metrics, 1 − distance / length. */
  score: number;
  /** The number of edits. Set metrics have none. */
  distance?: number;
}

/** What comes first: the fewest edits, the best score or the most shared grams. */
export type Order = 'edits' | 'score' | 'shared';

/** Turns a match of one entry into a match of its row. */
export function withAlias<Found extends Match>(collection: Collection, match: Found): Found {
  const id = collection.aliases.rowOf(match.id);
  const [first, next] = [id, id + 1].map((row) => collection.aliases.firstOf(row));
  if (next === first + 1) return { ...match, id };
  return { ...match, id, text: collection.find(first)?.text, alias: match.text };
}

class RankedHit {
  measure = 0;
  score = 0.5;
  /** Lower is better. */
  rank = 0.5;
  looseness = 0;
  unpaired = 0;
  osa = UNKNOWN;
  closeness = UNKNOWN;
  private original: string | undefined = undefined;

  constructor(
    readonly segment: Segment,
    readonly entry: number,
    readonly row: number,
    readonly group: number,
    readonly id: number,
    readonly weight: number,
  ) {}

  get text(): string {
    this.original ??= this.segment.originalOf(this.entry, this.row, this.group);
    return this.original;
  }
}

/** Up to this many hits are sorted by insertion. */
const SHORT_LIST = 12;

export class Ranking {
  private readonly ranked: RankedHit[] = [];
  /** Once more than `limit` have come: the last that is still in. */
  private cutoff: RankedHit | undefined = undefined;
  private composed: IntList | undefined = undefined;
  /** Whether a hit's measure is its distance from the query as it was typed, if the row too is as it was normalized. */
  private asTyped = false;
  /** In an index with aliases: by row, its best name so far. */
  private readonly best: Map<number, RankedHit> | undefined;

  /** `query` must stay set to `text` until the matches have been taken. */
  constructor(
    private readonly collection: Collection,
    private readonly query: Query,
    private readonly text: string,
    private readonly order: Order,
    private readonly limit: number,
    private readonly selection?: Selection,
  ) {
    this.best = collection.aliases?.count > 0 ? new Map() : undefined;
  }

  /** How many ids have come, or some number that is at least the limit. */
  get count(): number {
    return this.best?.size ?? this.ranked.length;
  }

  /** The score of the last that is in, or 0 while there is room. */
  lastScore(): number {
    return this.count < this.limit ? 0 : (this.sorted().at(-1)?.score ?? 2);
  }

  /** Hits that measure more than `most` are passed over. */
  add(segment: Segment, { items, length }: IntList, most = Number.POSITIVE_INFINITY): void {
    const { firstEntries } = segment.sections;
    const { removed } = this.collection;
    const { firstRows } = segment.rows;
    for (let at = 0, group = 0; at < length; at += HIT_FIELDS) {
      const row = items[at + ROW];
      const measure = items[at + MEASURE];
      if (measure > most) continue;
      if (row >= firstRows[group + 1] || row < firstRows[group]) group = segment.rows.groupOf(row);
      const score = scoreOf(segment, this.query, items, at, group);
      const rank = this.order === 'edits' ? measure : -(this.order === 'score' ? score : measure);
      const looseness = this.query.byWords ? items[at + LOOSENESS] : 0;
      const { cutoff } = this;
      if (cutoff && (rank - cutoff.rank || looseness - cutoff.looseness || items[at + UNPAIRED] - cutoff.unpaired) > 0)
        continue;
      for (let entry = firstEntries[row]; entry < firstEntries[row + 1]; entry++) {
        const id = segment.idOf(entry);
        if (hasBit(removed, id) || (this.selection !== undefined && !hasBit(this.selection.ids, id))) continue;
        const hit = new RankedHit(segment, entry, row, group, id, segment.weightOf(entry));
        hit.measure = measure;
        hit.score = score;
        hit.rank = rank;
        hit.looseness = looseness;
        hit.unpaired = items[at + UNPAIRED];
        hit.osa = items[at + OSA];
        if (this.best === undefined) this.offer(hit);
        else this.offerName(this.best, hit);
      }
    }
  }

  private offer(hit: RankedHit): void {
    if (this.cutoff !== undefined && this.compare(hit, this.cutoff) > 0) return;
    if (this.ranked.push(hit) > 2 * this.limit) this.cutoff = this.sorted().at(-1);
  }

  private offerName(best: Map<number, RankedHit>, name: RankedHit): void {
    const row = this.collection.aliases.rowOf(name.id);
    const other = best.get(row);
    if (other === undefined || (name.rank - other.rank || other.score - name.score || this.compare(name, other)) < 0)
      best.set(row, name);
  }

  private sorted(): RankedHit[] {
    const ranked = this.best === undefined ? this.ranked : [...this.best.values()];
    this.sort(ranked, 0, ranked.length);
    if (ranked.length > this.limit) ranked.length = this.limit;
    return ranked;
  }

  /** A merge sort. The built-in sort cannot inline the comparison, which is most of a search with hundreds of matches. */
  private sort(hits: RankedHit[], from: number, to: number): void {
    if (to - from > SHORT_LIST) {
      let next = (from + to) >> 1;
      this.sort(hits, from, next);
      this.sort(hits, next, to);
      for (const hit of hits.slice(from, next)) {
        while (next < to && this.compare(hits[next], hit) < 0) hits[from++] = hits[next++];
        hits[from++] = hit;
      }
      return;
    }
    for (let i = from + 1; i < to; i++) {
      const hit = hits[i];
      let at = i;
      for (; at > from && this.compare(hit, hits[at - 1]) < 0; at--) hits[at] = hits[at - 1];
      hits[at] = hit;
    }
  }

  matches(): Match[] {
    const matches: Match[] = this.query.byEdits
      ? this.sorted().map(({ id, text, score, measure }) => ({ id, text, score, distance: measure }))
      : this.sorted().map(({ id, text, score }) => ({ id, text, score }));
    return this.best === undefined ? matches : matches.map((match) => withAlias(this.collection, match));
  }

  /** The distances or shared grams of the matches, in their order. */
  measures(): number[] {
    return this.sorted().map((hit) => hit.measure);
  }

  private compare(a: RankedHit, b: RankedHit): number {
    return (
      a.rank - b.rank ||
      a.looseness - b.looseness ||
      a.unpaired - b.unpaired ||
      this.osaOf(a) - this.osaOf(b) ||
      b.weight - a.weight ||
      this.compareCloseness(a, b) ||
      a.id - b.id
    );
  }

  private osaOf(hit: RankedHit): number {
    if (hit.osa === UNKNOWN) {
      const points = hit.segment.rows.readPoints(hit.row, hit.group, this.query.rowPoints);
      hit.osa = this.query.byWords
        ? this.query.wordPairs.measure(this.query, points, hit.measure, true)
        : pointDistance(this.query.points, points, true);
    }
    return hit.osa;
  }

  private compareCloseness(a: RankedHit, b: RankedHit): number {
    const known = this.closenessOf(b);
    // A type-ahead can tie thousands of rows, and most lose on their length alone.
    const least = a.segment.rows.lengths[a.group] - (this.composed as IntList).length;
    if (a.closeness === UNKNOWN && (least - known || a.id - b.id) > 0 && a.segment.isPlain(a.entry)) return 1;
    return this.closenessOf(a) - known;
  }

  private closenessOf(hit: RankedHit): number {
    if (hit.closeness === UNKNOWN) {
      // A decomposed accent is the same text as a composed one, except where nothing is normalized.
      const compose = this.collection.settings.normalize !== 'none';
      if (this.composed === undefined) {
        const typed = pointsOf(compose ? this.text.normalize('NFC') : this.text, 'none');
        const { metric, match, points } = this.query;
        const isExact = this.order !== 'shared' && metric === 'levenshtein' && match === 'whole';
        this.asTyped = isExact && pointDistance(typed, points, false) === 0;
        this.composed = typed;
      }
      hit.closeness = hit.measure;
      if (this.asTyped && hit.segment.spellingOf(hit.entry) === AS_NORMALIZED) return hit.closeness;
      const points = this.query.rowPoints;
      if (hit.segment.isPlain(hit.entry)) {
        const units = hit.segment.plainUnitsOf(hit.entry, hit.row, hit.group);
        for (let at = 0, items = points.resize(units.length); at < units.length; at++) items[at] = units[at];
      } else {
        readPoints(compose ? hit.text.normalize('NFC') : hit.text, 'none', points);
      }
      hit.closeness = pointDistance(this.composed, points, false);
    }
    return hit.closeness;
  }
}

// A whole-number weight here would give a shape that V8 replaces at the first fractional one.
keepShape(new RankedHit(UNUSED, 0, 0, 0, 0, 0.5));
keepShape(new Ranking(UNUSED, UNUSED, '', 'edits', 0));
