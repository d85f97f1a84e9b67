/** The scorer of a rule that bounds a metric on texts. */
import { IntList } from '../../../support/int-list.js';
import { GramTable } from '../../../text/gram-table.js';
import { DEFAULT_Q } from '../../../text/grams.js';
import { GramSet } from '../../../text/metrics/gram-set.js';
import { isEditMetric } from '../../../text/metrics/names.js';
import { FAILS, PairScorer } from '../../../text/metrics/pair-scorer.js';
import { SCORE_TOLERANCE } from '../../../text/metrics/scores.js';
import { ExactSum, squaredWeight, tfidfScore } from '../../../text/metrics/tfidf.js';
import { numbersAgree, numbersOf } from '../../../text/numbers.js';
import { isBlankUnder } from '../../core/blocks.js';
import type { JoinRules } from '../../core/options.js';
import { type PackedRows, readRow } from '../plans/packed-rows.js';
import { RowPacker } from '../plans/packer.js';
import type { TextBound } from './column-rules.js';
import { BLANK_CELL, type RuleScorer } from './rule-scorer.js';

/** Nanoseconds, roughly: to look a row up with no edits, and for each character of a pair to count grams or match letters. */
const EXACT_LOOKUP = 700;
const COUNTED_CHARACTER = 0.02;
const JARO_PAIR = 1;

/** Each distinct text's grams, with the weights that a join of all the rows would give them. */
class WeightedGrams {
  private readonly starts: Int32Array;
  private readonly grams = new IntList();
  private readonly squares: Float64Array;
  private readonly sum = new ExactSum();

  constructor(texts: PackedRows, textsById: Int32Array, q: number) {
    const repeats = new Int32Array(texts.count);
    for (const text of textsById) repeats[text]++;
    const [table, own, points, records] = [new GramTable(q, 1), new GramSet(), new IntList(), new IntList()];
    this.starts = new Int32Array(texts.count + 1);
    for (let text = 0; text < texts.count; text++) {
      const distinct = own.set(readRow(texts, text, points), q).table;
      table.addAll(distinct.records.items, distinct.stride, 0, distinct.size, records.resize(distinct.size));
      for (const record of records.view().sort()) {
        table.records.items[record + q] += repeats[text];
        this.grams.push(table.numberOf(record));
      }
      this.starts[text + 1] = this.grams.length;
    }
    const holders = (gram: number): number => table.records.items[gram * table.stride + q];
    this.squares = new Float64Array(table.size).map((_, gram) => squaredWeight(textsById.length, holders(gram)));
  }

  score(a: number, b: number): number {
    return tfidfScore(this.shared(a, b), this.shared(a, a), this.shared(b, b)) || 0;
  }

  private shared(a: number, b: number): number {
    const { starts, squares, sum } = this;
    const grams = this.grams.items;
    sum.clear();
    for (let i = starts[a], j = starts[b]; i < starts[a + 1] && j < starts[b + 1]; ) {
      const order = grams[i] - grams[j];
      if (order === 0) sum.add(squares[grams[i]]);
      if (order <= 0) i++;
      if (order >= 0) j++;
    }
    return sum.value;
  }
}

export class TextRule implements RuleScorer {
  readonly values: Int32Array;
  /** The join by this rule alone. */
  readonly join: JoinRules;
  private readonly texts: PackedRows;
  private readonly weighted: WeightedGrams | undefined;
  private readonly scorer = new PairScorer();
  private readonly points = [new IntList(), new IntList()];

  constructor(bound: TextBound, common: JoinRules, count: number, cellOf: (id: number) => string) {
    const q = common.q ?? (isEditMetric(bound.metric) ? undefined : DEFAULT_Q);
    this.join = { ...common, q, ignoreBlank: true, criteria: { ...common.criteria, ...bound } };
    const packer = new RowPacker(common, count);
    const blanks = new IntList();
    for (let id = 0; id < count; id++) {
      const cell = cellOf(id);
      packer.add(id, cell, 0);
      if (isBlankUnder(common, cell)) blanks.push(id);
    }
    this.values = new Int32Array(count);
    this.texts = packer.pack(this.values);
    if (bound.metric === 'tfidf') this.weighted = new WeightedGrams(this.texts, this.values, q ?? DEFAULT_Q);
    for (const id of blanks.view()) this.values[id] = BLANK_CELL;
  }

  score(left: number, right: number): number {
    if (left === right) return 1;
    const { metric, maxEdits, minScore, exactNumbers } = this.join.criteria;
    const [a, b] = [readRow(this.texts, left, this.points[0]), readRow(this.texts, right, this.points[1])];
    if (exactNumbers && !numbersAgree(numbersOf(a), numbersOf(b), true)) return FAILS;
    if (metric !== 'tfidf') return this.scorer.score(a, b, metric, this.join.q ?? DEFAULT_Q, maxEdits, minScore);
    const score = (this.weighted as WeightedGrams).score(left, right);
    return score < minScore - SCORE_TOLERANCE ? FAILS : score;
  }

  costOfJoin(rows: number, pairs: number): number {
    const { metric, maxEdits, minScore } = this.join.criteria;
    const length = this.texts.starts[this.texts.count] / Math.max(1, this.texts.count);
    const edits = maxEdits < 0 ? (1 - minScore) * length : maxEdits;
    if (isEditMetric(metric)) return rows * EXACT_LOOKUP * (1 + edits) ** 2;
    return 2 * rows * EXACT_LOOKUP + pairs * (metric === 'jaro-winkler' ? JARO_PAIR : COUNTED_CHARACTER * length);
  }
}
