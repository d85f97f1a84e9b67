/** The rules of a join with the cells that they read: which rows are equal for them, and whether two rows meet them all. */
import { checkRow } from '../../../support/limits.js';
import { FAILS } from '../../../text/metrics/pair-scorer.js';
import { unclearValues } from '../../../text/values/doubt.js';
import type { JoinRules } from '../../core/options.js';
import { NO_CLASS, splitClasses } from '../../core/row-classes.js';
import type { Side } from '../../core/side.js';
import type { CheckedRule } from './column-rules.js';
import { DistanceRule } from './distance-rule.js';
import { BLANK_CELL, type RuleScorer, UNCLEAR } from './rule-scorer.js';
import { TextRule } from './text-rule.js';

type RuledTable = Pick<Side, 'count' | 'valuesOf'>;

export interface RuledSide {
  count: number;
  /** Where its ids start among a scorer's `values`. */
  offset: number;
  cellsOf(id: number, rule: number): string[];
  /** Per id. Rows can match only within a block, and those of one class match alike. Both are −1 for a row that fails by itself. */
  blocks: Int32Array;
  classes: Int32Array;
}

export function isEquality({ bound, optional }: CheckedRule): boolean {
  return 'maxEdits' in bound && bound.maxEdits === 0 && !optional;
}

export class RuleSet {
  readonly rules: readonly CheckedRule[];
  readonly scorers: RuleScorer[];
  /** One, or the left and the right one. */
  readonly sides: RuledSide[];
  private readonly rightOffset: number;
  /** After a score of UNCLEAR, the rule that gave it. */
  private unclearRule = 0;

  constructor(rules: readonly CheckedRule[], common: JoinRules, left: RuledTable | undefined, right: RuledTable) {
    this.rules = rules;
    const offset = left?.count ?? 0;
    this.rightOffset = offset;
    const tables = (left === undefined ? [right] : [left, right]).map(({ count, valuesOf }, side) => {
      const starts = rules.reduce((ends, { columns }, at) => ends.concat(ends[at] + columns[side].length), [0]);
      const cellsOf = (id: number, rule: number): string[] =>
        (valuesOf as (id: number) => string[])(id).slice(starts[rule], starts[rule + 1]);
      return { count, offset: side * offset, cellsOf };
    });
    const total = offset + right.count;
    this.scorers = rules.map(({ bound, columns }, rule) => {
      if ('unit' in bound) {
        const columnOf = ({ count, cellsOf }: (typeof tables)[number], side: number) => ({
          name: columns[side].join(', '),
          count,
          cellsOf: (id: number) => cellsOf(id, rule),
        });
        return new DistanceRule(bound, tables.map(columnOf));
      }
      return new TextRule(bound, common, total, (id) => {
        const { cellsOf, offset: first } = tables[id < offset ? 0 : tables.length - 1];
        return checkRow(cellsOf(id - first, rule)[0], id - first);
      });
    });
    let blocks: Int32Array = new Int32Array(total).map((_, id) => (this.failsAlone(id) ? NO_CLASS : 0));
    for (const [rule, { values }] of this.scorers.entries())
      if (isEquality(rules[rule])) blocks = splitClasses(blocks, values);
    const others = this.scorers.filter((_, rule) => !isEquality(rules[rule]));
    // A cell that cannot be read fails even against its equal, so its row is a class of its own.
    const distinct = (values: Int32Array): Int32Array => values.map((own, id) => (own < BLANK_CELL ? own - id : own));
    const classes = others.reduce((own, { values }) => splitClasses(own, distinct(values)), blocks);
    this.sides = tables.map((table) => {
      const [from, to] = [table.offset, table.offset + table.count];
      return { ...table, blocks: blocks.subarray(from, to), classes: classes.subarray(from, to) };
    });
  }

  /** The mean of the rules' scores, or FAILS. `known` is a rule whose score is `knownScore`, where neither cell is blank. */
  scoreOf(left: number, right: number, known = -1, knownScore = 0): number {
    const score = this.meanScore(left, right, known, knownScore);
    if (score !== UNCLEAR) return score;
    const rule = this.unclearRule;
    const [a, b] = [this.sides[0].cellsOf(left, rule), this.sides[this.sides.length - 1].cellsOf(right, rule)];
    const { columns, bound } = this.rules[rule];
    const cells = this.sides.flatMap(({ count, cellsOf }) =>
      Array.from({ length: count }, (_, id) => cellsOf(id, rule)[0]),
    );
    const column = [...new Set(columns.flat())].join('" or "');
    throw unclearValues(
      column,
      `how far ${a} is from ${b}`,
      'unit' in bound && bound.unit === 'days' ? undefined : cells,
    );
  }

  /** Whether two rows meet the rules by some reading of their dates and numbers. */
  mayPass(left: number, right: number): boolean {
    return this.meanScore(left, right, -1, 0) !== FAILS;
  }

  /** Whether they do by every reading. */
  surelyPasses(left: number, right: number): boolean {
    return ![FAILS, UNCLEAR].includes(this.meanScore(left, right, -1, 0));
  }

  private failsAlone(id: number): boolean {
    const { rules, scorers } = this;
    for (let rule = 0; rule < rules.length; rule++)
      if (scorers[rule].values[id] < 0 && !rules[rule].optional) return true;
    return false;
  }

  private meanScore(left: number, right: number, known: number, knownScore: number): number {
    const { scorers, rules } = this;
    let [sum, count, unclear] = [0, 0, false];
    for (let rule = 0; rule < scorers.length; rule++) {
      const a = scorers[rule].values[left];
      const b = scorers[rule].values[this.rightOffset + right];
      if ((a === BLANK_CELL || b === BLANK_CELL) && rules[rule].optional) continue;
      if (a < 0 || b < 0) return FAILS;
      const score = rule === known ? knownScore : scorers[rule].score(a, b);
      if (score === FAILS) return FAILS;
      if (score === UNCLEAR) [unclear, this.unclearRule] = [true, rule];
      sum += score;
      count++;
    }
    return unclear ? UNCLEAR : count === 0 ? 0 : sum / count;
  }
}
