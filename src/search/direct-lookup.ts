/**
 * A whole-row search within two edits, as one call into the kernels for each segment. They normalize the query, screen
 * the lists of thirds, verify, rank and spell the matches. What they cannot do goes through the pipeline in `lookup.ts`.
 */
import { GRAM_PLAN_ROW, LISTED_ROW } from '../filter/costs.js';
import { type Criteria, UNSET } from '../filter/query.js';
import type { Selection } from '../filter/selection.js';
import { boundsOf, MOST_THIRD_EDITS } from '../filter/third-plan.js';
import { hasSharedCode } from '../indexer/alphabet.js';
import { asciiRulesOf } from '../indexer/coded-texts.js';
import { type Collection, hasBit } from '../indexer/collection.js';
import type { Segment } from '../indexer/segment.js';
import {
  BY_SCORE,
  CODED,
  COMPOSES,
  GIVES_WAY,
  LONGEST_QUERY,
  MATCH_CLOSENESS,
  MATCH_DISTANCE,
  MATCH_END,
  MATCH_ENTRY,
  MATCH_FIELDS,
  MATCH_ID,
  MATCH_LENGTH,
  MATCH_RANK,
  MATCHES,
  MERGES,
  MOST_MATCHES,
  NEEDS_CODES,
  QUERY,
  SWAPS,
  TEXTS,
  TYPED,
} from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import { IntList, lowerBound } from '../support/int-list.js';
import { defaultEdits, editScore, editsWithin, longestMatch } from '../text/metrics/scores.js';
import { readText } from '../text/points.js';
import type { Match } from './ranking.js';

/** What a plan by grams takes in any case, in nanoseconds, with all the pipeline. */
const GRAM_SEARCH = 16_000;
/** A query with fewer characters than this for each unit of q has too few grams for such a plan. */
const FEWEST_GRAMS = 4;
const ANY_BUDGET = 2 ** 30;

const points = new IntList();

/** The most edits for a query of this length, or UNSET under a minimum score. More than two if the kernels cannot take it. */
function editsFor({ maxEdits, minScore }: Criteria, length: number): number {
  if (minScore === UNSET) return maxEdits === UNSET ? defaultEdits(length) : maxEdits;
  return editsWithin(minScore, longestMatch(UNSET, minScore, length)) > MOST_THIRD_EDITS ? MOST_THIRD_EDITS + 1 : UNSET;
}

function call(
  segment: Segment,
  scratch: Scratch,
  typed: number,
  length: number,
  criteria: Criteria,
  flags: number,
  limit: number,
): number {
  const edits = editsFor(criteria, length);
  if (edits > MOST_THIRD_EDITS) return GIVES_WAY;
  const { lengths, firstCodes, count } = segment.rows;
  const group = lowerBound(lengths, length - MOST_THIRD_EDITS);
  const bounds = boundsOf(edits, criteria.minScore, length);
  const budget = length < FEWEST_GRAMS * segment.q ? ANY_BUDGET : (GRAM_SEARCH + GRAM_PLAN_ROW * count) / LISTED_ROW;
  return scratch.run.lookUp(scratch.address, typed, length, group, firstCodes[group], bounds, flags, limit, budget | 0);
}

/** Normalizes the query here. Returns its length, or GIVES_WAY if its codes do not settle a distance. */
function writeNormalized(collection: Collection, { rows }: Segment, { bytes }: Scratch, text: string): number {
  const { items, length } = readText(text, collection.settings, points);
  if (length > LONGEST_QUERY) return GIVES_WAY;
  for (let at = 0; at < length; at++) bytes[QUERY + at] = rows.text.alphabet.codeOf(items[at]);
  return rows.text.rarePoints.length > 0 && hasSharedCode(bytes, QUERY, QUERY + length) ? GIVES_WAY : length;
}

/** The number of matches that the kernels have left in the scratch space, or GIVES_WAY. */
function ask(
  collection: Collection,
  segment: Segment,
  scratch: Scratch,
  text: string,
  criteria: Criteria,
  flags: number,
  limit: number,
): number {
  const { units } = scratch;
  for (let at = 0; at < text.length; at++) units[TYPED / 2 + at] = text.charCodeAt(at);
  const rules = asciiRulesOf(collection.settings);
  const count =
    rules === undefined
      ? NEEDS_CODES
      : call(segment, scratch, text.length, text.length, criteria, flags | rules, limit);
  if (count !== NEEDS_CODES) return count;
  const length = writeNormalized(collection, segment, scratch, text);
  return length === GIVES_WAY ? length : call(segment, scratch, text.length, length, criteria, flags | CODED, limit);
}

