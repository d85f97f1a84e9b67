/**
 * The filter changes the time, never the answer. Where it could lose a match, and what prevents that:
 *
 *   the query repeats a gram         it is one input per position, since a bitmap says only "at least once"
 *   the index lacks a gram           it is an empty input, and still counts in N
 *   T <= 0                           every row of the lengths is a candidate
 *   a swap destroys q + 1 grams      under `osa`, chosen grams are one further apart
 *   a prefix or a substring          has no padding at its end and no longest row, so neither is used
 *   repeats shrink a row's gram set  each length keeps its fewest distinct grams
 */
import type { Segment } from '../indexer/segment.js';
import { checkInteger } from '../support/checks.js';
import type { IntList } from '../support/int-list.js';
import { EditPlans, screenByEdits, screenByLetters } from './edit-filter.js';
import { screenByPrefixes } from './prefix-plan.js';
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

/** Finds the rows of a segment that may match a query which is bound to it. A list of rows is good until the next call. */
export class Filter {
  readonly plans = new EditPlans();
  private readonly screen = new Screen();

  /** Every match among the rows in `mask` is among these, which ascend. */
  candidates(segment: Segment, query: Query, mask?: Int32Array, steps?: PlanStep[]): IntList {
    const { screen, plans } = this;
    const rows = screen.begin(mask, steps);
    if (query.byEdits) screenByEdits(segment, query, screen, plans);
    else if (query.metric === 'jaro-winkler') screenByLetters(segment, query, screen, plans);
    else if (!screenByPrefixes(segment, query, screen))
      (query.metric === 'tfidf' ? screenByTfidf : screenBySets)(segment, query, screen);
    return rows;
  }

  /** Opt-threshold on the query's distinct grams. When too few rows share any gram, they all come, and `enough` is false. */
  mostShared(segment: Segment, query: Query, wanted: number): { rows: IntList; enough: boolean } {
    const rows = this.screen.begin(undefined, undefined);
    return { rows, enough: screenMostShared(segment, query, wanted, this.screen) };
  }
}
