/** Finds an index's rows in running text. A span goes from the start of a word to the end of one, and is compared as a whole row. */
import {
  ENDS,
  editsOfName,
  FIRST,
  GOES_ON,
  hashOn,
  LAST,
  MIDDLE,
  type PartTable,
  partTableOf,
} from '../filter/part-table.js';
import { type Criteria, UNSET } from '../filter/query.js';
import { type Collection, hasBit } from '../indexer/collection.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { banded, Span } from '../text/metrics/banded.js';
import { editScore, reaches } from '../text/metrics/scores.js';
import { numbersAgree, numbersOf } from '../text/numbers.js';
import { undo } from '../text/origins.js';
import { applyChanges, changesIn } from '../text/replace.js';
import { RunningText } from '../text/running-text.js';
import type { WeighedFind } from './finds.js';
import { withAlias } from './ranking.js';

class Scan {
  private readonly table: PartTable;
  private readonly name = new Span();
  private readonly span = new Span();

  constructor(
    private readonly collection: Collection,
    private readonly segment: Segment,
    private readonly text: RunningText,
    private readonly criteria: Criteria,
    private readonly finds: WeighedFind[],
  ) {
    this.table = partTableOf(segment, criteria);
  }

  run(): void {
    const { mostParts, uncut } = this.table;
    const { starts, ends, points } = this.text;
    for (let word = 0; word < starts.length; word++) {
      const start = starts.items[word];
      this.walk(FIRST, start, word);
      if (mostParts > 1) this.walk(LAST, ends.items[word] - 1, word);
      const next = word + 1 < starts.length ? starts.items[word + 1] : points.length;
      for (let at = start; mostParts > 2 && at < next; at++) this.walk(MIDDLE, at, word);
      for (let i = 0; i < uncut.length; i++) this.tryRow(uncut[i], FIRST, start, word);
    }
  }

  /** Tries the rows that have a part which starts at `from`, or for a last part, ends there. */
  private walk(place: number, from: number, word: number): void {
    const { marks, markShift, buckets, bucketShift, parts } = this.table;
    const { items, length } = this.text.points;
    for (
      let at = from, hash = place, mark = GOES_ON;
      mark & GOES_ON && at >= 0 && at < length;
      at += place === LAST ? -1 : 1
    ) {
      hash = hashOn(hash, items[at]);
      mark = marks[(hash >>> markShift) >>> 4] >>> (2 * (hash >>> markShift));
      for (let part = mark & ENDS ? buckets[hash >>> bucketShift] : 0; part > 0; part = parts.items[part + 3])
        if (parts.items[part] === hash)
          this.tryRow(parts.items[part + 1], place, Math.min(from, at) - parts.items[part + 2], word);
    }
  }

  /** Compares a row with the spans that start within its edits of `origin`. `word` is where its part was met. */
  private tryRow(row: number, place: number, origin: number, word: number): void {
    const { table, text, name } = this;
    const [starts, ends] = [text.starts.items, text.ends.items];
    const length = table.starts[row + 1] - table.starts[row];
    const edits = editsOfName(this.criteria, length);
    const slack = place === FIRST ? 0 : edits;
    for (let first = word; first >= 0 && starts[first] >= origin - slack; first--) {
      const start = starts[first];
      if (start > origin + slack) continue;
      const stop = place === LAST ? word + 1 : text.ends.length;
      for (let last = word; last < stop && ends[last] - start <= length + edits; last++) {
        if (ends[last] - start < length - edits) continue;
        name.set(table.points, table.starts[row], length);
        const distance = this.measure(name, this.span.set(text.points.items, start, ends[last] - start), edits);
        if (distance <= edits) this.record(row, first, last, distance);
      }
    }
  }

  /** Most comparisons end with what the two have in common at either end. */
  private measure(a: Span, b: Span, edits: number): number {
    const shorter = Math.min(a.length, b.length);
    let same = 0;
    while (same < shorter && a.points[a.from + same] === b.points[b.from + same]) same++;
    for (
      let back = 1;
      same < shorter && a.points[a.from + a.length - back] === b.points[b.from + b.length - back];
      back++
    )
      same++;
    const between = Math.max(a.length, b.length) - same;
    if (between < 2 || (edits < 2 && between > 2)) return between;
    return banded.measure(a, b, edits, this.criteria.metric === 'osa', 'whole');
  }

  private record(row: number, first: number, last: number, distance: number): void {
    const { collection, segment, criteria, text, name, span } = this;
    const score = editScore(distance, Math.max(name.length, span.length));
    const numbersIn = ({ points, from, length }: Span): string[] =>
      numbersOf(IntList.of(points.subarray(from, from + length)));
    if (
      !reaches(score, criteria.minScore) ||
      (criteria.exactNumbers && !numbersAgree(numbersIn(name), numbersIn(span), true))
    )
      return;
    const { firstEntries } = segment.sections;
    for (let entry = firstEntries[row]; entry < firstEntries[row + 1]; entry++) {
      const id = segment.idOf(entry);
      if (hasBit(collection.removed, id)) continue;
      this.finds.push({
        id,
        text: segment.originalOf(entry, row, segment.rows.groupOf(row)),
        start: text.sourceStarts.items[first],
        end: text.sourceEnds.items[last],
        score,
        distance,
        cover: name.length - distance,
        weight: segment.weightOf(entry),
      });
    }
  }
}

/** All finds, by start, end and id. A row has at most one for each span. */
export function scanText(collection: Collection, original: string, criteria: Criteria): WeighedFind[] {
  const { settings, aliases } = collection;
  const changes = settings.replace ? changesIn(original, settings.replace) : [];
  const text = new RunningText(applyChanges(original, changes), settings);
  if (changes.length > 0) {
    undo(text.sourceStarts, changes, 'start');
    undo(text.sourceEnds, changes, 'end');
  }
  const finds: WeighedFind[] = [];
  for (const segment of collection.segments()) new Scan(collection, segment, text, criteria, finds).run();
  const order = (a: WeighedFind, b: WeighedFind): number =>
    a.start - b.start || a.end - b.end || aliases.rowOf(a.id) - aliases.rowOf(b.id);
  const distinct = finds
    .sort(
      (a, b) =>
        order(a, b) ||
        (criteria.minScore === UNSET ? a.distance - b.distance : 0) ||
        b.score - a.score ||
        a.distance - b.distance ||
        a.id - b.id,
    )
    .filter((find, at) => at === 0 || order(finds[at - 1], find) !== 0);
  return aliases.count === 0 ? distinct : distinct.map((find) => withAlias(collection, find));
}
