/** The unit of work of a join: look a batch of texts up in one segment, without ranking. */
import { findByPrefix, findSurvivors } from '../filter/filter.js';
import { prefixOfRow, prefixOfText } from '../filter/prefix-filter.js';
import type { Criteria } from '../filter/query.js';
import type { IndexSettings } from '../indexer/draft.js';
import type { Prefixes } from '../indexer/gram-bitmaps.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../int-list.js';
import { HIT_FIELDS, MEASURE, ROW, scoreOf } from '../search/hits.js';
import { query } from '../search/lookup.js';
import { EVERY_ID, verify } from '../search/verify.js';
import { readPoints } from '../text/points.js';
import type { GramOrder } from '../text/rare-grams.js';
import { adoptWeights, type JoinWeights } from './join-weights.js';

/** The texts to look up, by id; or, in a self-join, the segment's own rows, which find only rows with a later id. */
export type Probes = { ids: Int32Array; texts: string[] } | { ids: Int32Array; rows: Int32Array };

/** What all of a join's probes have in common. */
export interface ProbeRules {
  criteria: Criteria;
  /** Under `tfidf`. */
  weights?: JoinWeights;
  /** These two are there when the segment indexes only rare grams. */
  order?: GramOrder;
  prefixes?: Prefixes;
}

/** The rows that probe i found are those from ends[i − 1] to ends[i]. */
export interface Found {
  ends: Int32Array;
  rows: Int32Array;
  measures: Int32Array;
  scores: Float64Array;
}

/** A batch stops early once it has found this many rows, so that a loose bound cannot fill the memory. */
const MAX_FOUND = 2 ** 16;

export function laterProbes(probes: Probes, done: number): Probes {
  const ids = probes.ids.slice(done);
  return 'rows' in probes ? { ids, rows: probes.rows.slice(done) } : { ids, texts: probes.texts.slice(done) };
}

/** Answers the first probes: all of them, unless they find very many rows. */
export function probe(
  segment: Segment,
  settings: IndexSettings,
  { criteria, weights, order, prefixes }: ProbeRules,
  probes: Probes,
): Found {
  const [ends, rows, measures] = [new IntList(), new IntList(), new IntList()];
  const scores: number[] = [];
  if (weights !== undefined) adoptWeights(segment, weights.other, weights.norms);
  for (let i = 0; i < probes.ids.length && rows.length < MAX_FOUND; i++, ends.push(rows.length)) {
    if ('texts' in probes) readPoints(probes.texts[i], settings.normalize, query.points);
    else segment.rows.readPoints(probes.rows[i], segment.rows.groupOf(probes.rows[i]), query.points);
    const afterId = 'texts' in probes ? EVERY_ID : probes.ids[i];
    let survivors: IntList | undefined;
    if (order !== undefined && prefixes !== undefined) {
      const prefix =
        'texts' in probes ? prefixOfText(segment, query.points, order) : prefixOfRow(segment, probes.rows[i], prefixes);
      survivors = findByPrefix(segment, prefix, order);
      // Verifying a long text takes a while to set up, and most find only themselves or earlier rows.
      if (survivors.view().every((row) => segment.lastIdOf(row) <= afterId)) continue;
    }
    query.prepare(settings.q, criteria).bind(segment);
    const { items, length } = verify(segment, query, survivors ?? findSurvivors(segment, query), afterId, false);
    for (let at = 0; at < length; at += HIT_FIELDS) {
      const row = items[at + ROW];
      if (segment.lastIdOf(row) <= afterId) continue;
      rows.push(row);
      measures.push(items[at + MEASURE]);
      scores.push(scoreOf(segment, query, items, at, segment.rows.groupOf(row)));
    }
  }
  return { ends: ends.copy(), rows: rows.copy(), measures: measures.copy(), scores: Float64Array.from(scores) };
}
