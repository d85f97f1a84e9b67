/** Screens a segment that indexes only each row's rare grams. */
import type { Prefixes } from '../indexer/gram-bitmaps.js';
import type { Segment } from '../indexer/segment.js';
import { IntList, lowerBound } from '../int-list.js';
import { pad } from '../text/grams.js';
import { type GramOrder, selectRareGrams } from '../text/rare-grams.js';
import type { Screen } from './screen.js';

/** A text's rare grams, as records of the segment's table, and how many distinct grams the whole text has. */
export interface Prefix {
  records: Int32Array;
  size: number;
}

const padded = new IntList();
const grams = new IntList();
const found = new IntList();

/** Good until the next call. */
export function prefixOfText(segment: Segment, points: IntList, order: GramOrder): Prefix {
  const { q } = segment.grams;
  const count = pad(points, q, padded);
  const size = selectRareGrams(padded.items, count, q, order, grams);
  segment.grams.findAll(grams.items, 0, q, grams.length / q, found.resize(grams.length / q));
  return { records: found.view(), size };
}

export function prefixOfRow(segment: Segment, row: number, { starts, records }: Prefixes): Prefix {
  return { records: records.subarray(starts[row], starts[row + 1]), size: segment.sections.gramCounts[row] };
}

export function screenByPrefix(segment: Segment, { records, size }: Prefix, order: GramOrder, screen: Screen): void {
  const { lengths, fewestGrams } = segment.sections;
  const needed = Math.ceil(order.sharedPart * size);
  const fromGroup = lowerBound(lengths, needed - segment.grams.q + 1);
  const toGroup = fewestGrams.findLastIndex((fewest) => order.sharedPart * fewest <= size) + 1;
  if (fromGroup >= toGroup) return;
  screen.select(segment, fromGroup, toGroup);
  segment.prefetchGrams(records);
  for (let i = 0; i < records.length; i++) screen.addGram(segment, records[i]);
  // A text of very few grams shares fewer than T with its matches.
  screen.run(segment, 'grams', Math.min(order.threshold, needed), 'hybrid');
}
