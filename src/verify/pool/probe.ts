/** The unit of work of a join: look a batch of texts up in one segment, without ranking. */
import type { Criteria } from '../../filter/query.js';
import type { IndexSettings } from '../../indexer/draft.js';
import type { Segment } from '../../indexer/segment.js';
import { IntList } from '../../support/int-list.js';
import { HIT_FIELDS, MEASURE, ROW, scoreOf } from '../hits.js';
import { EVERY_ID, searcherFor } from '../searcher.js';
import { adoptWeights, type JoinWeights } from './join-weights.js';

/** Texts to look up, by id. In a self-join they find only rows with a later id. */
export interface Probes {
  ids: Int32Array;
  texts: string[];
  self: boolean;
}

/** What all of a join's probes have in common. */
export interface ProbeRules {
  criteria: Criteria;
  /** Under `tfidf`. */
  weights?: JoinWeights;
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

/** Answers the first probes: all of them, unless they find very many rows. */
export function probe(
  segment: Segment,
  settings: IndexSettings,
  { criteria, weights }: ProbeRules,
  probes: Probes,
): Found {
  const [ends, rows, measures] = [new IntList(), new IntList(), new IntList()];
  const scores: number[] = [];
  if (weights !== undefined) adoptWeights(segment, weights.other, weights.norms);
  for (let i = 0; i < probes.ids.length && rows.length < MAX_FOUND; i++, ends.push(rows.length)) {
    const afterId = probes.self ? probes.ids[i] : EVERY_ID;
    const searcher = searcherFor(probes.texts[i]);
    const { query, filter } = searcher;
    query.set(probes.texts[i], settings, criteria).bind(segment);
    const { items, length } = searcher.verify(segment, filter.candidates(segment, query), afterId, false);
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
