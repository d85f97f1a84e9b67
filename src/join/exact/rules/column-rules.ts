/** Bounds for single columns, and their checking. */
import {
  checkBoolean,
  checkIterable,
  checkOptions,
  checkString,
  checkStrings,
  conflict,
  invalid,
} from '../../../support/checks.js';
import type { Metric } from '../../../text/metrics/names.js';
import { checkJoinOptions, type JoinRules } from '../../core/options.js';

/** A bound for one column. With none of `maxEdits`, `minScore`, `days`, `within` and `km`, it is the metric's default in a join. */
export interface ColumnRule {
  /** A property of the records, or a path such as `author.last`. With `km`, it may be a latitude's and a longitude's. */
  column: string | readonly [latitude: string, longitude: string];
  /** In a join of two tables, where the right records call it something else. */
  rightColumn?: string | readonly [latitude: string, longitude: string];
  /** 0 asks for equal values. */
  maxEdits?: number;
  minScore?: number;
  metric?: Metric;
  /** Both cells are dates, at most so many days apart in the calendar. */
  days?: number;
  /** Both are numbers, at most so far apart. `'2%'` is of the larger. */
  within?: number | `${number}%`;
  /** Both are places, at most so many kilometres apart. */
  km?: number;
  /** Whether a blank value passes. Default false. */
  optional?: boolean;
}

export type TextBound = Pick<JoinRules['criteria'], 'metric' | 'maxEdits' | 'minScore'>;

export interface DistanceBound {
  /** A `share` is of the larger of two numbers. */
  unit: 'days' | 'amount' | 'share' | 'km';
  most: number;
  /** As `readingsOf` gave them for a whole column, of which these rows are a part. */
  readings?: boolean[];
}

export interface CheckedRule {
  /** Each table's one column, or the two of a place. */
  columns: [left: string[], right: string[]];
  bound: TextBound | DistanceBound;
  optional: boolean;
}

const DISTANCES = ['days', 'within', 'km'] as const;
const BOUNDS = ['maxEdits', 'minScore', 'metric', ...DISTANCES] as const;

function checkDistance(name: (typeof DISTANCES)[number], value: unknown): DistanceBound {
  const percent = name === 'within' && typeof value === 'string' && /^(\d+\.?\d*|\.\d+) ?%$/.exec(value);
  if (percent) return { unit: 'share', most: Number(percent[1]) / 100 };
  if (typeof value !== 'number' || !Number.isFinite(value) || value < 0)
    throw invalid(name, value, `a number of 0 or more${name === 'within' ? ", or a share such as '2%'" : ''}`);
  return { unit: name === 'within' ? 'amount' : name, most: value };
}

function checkColumns(name: string, value: ColumnRule['column'], ofPlace: boolean): string[] {
  if (!ofPlace || !Array.isArray(value)) return [checkString(name, value)];
  if (value.length !== 2) throw invalid(name, value, 'the columns of a latitude and a longitude, or one with both');
  return checkStrings(name, value);
}

function checkRule(rule: ColumnRule): CheckedRule {
  checkOptions(rule, ['column', 'rightColumn', ...BOUNDS, 'optional']);
  const { column, rightColumn = column, optional = false, maxEdits, minScore, metric } = rule;
  const distance = DISTANCES.find((name) => rule[name] !== undefined);
  const other = BOUNDS.find((name) => name !== distance && rule[name] !== undefined);
  if (distance !== undefined && other !== undefined)
    throw conflict(`A rule cannot have both ${distance} and ${other}.`, 'Give a rule for each.');
  const { criteria } = checkJoinOptions({ maxEdits, minScore, metric }, []).rules;
  return {
    columns: [
      checkColumns('column', column, distance === 'km'),
      checkColumns('rightColumn', rightColumn, distance === 'km'),
    ],
    bound:
      distance === undefined
        ? { metric: criteria.metric, maxEdits: criteria.maxEdits, minScore: criteria.minScore }
        : checkDistance(distance, rule[distance]),
    optional: checkBoolean('optional', optional),
  };
}

export function checkRules(rules: Iterable<ColumnRule>): CheckedRule[] {
  const checked = Array.from(checkIterable('rules', rules), checkRule);
  if (checked.length === 0) throw conflict('rules is empty.', 'Give a rule, or leave the option out.');
  return checked;
}

/** The columns that the rules read in the left table, side 0, or in the right one. `Side.valuesOf` gives their cells. */
export function ruledColumns(rules: readonly CheckedRule[], side: number): string[] {
  return rules.flatMap(({ columns }) => columns[side]);
}
