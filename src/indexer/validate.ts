/**
 * Checks that a loaded segment's offsets and counts fit together, so that no bytes, even with a right checksum, can
 * crash or hang a query. The bitmaps' words need no check: cursors stay within their range whatever they read.
 */

import { UPPER_CASE } from '../kernels/codes.js';
import { MAX_OWN_POINTS } from './alphabet.js';
import { CARDINALITY, END, NO_SKIPS, SKIPS, START } from './gram-bitmaps.js';
import { LETTER_CLASSES, planeWords } from './letters.js';
import { corrupt } from './parts.js';
import type { Segment } from './segment.js';

const LAST_POINT = 0x10ffff;

/** Whether every `step`th value from `from` on lies in [low, high]. */
function within(values: Int32Array, low: number, high: number, from = 0, step = 1): boolean {
  for (let i = from; i < values.length; i += step) if (values[i] < low || values[i] > high) return false;
  return true;
}

/** Whether there are `count` + 1 values that go from 0 to `end`, each at least `gap` above the one before. */
export function partitions(values: Int32Array, count: number, end: number, gap: number): boolean {
  return values.length === count + 1 && values[0] === 0 && values[count] === end && ascends(values, gap);
}

function ascends(values: Int32Array, gap: number): boolean {
  for (let i = 1; i < values.length; i++) if (values[i] - values[i - 1] < gap) return false;
  return true;
}

function rowsFit({ sections, rows }: Segment): boolean {
  const { lengths, firstRows, codes, ownPoints, rarePoints, rarePositions } = sections;
  return (
    partitions(firstRows, lengths.length, sections.signatures.length, 1) &&
    ascends(lengths, 1) &&
    within(lengths, 0, codes.length) &&
    rows.firstCodes[lengths.length] === codes.length &&
    ownPoints.length <= MAX_OWN_POINTS &&
    within(ownPoints, 0, LAST_POINT) &&
    rarePoints.length === rarePositions.length &&
    within(rarePoints, 0, LAST_POINT)
  );
}

function entriesFit({ sections, rows, entryCount }: Segment, idCount: number): boolean {
  const { entries, weights } = sections;
  return (
    partitions(sections.firstEntries, rows.count, entryCount, 1) &&
    within(entries, 0, idCount - 1, 0, 2) &&
    within(entries, UPPER_CASE, sections.originals.length - 1, 1, 2) &&
    (weights.length === 0 || weights.length === entryCount) &&
    weights.every(Number.isFinite)
  );
}

function lettersFit({ stored: sections, rows }: Segment): boolean {
  const { letterClasses, planeCardinalities } = sections;
  return (
    letterClasses.length === 256 &&
    letterClasses.every((letter) => letter < LETTER_CLASSES) &&
    partitions(sections.firstPlanes, LETTER_CLASSES, planeCardinalities.length, 0) &&
    within(planeCardinalities, 0, rows.count) &&
    sections.planes.length === planeCardinalities.length * planeWords(rows.count)
  );
}

function gramsFit({ stored: sections, rows, grams }: Segment): boolean {
  const { gramSlots, gramRecords, zones, skips, words } = sections;
  const { q, stride } = grams;
  for (let slot = 0; slot < gramSlots.length; slot++) {
    if (gramSlots[slot] !== 0 && (gramSlots[slot] - 1) % stride !== 0) return false;
  }
  return (
    (gramSlots.length & (gramSlots.length - 1)) === 0 &&
    gramSlots.includes(0) &&
    within(gramSlots, 0, gramRecords.length) &&
    gramRecords.length % stride === 0 &&
    within(gramRecords, 0, rows.count, q + CARDINALITY, stride) &&
    within(gramRecords, 0, words.length, q + START, stride) &&
    within(gramRecords, 0, words.length, q + END, stride) &&
    within(gramRecords, NO_SKIPS, Math.max(NO_SKIPS, skips.length - 2 * zones.length), q + SKIPS, stride) &&
    within(skips, 0, Math.max(words.length, planeWords(rows.count))) &&
    zones[0] === 0 &&
    ascends(zones, 1) &&
    sections.gramCounts.length === rows.count &&
    sections.fewestGrams.length === rows.lengths.length
  );
}

export function validateSegment(segment: Segment, idCount: number): void {
  if (!rowsFit(segment)) throw corrupt('its rows do not fit their text');
  if (!entriesFit(segment, idCount)) throw corrupt('its ids do not fit its rows');
  if (!lettersFit(segment)) throw corrupt('its letter bitmaps do not fit its rows');
  const { thirdStarts, thirdWords } = segment.sections;
  if (!partitions(thirdStarts, segment.rows.count, thirdWords.length, 0))
    throw corrupt('its lists of thirds are out of order');
  if (!segment.hasGrams || !gramsFit(segment)) throw corrupt('its table of grams does not fit its bitmaps');
}
