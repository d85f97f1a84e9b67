/** The scorer of a rule that bounds the distance between dates, numbers or places, and the grid that finds its pairs. */
import { describe } from '../../../support/checks.js';
import { GramsieveError } from '../../../support/errors.js';
import { FAILS } from '../../../text/metrics/pair-scorer.js';
import { decimalMarks, parseAmount } from '../../../text/values/amounts.js';
import { dayNumber, dayOrders, parseDate } from '../../../text/values/dates.js';
import { kmBetween, pointOnSphere, readPlace } from '../../../text/values/places.js';
import type { DistanceBound } from './column-rules.js';
import { BLANK_CELL, type RuleScorer, UNCLEAR, UNREADABLE_CELL } from './rule-scorer.js';

/** 1.05 − 1 is above 0.05 in floating point, so a gap may pass its bound by this share of the numbers. */
const ROUNDING = 2 ** -49;
/** Cells are this much wider than the bound, and no finer than this share of the largest number, so rounding loses no pair. */
const CELL_SLACK = 1.001;
const FINEST_CELL = 2 ** -36;
/** Nanoseconds, roughly, to read one cell of the grid. */
const CELL_LOOKUP = 100;
const NAMES = { days: 'date', amount: 'number', share: 'number', km: 'place' };

export interface RuledColumn {
  name: string;
  count: number;
  cellsOf(id: number): string[];
}

export class DistanceRule implements RuleScorer {
  readonly values: Int32Array;
  private readonly bound: DistanceBound;
  private readonly oneTable: boolean;
  /** Per value: a latitude and a longitude; or a day number or an amount, in each of the two ways that it could be read. */
  private readonly xs: number[] = [];
  private readonly ys: number[] = [];
  private readonly width: number;

  constructor(bound: DistanceBound, columns: readonly RuledColumn[]) {
    this.bound = bound;
    this.oneTable = columns.length === 1;
    this.values = new Int32Array(columns.reduce((sum, { count }) => sum + count, 0));
    columns.forEach((column, side) => void this.read(column, side === 0 ? 0 : columns[0].count));
    const largest =
      bound.unit === 'amount'
        ? this.xs.reduce((most, x, at) => Math.max(most, Math.abs(x), Math.abs(this.ys[at])), 0)
        : 10_000;
    const reach = bound.unit === 'share' ? -Math.log(Math.max(0, 1 - CELL_SLACK * bound.most)) : bound.most;
    this.width = Math.max(CELL_SLACK * reach, FINEST_CELL * largest, Number.MIN_VALUE);
  }

  score(left: number, right: number): number {
    const { xs, ys } = this;
    const { unit, most } = this.bound;
    if (unit === 'km') return scoreOfGap(kmBetween(xs[left], ys[left], xs[right], ys[right]), most, most);
    const score = this.scoreOfValues(xs[left], xs[right]);
    if (xs[left] === ys[left] && xs[right] === ys[right]) return score;
    // One column is read one way throughout, but two tables may each have their own.
    const others = [this.scoreOfValues(ys[left], ys[right])];
    if (!this.oneTable) others.push(this.scoreOfValues(xs[left], ys[right]), this.scoreOfValues(ys[left], xs[right]));
    // The likelier reading of two numbers gives their score, if the other agrees that they pass. Dates have no likelier one.
    const agrees = (other: number): boolean =>
      unit === 'days' ? other === score : (other === FAILS) === (score === FAILS);
    return others.every(agrees) ? score : UNCLEAR;
  }

  costOfJoin(rows: number): number {
    return rows * CELL_LOOKUP * (this.bound.unit === 'km' ? 27 : 3);
  }

  /** Hashes of the cells of the grid that a value is in; with `reach` 1, also of those around them, which hold all values within the bound. */
  cellsOf(value: number, reach: 0 | 1): number[] {
    const [x, y] = [this.xs[value], this.ys[value]];
    const { unit } = this.bound;
    const points = unit === 'km' ? [pointOnSphere(x, y)] : x === y ? [[x]] : [[x], [y]];
    return points.flatMap((point) =>
      point.reduce(
        (hashes, along) => {
          const cell = Math.floor((unit === 'share' ? Math.log(Math.abs(along)) : along) / this.width) | 0;
          const cells = reach === 0 ? [cell] : [cell - 1, cell, cell + 1];
          return hashes.flatMap((hash) => cells.map((own) => (Math.imul(hash, 0x2c9277b5) + own) | 0));
        },
        [0],
      ),
    );
  }

  private scoreOfValues(a: number, b: number): number {
    const { unit, most } = this.bound;
    const larger = Math.max(Math.abs(a), Math.abs(b));
    return scoreOfGap(Math.abs(a - b), unit === 'share' ? most * larger : most, larger);
  }

  private read({ name, count, cellsOf }: RuledColumn, firstId: number): void {
    const { unit, readings } = this.bound;
    const numbers = new Map<string, number>();
    const own = this.values.subarray(firstId, firstId + count);
    for (let id = 0; id < count; id++) {
      const cells = cellsOf(id).map((cell) => cell.trim());
      const text = cells.join('\0');
      own[id] = cells.includes('') ? BLANK_CELL : (numbers.get(text) ?? numbers.set(text, numbers.size).size - 1);
    }
    const texts = [...numbers.keys()];
    const read = readerOf(unit, readings ?? readingsOf(unit, texts));
    const values = texts.map((text) => {
      const [x, y] = read(text);
      if (!Number.isFinite(x + y)) return UNREADABLE_CELL;
      this.ys.push(y);
      return this.xs.push(x) - 1;
    });
    if (readings === undefined && values.length > 0 && values.every((value) => value === UNREADABLE_CELL)) {
      const problem = `The column "${name}" has no ${NAMES[unit]}: its first value is ${describe(texts[0].replace('\0', ', '))}.`;
      throw new GramsieveError('MALFORMED_INPUT', problem, "Check the rule's column.", { column: name });
    }
    for (let id = 0; id < count; id++) if (own[id] >= 0) own[id] = values[own[id]];
  }
}

/** The ways in which a column can be read: whether days come first, or whether the decimal mark is a comma. */
export function readingsOf(unit: DistanceBound['unit'], texts: string[]): boolean[] {
  return unit === 'km' ? [] : unit === 'days' ? dayOrders(texts) : decimalMarks(texts);
}

function readerOf(unit: DistanceBound['unit'], [first, second = first]: boolean[]): (text: string) => [number, number] {
  if (unit === 'km') return (text) => readPlace(text.split('\0'));
  if (unit === 'days') return (text) => [dayNumber(parseDate(text, first)), dayNumber(parseDate(text, second))];
  return (text) => [parseAmount(text, first), parseAmount(text, second)];
}

/** From 1 when there is no gap, down to 0.5 at the bound. */
function scoreOfGap(gap: number, most: number, size: number): number {
  if (gap > most + ROUNDING * size) return FAILS;
  return gap === 0 || most === 0 ? 1 : Math.max(0.5, 1 - gap / most / 2);
}
