/** The scorer of a rule that bounds the distance between dates, numbers or places, and the grid that finds its pairs. */
import { describe } from '../../../support/checks.js';
import { GramsieveError } from '../../../support/errors.js';
import { lowerBound } from '../../../support/int-list.js';
import { FAILS } from '../../../text/metrics/pair-scorer.js';
import { decimalMarks, parseAmount, plainAmount } from '../../../text/values/amounts.js';
import { dayNumber, dayOrders, parseDate } from '../../../text/values/dates.js';
import { areWithin } from '../../../text/values/decimals.js';
import { kmBetween, pointOnSphere, readPlace } from '../../../text/values/places.js';
import type { DistanceBound } from './column-rules.js';
import { BLANK_CELL, type RuleScorer, UNCLEAR, UNREADABLE_CELL } from './rule-scorer.js';

/** Floating point may be off by this share of the numbers. A gap that close to its bound is worked out on their digits. */
const ROUNDING = 2 ** -49;
/** Cells are this much wider than the bound, and no finer than the second, so rounding loses no pair. */
const CELL_SLACK = 1.001;
const FINEST_CELL = 2 ** -23;
/** Two numbers of so few characters are equal if their doubles are. */
const EXACT_DIGITS = 15;
/** Nanoseconds, roughly, to read one cell of the grid. */
const CELL_LOOKUP = 100;
export const KINDS = { days: 'date', amount: 'number', share: 'number', km: 'place' };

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
  /** Per value, its cell, with the ways to read its column. */
  private readonly cells: [text: string, readings: boolean[]][] = [];
  private readonly width: number;
  /** For amounts, where each cell of the grid starts. */
  private cellStarts: number[] | undefined;

  constructor(bound: DistanceBound, columns: readonly RuledColumn[]) {
    this.bound = bound;
    this.oneTable = columns.length === 1;
    this.values = new Int32Array(columns.reduce((sum, { count }) => sum + count, 0));
    columns.forEach((column, side) => void this.read(column, side === 0 ? 0 : columns[0].count));
    const reach = bound.unit === 'share' ? -Math.log(Math.max(0, 1 - CELL_SLACK * bound.most)) : bound.most;
    this.width = Math.max(CELL_SLACK * reach, FINEST_CELL);
  }

  score(left: number, right: number): number {
    const { xs, ys } = this;
    const { unit, most } = this.bound;
    if (unit === 'km') {
      const gap = kmBetween(xs[left], ys[left], xs[right], ys[right]);
      return gap > most + ROUNDING * most ? FAILS : scoreOfGap(gap, most);
    }
    const score = this.scoreOfValues(left, 0, right, 0);
    if (xs[left] === ys[left] && xs[right] === ys[right]) return score;
    // One column is read one way throughout, but two tables may each have their own.
    const others = [this.scoreOfValues(left, 1, right, 1)];
    if (!this.oneTable) others.push(this.scoreOfValues(left, 0, right, 1), this.scoreOfValues(left, 1, right, 0));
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
          const cell =
            unit === 'amount'
              ? this.cellOfAmount(along)
              : Math.floor((unit === 'share' ? Math.log(Math.abs(along)) : along) / this.width) | 0;
          const cells = reach === 0 ? [cell] : [cell - 1, cell, cell + 1];
          return hashes.flatMap((hash) => cells.map((own) => (Math.imul(hash, 0x2c9277b5) + own) | 0));
        },
        [0],
      ),
    );
  }

  /** A cell starts at the first amount that is surely beyond the bound from the start of the last. So no amount's size affects the others' cells. */
  private cellOfAmount(amount: number): number {
    if (this.cellStarts === undefined) {
      const { most } = this.bound;
      this.cellStarts = [];
      let last = Number.NEGATIVE_INFINITY;
      for (const next of Float64Array.from(new Set([...this.xs, ...this.ys])).sort()) {
        if (next - last <= CELL_SLACK * most + (most > 0 ? 2 * ROUNDING * Math.abs(next) : 0)) continue;
        this.cellStarts.push(next);
        last = next;
      }
    }
    const cell = lowerBound(this.cellStarts, amount);
    return this.cellStarts[cell] === amount ? cell : cell - 1;
  }

  /** Each value is taken in its first or its second reading. */
  private scoreOfValues(left: number, leftReading: 0 | 1, right: number, rightReading: 0 | 1): number {
    const { unit, most } = this.bound;
    const [a, b] = [(leftReading ? this.ys : this.xs)[left], (rightReading ? this.ys : this.xs)[right]];
    const larger = Math.max(Math.abs(a), Math.abs(b));
    const [gap, allowed] = [Math.abs(a - b), unit === 'share' ? most * larger : most];
    if (unit === 'days' || Math.abs(gap - allowed) > ROUNDING * larger)
      return gap > allowed ? FAILS : scoreOfGap(gap, allowed);
    if (gap === 0 && Math.max(this.cells[left][0].length, this.cells[right][0].length) <= EXACT_DIGITS) return 1;
    const digitsOf = (value: number, reading: number): string => {
      const [text, readings] = this.cells[value];
      return plainAmount(text, readings[reading] ?? readings[0]);
    };
    // Dividing a percentage by 100 may have left a stray last digit.
    const bound = unit === 'share' ? most.toPrecision(EXACT_DIGITS) : String(most);
    const passes = areWithin(digitsOf(left, leftReading), digitsOf(right, rightReading), bound, unit === 'share');
    return passes ? scoreOfGap(gap, allowed) : FAILS;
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
    const ways = readings ?? readingsOf(unit, texts);
    const read = readerOf(unit, ways);
    const values = texts.map((text) => {
      const [x, y] = read(text);
      if (!Number.isFinite(x) || !Number.isFinite(y)) return UNREADABLE_CELL;
      this.cells.push([text, ways]);
      this.ys.push(y);
      return this.xs.push(x) - 1;
    });
    if (readings === undefined && values.length > 0 && values.every((value) => value === UNREADABLE_CELL)) {
      const problem = `The column "${name}" has no ${KINDS[unit]}: its first value is ${describe(texts[0].replace('\0', ', '))}.`;
      throw new GramsieveError('MALFORMED_INPUT', problem, "Check the rule's column.", { column: name });
    }
    for (let id = 0; id < count; id++) if (own[id] >= 0) own[id] = values[own[id]];
  }
}

/** The ways in which a column can be read: whether days come first, or whether the decimal mark is a comma. */
export function readingsOf(unit: DistanceBound['unit'], texts: string[]): boolean[] {
  return unit === 'km' ? [] : unit === 'days' ? dayOrders(texts) : decimalMarks(texts);
}

export function readerOf(
  unit: DistanceBound['unit'],
  [first, second = first]: boolean[],
): (text: string) => [number, number] {
  if (unit === 'km') return (text) => readPlace(text.split('\0'));
  if (unit === 'days') return (text) => [dayNumber(parseDate(text, first)), dayNumber(parseDate(text, second))];
  return (text) => [parseAmount(text, first), parseAmount(text, second)];
}

/** From 1 when there is no gap, down to 0.5 at the bound. */
function scoreOfGap(gap: number, most: number): number {
  return gap === 0 || most === 0 ? 1 : Math.max(0.5, 1 - gap / most / 2);
}
