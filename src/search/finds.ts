/** What `scan` is asked and what it gives, and the choice among finds that overlap. */
import type { Criteria } from '../filter/query.js';
import { checkBoolean, checkChoice, checkOptions, invalid } from '../support/checks.js';
import { EDIT_METRICS, type EditMetric } from '../text/metrics/names.js';
import { checkCriteria, type SearchOptions } from './options.js';
import type { Match } from './ranking.js';

/**
 * Options of `scan`. Without a bound, a name of up to 4 characters must be equal, one of up to 11 may have one edit, and
 * a longer one two.
 */
export interface ScanOptions extends Pick<SearchOptions, 'maxEdits' | 'minScore' | 'exactNumbers'> {
  /** Default `levenshtein`. */
  metric?: EditMetric;
  /** Whether to give all finds, and not only the best of those that overlap. Default false. */
  overlaps?: boolean;
}

/** A row that occurs in a text, as `text.slice(start, end)`. */
export interface Find extends Match {
  start: number;
  end: number;
  distance: number;
}

export interface WeighedFind extends Find {
  /** The characters of its name, less its edits. */
  cover: number;
  weight: number;
}

export type ScanRequest = Criteria & { overlaps: boolean };

export function checkScanOptions(options: ScanOptions): ScanRequest {
  checkOptions(options, ['maxEdits', 'minScore', 'metric', 'exactNumbers', 'overlaps']);
  checkChoice('metric', options.metric, EDIT_METRICS);
  if (options.minScore === 0) throw invalid('minScore', 0, 'above 0, or every span would match');
  return { ...checkCriteria(options), overlaps: checkBoolean('overlaps', options.overlaps ?? false) };
}

export function toFind({ cover: _cover, weight: _weight, ...find }: WeighedFind): Find {
  return find;
}

/** Needs finds in order, and keeps that. The better of two that overlap wins. */
export function withoutOverlaps<One extends WeighedFind>(finds: One[]): One[] {
  const kept: One[] = [];
  for (let from = 0, to = 0; from < finds.length; from = to) {
    const { start } = finds[from];
    let end = start + 1;
    for (; to < finds.length && finds[to].start < end; to++) end = Math.max(end, finds[to].end);
    const chain = finds.slice(from, to);
    if (chain.length > 1) {
      const taken = new Uint8Array(end - start);
      const winners = chain
        .sort((a, b) => b.cover - a.cover || a.start - b.start || a.distance - b.distance || b.weight - a.weight)
        .filter((one) => {
          const units = taken.subarray(one.start - start, one.end - start);
          return !units.includes(1) && units.fill(1);
        });
      for (const one of winners.sort((a, b) => a.start - b.start)) kept.push(one);
    } else kept.push(chain[0]);
  }
  return kept;
}
