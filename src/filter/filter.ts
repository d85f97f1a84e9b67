import { checkInteger } from '../checks.js';
import type { Segment } from '../indexer/segment.js';
import type { IntList } from '../int-list.js';
import { screenByEdits, screenByLetters } from './edit-filter.js';
import type { Query } from './query.js';
import { type PlanStep, Screen } from './screen.js';
import { screenBySets, screenMostShared } from './set-filter.js';
import { screenByTfidf } from './tfidf-filter.js';

/**
 * How many of its `length` + q − 1 padded grams a string keeps after k edits: length + q − 1 − k·q
 * (Sarawagi and Kirpal). When this is 0 or less, the grams rule nothing out.
 */
export function sarawagiKirpalThreshold(length: number, q: number, k: number): number {
  return checkInteger('length', length, 0) + checkInteger('q', q, 1) - 1 - checkInteger('k', k, 0) * q;
}

const screen = new Screen();

function begin(mask: Int32Array | undefined, steps: PlanStep[] | undefined): IntList {
  screen.survivors.rows.length = 0;
  screen.survivors.mask = mask;
  screen.steps = steps;
  return screen.survivors.rows;
}

/**
 * The rows of the segment, among those in `mask`, that may match: every match is among them. They ascend, and the
 * list is good until the next call. Needs the query to be bound to the segment.
 */
export function findSurvivors(segment: Segment, query: Query, mask?: Int32Array, steps?: PlanStep[]): IntList {
  const rows = begin(mask, steps);
  if (query.byEdits) screenByEdits(segment, query, screen);
  else if (query.metric === 'tfidf') screenByTfidf(segment, query, screen);
  else if (query.metric === 'jaro-winkler') screenByLetters(segment, query, screen);
  else screenBySets(segment, query, screen);
  return rows;
}

/** Opt-threshold on the query's distinct grams. When too few rows share any gram, they all come, and `enough` is false. */
export function findMostShared(segment: Segment, query: Query, wanted: number): { rows: IntList; enough: boolean } {
  const rows = begin(undefined, undefined);
  return { rows, enough: screenMostShared(segment, query, wanted, screen) };
}