/** Making one string and slicing it takes a fraction of the time of making each. */
function matchesIn({ ints, units }: Scratch, count: number): Match[] {
  const matches = new Array<Match>(count);
  if (count === 0) return matches;
  const size = ints[MATCHES / 4 + MATCH_FIELDS * (count - 1) + MATCH_END];
  const texts = String.fromCharCode.apply(null, units.subarray(TEXTS / 2, TEXTS / 2 + size) as unknown as number[]);
  for (let number = 0, at = MATCHES / 4, start = 0; number < count; number++, at += MATCH_FIELDS) {
    const distance = ints[at + MATCH_DISTANCE];
    const text = texts.slice(start, ints[at + MATCH_END]);
    matches[number] = { id: ints[at + MATCH_ID], text, score: editScore(distance, ints[at + MATCH_LENGTH]), distance };
    start += text.length;
  }
  return matches;
}

interface Keyed {
  match: Match;
  rank: number;
  weight: number;
  closeness: number;
}

function keyed(segment: Segment, { ints }: Scratch, match: Match, number: number): Keyed {
  const at = MATCHES / 4 + MATCH_FIELDS * number;
  const weight = segment.weightOf(ints[at + MATCH_ENTRY]);
  return { match, rank: ints[at + MATCH_RANK], weight, closeness: ints[at + MATCH_CLOSENESS] };
}

function compare(a: Keyed, b: Keyed): number {
  return a.rank - b.rank || b.weight - a.weight || a.closeness - b.closeness || a.match.id - b.match.id;
}

function merged(
  collection: Collection,
  text: string,
  criteria: Criteria,
  flags: number,
  limit: number,
): Match[] | undefined {
  const all: Keyed[] = [];
  let sources = 0;
  for (const segment of collection.segments()) {
    const scratch = segment.enter();
    const count =
      scratch === undefined ? GIVES_WAY : ask(collection, segment, scratch, text, criteria, flags | MERGES, limit);
    if (scratch === undefined || count === GIVES_WAY) return undefined;
    const matches = matchesIn(scratch, count);
    for (let number = 0; number < count; number++) all.push(keyed(segment, scratch, matches[number], number));
    if (count > 0) sources++;
  }
  return (sources > 1 ? all.sort(compare) : all).map(({ match }) => match);
}

function alone(
  collection: Collection,
  segment: Segment,
  text: string,
  criteria: Criteria,
  flags: number,
  limit: number,
): Match[] | undefined {
  const scratch = segment.enter();
  if (scratch === undefined) return undefined;
  const count = ask(collection, segment, scratch, text, criteria, flags, limit);
  return count === GIVES_WAY ? undefined : matchesIn(scratch, count);
}

function isDirect({ metric, match, maxEdits, algorithm, filter, exactNumbers, forced }: Criteria): boolean {
  return (
    maxEdits <= MOST_THIRD_EDITS &&
    match === 'whole' &&
    (metric === 'levenshtein' || metric === 'osa') &&
    algorithm === 'hybrid' &&
    filter === 'planned' &&
    !exactNumbers &&
    forced === undefined
  );
}

/** The matches; or undefined, if this search is for the pipeline. */
export function lookUpDirectly(
  collection: Collection,
  text: string,
  criteria: Criteria,
  limit: number,
  selection: Selection | undefined,
): Match[] | undefined {
  if (!isDirect(criteria) || text.length > LONGEST_QUERY || collection.aliases.count > 0) return undefined;
  const segments = collection.segments();
  const flags =
    (criteria.metric === 'osa' ? SWAPS : 0) |
    (criteria.minScore === UNSET ? 0 : BY_SCORE) |
    (collection.settings.normalize === 'none' ? 0 : COMPOSES);
  const most = Math.min(MOST_MATCHES, selection === undefined ? limit + collection.removedCount : MOST_MATCHES);
  let matches =
    segments.length === 1
      ? alone(collection, segments[0], text, criteria, flags, most)
      : merged(collection, text, criteria, flags, most);
  if (matches === undefined) return undefined;
  if (collection.removedCount > 0 || selection !== undefined) matches = visible(matches, collection, selection);
  if (matches.length > limit) matches.length = limit;
  return matches;
}

function visible(matches: Match[], { removed }: Collection, selection: Selection | undefined): Match[] {
  return matches.filter(({ id }) => !hasBit(removed, id) && (selection === undefined || hasBit(selection.ids, id)));
}
