/**
 * Screens a whole-row search within two edits, after Li, Deng, Wang and Feng's Pass-Join. A row's first third starts the
 * query, or its last third ends it. Or else both have an edit, and its middle third is whole and at most one place off.
 *
 *   row     | mich | ael s | mith |
 *   query   | mic  | ael s | myth |
 *
 * Within one edit, any two thirds are enough, and the two with the shortest lists are read. A swap across a cut spoils the
 * thirds on both sides of it, so the outer one is also looked up with that swap undone.
 */
import { withoutLowest } from '../bitmaps/ewah/words.js';
import type { Segment } from '../indexer/segment.js';
import { bucketOf, cutOf, hashCodes, ROW_BITS, SEEDS, tagOf } from '../indexer/thirds.js';
import { IntList } from '../support/int-list.js';
import { keepAlive, WORDS_PER_CACHE_LINE } from '../support/prefetch.js';
import { textOf } from '../text/points.js';
import { comparisonCost, LIST_CALL, LISTED_ROW } from './costs.js';
import type { Query } from './query.js';
import type { Screen } from './screen.js';

export const MOST_THIRD_EDITS = 2;
/** For each of five lengths, three middle thirds and two of each outer one. */
const MAX_LISTS = 35;
/** Past this many words of one list, the processor has noticed the stream and fetches ahead by itself. */
const PREFETCHED_WORDS = 128;
/** Longer lists are sampled for the rows that would pass. With few different letters, as in numbers, nearly all do. */
const MOST_UNSAMPLED_ROWS = 1024;
const SAMPLED_ROWS = 48;

/** A list's part: an outer third, or the middle one for when the first or the last has the edit. */
const FIRST = 0;
const AFTER_FIRST = 1;
const BEFORE_LAST = 2;
const LAST = 3;
/** As bits, the sets of parts that cannot miss a row within one edit. */
const ENOUGH_FOR_ONE = [
  (1 << FIRST) | (1 << LAST),
  (1 << FIRST) | (1 << AFTER_FIRST),
  (1 << BEFORE_LAST) | (1 << LAST),
];

export class ThirdPlan {
  private count = 0;
  /** Per list. */
  private readonly groups = new Int32Array(MAX_LISTS);
  private readonly parts = new Int32Array(MAX_LISTS);
  private readonly buckets = new Int32Array(MAX_LISTS);
  private readonly tags = new Int32Array(MAX_LISTS);
  private readonly starts = new Int32Array(MAX_LISTS);
  private readonly sizes = new Int32Array(MAX_LISTS);
  /** For `explain`: where in the query each list's third starts. */
  private readonly places = new Int32Array(MAX_LISTS);
  private readonly passed = new IntList();
  private readonly partSizes = new Int32Array(LAST + 1);

  /** Finds the lists and returns the expected cost. Needs at most MOST_THIRD_EDITS edits. */
  plan(segment: Segment, query: Query, fromGroup: number, toGroup: number): number {
    const { thirdStarts } = segment.sections;
    const { buckets, starts, sizes, groups } = this;
    this.count = 0;
    for (let group = fromGroup; group < toGroup; group++) this.addGroup(segment, query, group);
    const { count } = this;
    // This loop has no branch, so that its cache misses overlap.
    for (let i = 0; i < count; i++) {
      starts[i] = thirdStarts[buckets[i]];
      sizes[i] = thirdStarts[buckets[i] + 1] - starts[i];
    }
    let words = 0;
    for (let from = 0, to = 0; from < count; from = to) {
      while (to < count && groups[to] === groups[from]) to++;
      if (query.editsAllowed(segment.rows.lengths[groups[from]]) < 2) this.keepShortest(from, to);
      for (let i = from; i < to; i++) words += sizes[i];
    }
    const rows = words >> 1;
    const passing =
      rows > MOST_UNSAMPLED_ROWS ? this.estimatePassing(segment, query, Math.ceil(rows / SAMPLED_ROWS)) : 0;
    return count * LIST_CALL + rows * LISTED_ROW + passing * comparisonCost(query.length, MOST_THIRD_EDITS);
  }

  private estimatePassing(segment: Segment, query: Query, step: number): number {
    const { passed } = this;
    passed.length = 0;
    for (let list = 0; list < this.count; list++)
      if (this.sizes[list] >= 2 * step) this.read(segment, query, list, step, passed);
    return passed.length * step;
  }

