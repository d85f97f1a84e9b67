/** Bounds for single columns: their checking, the test of one pair of values, and which of them is cheapest to join by. */
import { checkBoolean, checkIterable, checkOptions, checkString, conflict } from '../checks.js';
import { UNSET } from '../filter/query.js';
import type { IntList } from '../int-list.js';
import { banded, Span } from '../metrics/banded.js';
import { GramSet } from '../metrics/gram-set.js';
import { jaroWinkler } from '../metrics/jaro-winkler.js';
import { isEditMetric, type Metric, type SetMetric } from '../metrics/names.js';
import { editScore, editsWithin, SCORE_TOLERANCE, setScore } from '../metrics/scores.js';
import { DEFAULT_Q } from '../text/grams.js';
import { numbersAgree, numbersOf } from '../text/numbers.js';
import { checkJoinOptions, type JoinRules } from './options.js';

/** A bound for one column. Without `maxEdits` or `minScore`, it is the metric's default in a join. */
export interface ColumnRule {
  /** A property of the records, or a path such as `author.last`. */
  column: string;
  /** In `joinPairs`, where the right records call it something else. */
  rightColumn?: string;
  /** 0 asks for equal values. */
  maxEdits?: number;
  minScore?: number;
  metric?: Metric;
  /** Whether a blank value passes. Default false. */
  optional?: boolean;
}

export interface CheckedRule {
  columns: [left: string, right: string];
  bound: Pick<JoinRules['criteria'], 'metric' | 'maxEdits' | 'minScore'>;
  optional: boolean;
}

export function checkRules(rules: Iterable<ColumnRule>): CheckedRule[] {
  const checked = Array.from(checkIterable('rules', rules), (rule): CheckedRule => {
    checkOptions(rule, ['column', 'rightColumn', 'maxEdits', 'minScore', 'metric', 'optional']);
    const { column, rightColumn = column, optional = false, ...given } = rule;
    const { metric, maxEdits, minScore } = checkJoinOptions(given, []).rules.criteria;
    return {
      columns: [checkString('column', column), checkString('rightColumn', rightColumn)],
      bound: { metric, maxEdits, minScore },
      optional: checkBoolean('optional', optional),
    };
  });
  if (checked.length === 0) throw conflict('rules is empty.', 'Give a rule, or leave the option out.', {});
  return checked;
}

/** The join by one rule alone. */
export function joinBy({ bound }: CheckedRule, common: JoinRules): JoinRules {
  const q = common.q ?? (isEditMetric(bound.metric) ? undefined : DEFAULT_Q);
  return { ...common, q, ignoreBlank: true, criteria: { ...common.criteria, ...bound } };
}

export const FAILS = -1;

const [leftSpan, rightSpan] = [new Span(), new Span()];
const [leftGrams, rightGrams] = [new GramSet(), new GramSet()];

/** The score of two compared texts, or FAILS. Not for `tfidf`, which needs all the rows. */
export function scoreUnder({ criteria, q = DEFAULT_Q }: JoinRules, a: IntList, b: IntList): number {
  const { metric, maxEdits, minScore, exactNumbers } = criteria;
  if (exactNumbers && !numbersAgree(numbersOf(a), numbersOf(b), true)) return FAILS;
  if (isEditMetric(metric)) {
    const longer = Math.max(a.length, b.length);
    const bound = Math.min(longer, maxEdits === UNSET ? editsWithin(minScore, longer) : maxEdits);
    const [pattern, text] = [leftSpan.set(a.items, 0, a.length), rightSpan.set(b.items, 0, b.length)];
    const distance = banded.measure(pattern, text, bound, metric === 'osa', 'whole');
    return distance > bound ? FAILS : editScore(distance, longer);
  }
  const score =
    metric === 'jaro-winkler'
      ? jaroWinkler.set(a).score(b)
      : setScore(
          metric as SetMetric,
          leftGrams.set(a, q).shared(b, 0),
          leftGrams.table.size,
          rightGrams.set(b, q).table.size,
        );
  return score < minScore - SCORE_TOLERANCE ? FAILS : score;
}

/** Nanoseconds, roughly: to test a pair by the other rules, to look a row up with no edits, and for each character of a pair to count grams. */
const TESTED_PAIR = 3000;
const EXACT_LOOKUP = 700;
const COUNTED_CHARACTER = 0.02;
const JARO_PAIR = 1;

/** What joining by a rule would take, judged by a sample of each table's values. It decides only the time. */
export function costOf(rules: JoinRules, lefts: IntList[], rights: IntList[], rows: number, pairs: number): number {
  const { metric, maxEdits, minScore } = rules.criteria;
  // Its join has to run in any case.
  if (metric === 'tfidf') return 0;
  let passed = 0;
  for (const a of lefts) for (const b of rights) if (scoreUnder(rules, a, b) !== FAILS) passed++;
  const length = rights.reduce((sum, points) => sum + points.length, 0) / Math.max(1, rights.length);
  const edits = maxEdits === UNSET ? (1 - minScore) * length : maxEdits;
  const finding = isEditMetric(metric)
    ? rows * EXACT_LOOKUP * (1 + edits) ** 2
    : 2 * rows * EXACT_LOOKUP + pairs * (metric === 'jaro-winkler' ? JARO_PAIR : COUNTED_CHARACTER * length);
  return finding + (TESTED_PAIR * pairs * passed) / Math.max(1, lefts.length * rights.length);
}
