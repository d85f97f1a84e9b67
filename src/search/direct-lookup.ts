import { type Criteria, UNSET } from '../filter/query.js';
import type { Selection } from '../filter/selection.js';
import { boundsOf, EVERY_LENGTH, MOST_THIRD_EDITS } from '../filter/third-plan.js';
import { hasSharedCode, MOST_RARE } from '../indexer/alphabet.js';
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
  MATCH_IS_SWAP,
  MATCH_LENGTH,
  MATCH_RANK,
  MATCHES,
  MERGES,
  MOST_MATCHES,
  NARROW_TEXTS,
  NEEDS_CODES,
  QUERY,
  RESULT,
  SWAPS,
  TEXTS,
  TYPED,
} from '../kernels/lookup-layout.js';
import type { Scratch } from '../kernels/resident.js';
import { IntList } from '../support/int-list.js';
import { pointDistance } from '../text/metrics/banded.js';
import { defaultEdits, editScore, editsWithin, longestMatch } from '../text/metrics/scores.js';
import { readText } from '../text/points.js';
import type { Match } from './ranking.js';

/** In the time of a search by grams, the kernels screen so many entries, and one more for every 2^GRAM_ROW_BITS rows. */
const GRAM_SEARCH = 16_000;
const GRAM_ROW_BITS = 4;
/** A query with fewer characters than this for each unit of q has too few grams for such a plan. */
const FEWEST_GRAMS = 4;
const ANY_BUDGET = 2 ** 29;
/** Places in the scratch space, in words and in units. */
const [FIRST_MATCH, IS_NARROW, FIRST_UNIT] = [MATCHES >> 2, RESULT >> 2, TEXTS >> 1];

const [points, rowPoints] = [new IntList(), new IntList()];

/** The kernels' `bounds` for a query of this length; or GIVES_WAY, if it may have more than two edits. */
function boundsFor({ maxEdits, minScore }: Criteria, length: number): number {
  const edits =
    minScore === UNSET
      ? maxEdits === UNSET
        ? defaultEdits(length)
        : maxEdits
      : editsWithin(minScore, longestMatch(UNSET, minScore, length));
  return edits > MOST_THIRD_EDITS ? GIVES_WAY : boundsOf(minScore === UNSET ? edits : UNSET, minScore, length);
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
  const bounds = criteria.maxEdits >= 0 ? EVERY_LENGTH * criteria.maxEdits : boundsFor(criteria, length);
  const budget = length < FEWEST_GRAMS * segment.q ? ANY_BUDGET : GRAM_SEARCH + (segment.rows.count >> GRAM_ROW_BITS);
  return bounds === GIVES_WAY
    ? bounds
    : scratch.run.lookUp(scratch.address, typed, length, bounds, flags, limit, budget);
}

/** Characters that share a code can make a match look closer than it is, or make two edits look like one swap. */
function isSettled({ settings }: Collection, { ints }: Scratch, matches: Match[], flags: number): boolean {
  return matches.every(({ text, distance }, number) => {
    const isOneSwap = ints[FIRST_MATCH + MATCH_FIELDS * number + MATCH_IS_SWAP] === 1;
    const row = readText(text, settings, rowPoints);
    return pointDistance(points, row, isOneSwap || (flags & SWAPS) !== 0) === (isOneSwap ? 1 : distance);
  });
}

/** Leaves the matches' keys in the scratch space. Undefined if the kernels give way. */
function ask(
  collection: Collection,
  segment: Segment,
  scratch: Scratch,
  text: string,
  criteria: Criteria,
  flags: number,
  limit: number,
): Match[] | undefined {
  if (scratch.buffer !== undefined) scratch.buffer.ucs2Write(text, TYPED);
  else for (let at = 0; at < text.length; at++) scratch.units[(TYPED >> 1) + at] = text.charCodeAt(at);
  const rules = collection.asciiRules;
  const { length } = text;
  const count =
    rules === undefined ? NEEDS_CODES : call(segment, scratch, length, length, criteria, flags | rules, limit);
  return count === NEEDS_CODES
    ? askByCodes(collection, segment, scratch, text, criteria, flags, limit)
    : matchesIn(scratch, count);
}

/** Normalizes the query here, for the kernels to go on with. */
function askByCodes(
  collection: Collection,
  segment: Segment,
  scratch: Scratch,
  text: string,
  criteria: Criteria,
  flags: number,
  limit: number,
): Match[] | undefined {
  const { alphabet, codes, rarePoints } = segment.rows.text;
  if (rarePoints.length > MOST_RARE * codes.length) return undefined;
  const { items, length } = readText(text, collection.settings, points);
  if (length > LONGEST_QUERY) return undefined;
  for (let at = 0; at < length; at++) scratch.bytes[QUERY + at] = alphabet.codeOf(items[at]);
  const isExact = rarePoints.length === 0 || !hasSharedCode(scratch.bytes, QUERY, QUERY + length);
  const matches = matchesIn(scratch, call(segment, scratch, text.length, length, criteria, flags | CODED, limit));
  return matches === undefined || isExact || isSettled(collection, scratch, matches, flags) ? matches : undefined;
}

/** Making one string and slicing it takes a fraction of the time of making each. */
function matchesIn({ ints, units, buffer }: Scratch, count: number): Match[] | undefined {
  if (count === GIVES_WAY) return undefined;
  const matches = new Array<Match>(count);
  if (count === 0) return matches;
  const size = ints[FIRST_MATCH + MATCH_FIELDS * (count - 1) + MATCH_END];
  const texts =
    buffer !== undefined && ints[IS_NARROW] === 1
      ? buffer.latin1Slice(NARROW_TEXTS, NARROW_TEXTS + size)
      : String.fromCharCode.apply(null, units.subarray(FIRST_UNIT, FIRST_UNIT + size) as unknown as number[]);
  for (let number = 0, at = FIRST_MATCH, start = 0; number < count; number++, at += MATCH_FIELDS) {
    const distance = ints[at + MATCH_DISTANCE];
    const text = texts.substring(start, ints[at + MATCH_END]);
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
  const at = FIRST_MATCH + MATCH_FIELDS * number;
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
    const matches = scratch && ask(collection, segment, scratch, text, criteria, flags | MERGES, limit);
    if (scratch === undefined || matches === undefined) return undefined;
    for (let number = 0; number < matches.length; number++) all.push(keyed(segment, scratch, matches[number], number));
    if (matches.length > 0) sources++;
  }
  return (sources > 1 ? all.sort(compare) : all).map(({ match }) => match);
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
  const scratch = segments.length === 1 ? segments[0].enter() : undefined;
  let matches =
    scratch === undefined
      ? merged(collection, text, criteria, flags, most)
      : ask(collection, segments[0], scratch, text, criteria, flags, most);
  if (matches === undefined) return undefined;
  if (collection.removedCount > 0 || selection !== undefined) matches = visible(matches, collection, selection);
  if (matches.length > limit) matches.length = limit;
  return matches;
}

function visible(matches: Match[], { removed }: Collection, selection: Selection | undefined): Match[] {
  return matches.filter(({ id }) => !hasBit(removed, id) && (selection === undefined || hasBit(selection.ids, id)));
}