  private addGroup(segment: Segment, query: Query, group: number): void {
    const { codes, length } = query;
    const rowLength = segment.rows.lengths[group];
    const edits = query.editsAllowed(rowLength);
    const lead = length - rowLength;
    if (Math.abs(lead) > edits) return;
    const middle = cutOf(rowLength, 1);
    const last = cutOf(rowLength, 2);
    const swaps = query.swaps && Math.abs(lead) < edits;
    if (middle <= length) this.add(segment, group, FIRST, 0, hashCodes(SEEDS[0], codes, 0, middle));
    if (swaps && middle > 0 && middle < length)
      this.add(
        segment,
        group,
        FIRST,
        0,
        hashCodes(hashCodes(SEEDS[0], codes, 0, middle - 1), codes, middle, middle + 1),
      );
    const end = last + lead;
    if (end >= 0) this.add(segment, group, LAST, end, hashCodes(SEEDS[2], codes, end, length));
    if (swaps && end > 0 && end < length)
      this.add(segment, group, LAST, end, hashCodes(hashCodes(SEEDS[2], codes, end - 1, end), codes, end + 1, length));
    if (edits === 2) {
      for (let shift = Math.max(-1, lead - 1); shift <= Math.min(1, lead + 1); shift++)
        this.addMiddle(segment, query, group, AFTER_FIRST, middle + shift, last + shift);
    } else {
      this.addMiddle(segment, query, group, AFTER_FIRST, middle + lead, last + lead);
      this.addMiddle(segment, query, group, BEFORE_LAST, middle, last);
    }
  }

  private addMiddle(segment: Segment, query: Query, group: number, part: number, from: number, to: number): void {
    if (from >= 0 && to <= query.length)
      this.add(segment, group, part, from, hashCodes(SEEDS[1], query.codes, from, to));
  }

  private add({ rows: { firstRows } }: Segment, group: number, part: number, place: number, hash: number): void {
    const list = this.count++;
    this.groups[list] = group;
    this.parts[list] = part;
    this.places[list] = place;
    this.buckets[list] = firstRows[group] + bucketOf(hash, firstRows[group + 1] - firstRows[group]);
    this.tags[list] = tagOf(hash);
  }

  /** Empties those of one group's lists that a search within one edit can do without. */
  private keepShortest(from: number, to: number): void {
    const { partSizes, parts, sizes } = this;
    for (let part = FIRST; part <= LAST; part++) partSizes[part] = 0;
    for (let i = from; i < to; i++) partSizes[parts[i]] += sizes[i];
    const outer = partSizes[FIRST] + partSizes[LAST];
    const early = partSizes[FIRST] + partSizes[AFTER_FIRST];
    const late = partSizes[BEFORE_LAST] + partSizes[LAST];
    const kept = ENOUGH_FOR_ONE[outer <= Math.min(early, late) ? 0 : early <= late ? 1 : 2];
    for (let i = from; i < to; i++) sizes[i] &= -((kept >> parts[i]) & 1);
  }

  run(segment: Segment, query: Query, fromGroup: number, toGroup: number, screen: Screen): void {
    const { passed } = this;
    // The hybrid unites so few rows by sorting them. An algorithm that the caller names gets them as bitmaps.
    const named = query.algorithm !== 'hybrid';
    const started = screen.startLists(segment, fromGroup, toGroup);
    if (named) screen.select(segment, fromGroup, toGroup);
    this.prefetch(segment.sections.thirdWords);
    for (let list = 0; list < this.count; list++) {
      if (this.sizes[list] === 0) continue;
      passed.length = 0;
      this.read(segment, query, list, 1, named ? passed : screen.candidates.rows);
      if (named) screen.addList(passed);
    }
    query.signaturesTested = true;
    const step = named ? screen.run(segment, 'thirds', 1, query.algorithm) : screen.endLists(segment, started);
    if (step !== undefined) step.inputs = this.describe(segment, query);
  }

  private prefetch(words: Int32Array): void {
    const { starts, sizes } = this;
    let read = 0;
    for (let list = 0; list < this.count; list++) {
      const stop = starts[list] + Math.min(sizes[list], PREFETCHED_WORDS);
      for (let at = starts[list]; at < stop; at += WORDS_PER_CACHE_LINE) read ^= words[at];
    }
    keepAlive(read);
  }

  /** Adds those of every `step`th row of a list that pass the test of `verify/signature-check.ts`. */
  private read(segment: Segment, query: Query, list: number, step: number, rows: IntList): void {
    const words = segment.sections.thirdWords;
    const { signature } = query;
    const length = segment.rows.lengths[this.groups[list]];
    const edits = query.editsAllowed(length);
    const mostMissing = edits - Math.max(0, length - query.length);
    const mostExtra = edits - Math.max(0, query.length - length);
    const tag = this.tags[list];
    for (let at = this.starts[list], stop = at + this.sizes[list]; at < stop; at += 2 * step) {
      const own = words[at + 1];
      if (withoutLowest(signature & ~own, mostMissing) | withoutLowest(own & ~signature, mostExtra)) continue;
      if ((words[at] ^ tag) >>> ROW_BITS === 0) rows.push(words[at] ^ tag);
    }
  }

  private describe(segment: Segment, query: Query): string[] {
    const points = query.points.view();
    const shown = Array.from(this.parts.subarray(0, this.count), (part, list) => {
      const [length, place] = [segment.rows.lengths[this.groups[list]], this.places[list]];
      if (this.sizes[list] === 0) return [];
      if (part === FIRST) return `^${textOf(points.subarray(0, cutOf(length, 1)))}`;
      if (part === LAST) return `${textOf(points.subarray(place))}$`;
      return textOf(points.subarray(place, place + cutOf(length, 2) - cutOf(length, 1)));
    });
    return shown.flat();
  }
}
