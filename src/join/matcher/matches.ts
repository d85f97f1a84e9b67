/** The stored records that match one more, under the decisions. */
import type { Reason } from '../auto/reasons.js';
import { EQUAL } from '../auto/relation.js';
import type { GroupedRecords } from './grouped-records.js';
import { findNearest, type NearRow } from './nearest-rows.js';
import { checkRecord } from './stored-records.js';

/** However many are asked for, no more distinct rows than this are scored. */
const MOST_ROWS = 1000;

export interface FoundRecord {
  id: number;
  score: number;
  reasons: Reason[];
}

/**
 * The scorer takes a typo for a sign of a duplicate, and so may put a misspelt row a little above the right one. Here a match
 * scores at least as much as any that is farther, and better in no column.
 */
function inOrderOfLikeness(near: NearRow[], minScore: number): NearRow[] {
  const outdoes = (one: NearRow, other: NearRow): boolean =>
    one.cosine > other.cosine && one.relations.every((own, column) => own === EQUAL || own === other.relations[column]);
  return near.map((one) => {
    const outdone = one.score < minScore ? [] : near.filter((other) => outdoes(one, other));
    return { ...one, score: Math.max(one.score, ...outdone.map(({ score }) => score)) };
  });
}

/** The best first; among equal scores, the nearer and then the older. */
export function findMatches(grouped: GroupedRecords, given: unknown, limit: number, minScore: number): FoundRecord[] {
  const { stored, records, decisions } = grouped;
  const record = checkRecord('record', given);
  if (stored === undefined) return [];
  stored.checkColumns('The record', record);
  const own = records.idOf(records.keyOf(record));
  const labels = decisions.labelsOf(record, own);
  const [accepted, rejected] = [true, false].map((same) => new Set(decisions.idsDecidedWith(labels, same)));
  rejected.delete(own);
  const { near } = findNearest(stored, records, stored.probe(record), Math.min(limit + rejected.size, MOST_ROWS));
  // Under a given model, a pair's score depends on no other row.
  const found = (stored.recall ? near : inOrderOfLikeness(near, minScore)).flatMap(({ row, cosine, score, reasons }) =>
    score < minScore && accepted.size === 0
      ? []
      : stored.idsOf(row).map((id) => ({ id, cosine, score: accepted.delete(id) ? 1 : score, reasons })),
  );
  for (const id of accepted) found.push({ id, cosine: 0, score: 1, reasons: () => [] });
  return found
    .filter(({ id, score }) => score >= minScore && !rejected.has(id))
    .sort((a, b) => b.score - a.score || b.cosine - a.cosine || a.id - b.id)
    .slice(0, limit)
    .map(({ id, score, reasons }) => ({ id, score, reasons: reasons() }));
}
