/** The filter for edit metrics: narrows the lengths, then takes the cheapest of thirds, grams, letters and a plain scan. */
import type { Segment } from '../indexer/segment.js';
import { stepVocabulary } from '../indexer/vocabulary.js';
import { lowerBound } from '../support/int-list.js';
import { ANY_DISTANCE, longestMatch } from '../text/metrics/scores.js';
import {
  BUILDING,
  CANDIDATE,
  comparisonCost,
  GRAM_INPUT,
  GRAM_LOOKUP,
  GRAM_PLAN_ROW,
  SCANNED_CHARACTER,
  THRESHOLD_CALL,
} from './costs.js';
import { GramPlan } from './gram-plan.js';
import { LetterPlan, MAX_LETTERS } from './letter-plan.js';
import type { Query } from './query.js';
import type { PlanStep, Screen } from './screen.js';
import { MOST_THIRD_EDITS, ThirdPlan } from './third-plan.js';
import { WordPlan } from './word-plan.js';

/** Bitmaps are built once the searches that lacked them have taken this share of the time that building does. */
const WASTE_BEFORE_BUILDING = 0.5;

/** Comparing this share of the rows takes about as long as listing the words of all. */
const FEW_CANDIDATES = 0.4;

/** The plans that the filter chooses among. Each keeps its buffers from query to query. */
export class EditPlans {
  readonly gramPlan = new GramPlan();
  readonly thirdPlan = new ThirdPlan();
  readonly letterPlan = new LetterPlan();
  readonly wordPlan = new WordPlan();
}

export function screenByEdits(segment: Segment, query: Query, screen: Screen, plans: EditPlans): void {
  query.wordsMeasured = false;
  const isPlanned = query.filter === 'planned' && query.forcedPlan === undefined;
  // Until the segment's words are listed, a type-ahead is screened as any search by words is.
  if (query.match !== 'typeahead' || !isPlanned || !stepVocabulary(segment)) {
    screenRows(segment, query, screen, plans);
    if (
      query.match !== 'typeahead' ||
      !isPlanned ||
      screen.candidates.rows.length <= FEW_CANDIDATES * segment.rows.count
    )
      return;
    screen.candidates.rows.length = 0;
  }
  query.wordsMeasured = true;
  const rarest = plans.wordPlan.findCloseWords(segment, query);
  if (rarest >= 0) plans.wordPlan.run(segment, query, rarest, screen);
}

function screenRows(segment: Segment, query: Query, screen: Screen, plans: EditPlans): void {
  const { lengths } = segment.rows;
  const fromGroup = lowerBound(lengths, query.length - query.editsAllowed(query.length));
  const longest = query.match === 'whole' ? longestMatch(query.maxEdits, query.minScore, query.length) : ANY_DISTANCE;
  const toGroup = lowerBound(lengths, longest + 1, fromGroup);
  if (fromGroup === toGroup) return;
  const edits = query.editsAllowed(lengths[toGroup - 1]);
  const kind = choosePlan(segment, query, plans, edits, fromGroup, toGroup, screen.isExplaining);
  if (kind === 'thirds') {
    plans.thirdPlan.run(segment, query, fromGroup, toGroup, screen);
  } else if (kind === 'grams') {
    plans.gramPlan.run(segment, query, fromGroup, toGroup, screen);
  } else if (kind === 'letters') {
    plans.letterPlan.run(segment, query, fromGroup, toGroup, screen);
  } else {
    screen.select(segment, fromGroup, toGroup);
    screen.run(segment, 'scan', 0, query.algorithm);
  }
}

/** The filter for Jaro-Winkler, whose matching characters are letters that both texts have. */
export function screenByLetters(segment: Segment, query: Query, screen: Screen, plans: EditPlans): void {
  const { lengths } = segment.rows;
  const fits = (length: number): boolean => query.lettersNeeded(length) <= Math.min(length, query.length);
  const [fromGroup, toGroup] = [lengths.findIndex(fits), lengths.findLastIndex(fits) + 1];
  if (fromGroup < 0) return;
  if (query.length > MAX_LETTERS) {
    screen.select(segment, fromGroup, toGroup);
    screen.run(segment, 'scan', 0, query.algorithm);
    return;
  }
  plans.letterPlan.plan(segment, query, 0, fromGroup, toGroup);
  plans.letterPlan.run(segment, query, fromGroup, toGroup, screen);
}

/** Hears that a search of this cost lacks some bitmaps, and says whether to build them now. So a lone search builds none. */
function isDue(segment: Segment, query: Query, kind: keyof typeof BUILDING, cost: number): boolean {
  const { length } = segment.sections.codes;
  segment.waste[kind] += query.match === 'whole' ? cost : Math.max(cost, SCANNED_CHARACTER * length);
  return segment.waste[kind] > WASTE_BEFORE_BUILDING * BUILDING[kind] * length;
}

/** Leaves the chosen plan ready to run. No plan is worked out when the work alone would cost more than the best so far. */
function choosePlan(
  segment: Segment,
  query: Query,
  plans: EditPlans,
  edits: number,
  fromGroup: number,
  toGroup: number,
  isExplaining: boolean,
): PlanStep['kind'] {
  if (query.filter === 'all-grams') {
    plans.gramPlan.planAll(segment, query, edits);
    return 'grams';
  }
  const rows = segment.rows.firstRows[toGroup] - segment.rows.firstRows[fromGroup];
  const forced = query.forcedPlan;
  let kind: PlanStep['kind'] = 'scan';
  let least = rows * (CANDIDATE + comparisonCost(query.length, edits) / 2);
  if (forced !== undefined) least = Number.MAX_VALUE;

  if ((forced ?? 'thirds') === 'thirds' && query.match === 'whole' && edits <= MOST_THIRD_EDITS) {
    const cost = plans.thirdPlan.plan(segment, query);
    if (cost < least) {
      kind = 'thirds';
      least = cost;
    }
  }
  const planning = THRESHOLD_CALL + query.gramCount * GRAM_LOOKUP + (edits + 2) * GRAM_INPUT + rows * GRAM_PLAN_ROW;
  if (
    (forced ?? 'grams') === 'grams' &&
    planning < least &&
    plans.gramPlan.capacity(query) > edits &&
    (segment.hasGrams || isExplaining || isDue(segment, query, 'grams', least))
  ) {
    const cost = plans.gramPlan.planSpaced(segment, query, edits, rows);
    if (cost < least) {
      kind = 'grams';
      least = cost;
    }
  }
  if ((forced ?? 'letters') === 'letters' && edits < query.length && query.length <= MAX_LETTERS) {
    const reading = plans.letterPlan.readingCost(query, edits, rows);
    if (
      reading < least &&
      (segment.hasLetters || isExplaining || isDue(segment, query, 'letters', least)) &&
      reading + plans.letterPlan.plan(segment, query, edits, fromGroup, toGroup) < least
    )
      kind = 'letters';
  }
  return kind;
}
