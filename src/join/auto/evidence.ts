/** What the comparison of each edge's rows found, read in two ways: as one likeness, and as terms to learn weights for. */
import { IntList } from '../../support/int-list.js';
import type { TaskRunner } from '../core/task-runner.js';
import type { ColumnPair } from './column-pairs.js';
import {
  COLUMN_PAIR_BYTES,
  CONFLICT,
  type CompareTask,
  compareJob,
  FLAGS,
  FULL,
  LEFT_COVER,
  NUMERIC,
  PRESENT,
  RARITY,
  RATIO,
  RELATION_SHIFT,
  RIGHT_COVER,
  SPELLING,
} from './compare.js';
import type { Features } from './features.js';
import type { Graph } from './graph.js';
import { DATE } from './quantities.js';
import { CONTRARY, EQUAL, MISSING, NEAR, REWORDED, SLIP } from './relation.js';

/** `close` covers typos, abbreviations, and cells of which one says more than the other. */
export type Verdict = 'agrees' | 'close' | 'differs' | 'missing';

/** Per column pair: present, the lesser and greater cover, spelling, ratio, rarity, conflict. */
export const TERMS_PER_COLUMN_PAIR = 7;

const EDGE_BITS = 12;
const EDGES_PER_TASK = 2 ** EDGE_BITS;
/** A blank is no evidence against a match, but a row that says little must not match every row that says more. */
const UNANSWERED = 0.33;
/** What is left of the agreement of texts that are in conflict. */
const CONFLICTED = 0.3;
/** Two long numbers that are one or two digits apart may be a typo, or neighbours. */
const NEAR_NUMBER = 0.4;
const NEAR_SPELLING = 0.8 * FULL;
/**
 * One large cell that differs, as the names of two shops at one address do, is worse than as much mass in scattered
 * typos. So each costs this times the square of its share. Not between two tables, whose makers word things differently.
 */
const CONTRADICTION = 2;
/** The share of a row's mass that look-alikes have in common, at the least. */
const COPIED_SHARE = 0.4;

function bestMeasure(bytes: Uint8Array, at: number): number {
  return Math.max(bytes[at + LEFT_COVER], bytes[at + RIGHT_COVER], bytes[at + SPELLING]);
}

/** How well one of two cells that are present agrees with the other. If both have words left over, even the rest counts for less. */
function agreementOf(bytes: Uint8Array, at: number, side: number): number {
  const flags = bytes[at + FLAGS];
  const better = Math.max(bytes[at + LEFT_COVER], bytes[at + RIGHT_COVER]) / FULL;
  const agreement = (bytes[at + side] / FULL) * better * better;
  if (flags & NUMERIC) return bytes[at + SPELLING] >= NEAR_SPELLING ? Math.max(NEAR_NUMBER, agreement) : agreement;
  return flags & CONFLICT ? CONFLICTED * agreement : agreement;
}

/** It has no branch, since blanks and conflicts fall unpredictably. */
function weigh(bytes: Uint8Array, at: number, coefficients: Float64Array, first: number): number {
  const flags = bytes[at + FLAGS];
  const lead = bytes[at + LEFT_COVER] - bytes[at + RIGHT_COVER];
  const shortfall = lead & (lead >> 31);
  const measures =
    coefficients[first + 1] * (bytes[at + RIGHT_COVER] + shortfall) +
    coefficients[first + 2] * (bytes[at + LEFT_COVER] - shortfall) +
    coefficients[first + 3] * bytes[at + SPELLING] +
    coefficients[first + 4] * bytes[at + RATIO] +
    coefficients[first + 5] * bytes[at + RARITY];
  const conflict = (flags & CONFLICT) * (1 / CONFLICT);
  return (flags & PRESENT) * (coefficients[first] + measures * (1 / FULL) + conflict * coefficients[first + 6]);
}

export class Evidence {
  readonly graph: Graph;
  readonly columnPairs: ColumnPair[];
  /** Per edge, from 0 to 1: the share of the two rows' mass that agrees. It needs no learning. */
  readonly likenesses: Float32Array;
  private readonly cellMasses: Float32Array;
  private readonly width: number;
  private readonly contradiction: number;
  private readonly pages: Uint8Array[] = [];

  constructor({ cellMasses, width }: Features, graph: Graph, columnPairs: ColumnPair[], oneTable: boolean) {
    this.contradiction = oneTable ? CONTRADICTION : 0;
    this.graph = graph;
    this.columnPairs = columnPairs;
    this.cellMasses = cellMasses;
    this.width = width;
    this.likenesses = new Float32Array(graph.count);
  }

  async gather(features: Features, runner: TaskRunner, report: (share: number) => void): Promise<void> {
    const { count, lefts, rights } = this.graph;
    const inputs = Array.from({ length: Math.ceil(count / EDGES_PER_TASK) }, (_, page): CompareTask => {
      const from = page * EDGES_PER_TASK;
      return {
        features,
        columnPairs: this.columnPairs,
        lefts,
        rights,
        from,
        to: Math.min(count, from + EDGES_PER_TASK),
      };
    });
    for await (const [{ from, to }, page] of runner.work({ job: compareJob, inputs })) {
      this.pages.push(page);
      for (let edge = from; edge < to; edge++) {
        this.likenesses[edge] = Math.sqrt(this.agreeing(edge, LEFT_COVER) * this.agreeing(edge, RIGHT_COVER));
      }
      report(to / count);
    }
  }

  edgesWhere(test: (edge: number) => boolean): Int32Array {
    const edges = new IntList();
    for (let edge = 0; edge < this.graph.count; edge++) if (test(edge)) edges.push(edge);
    return edges.view();
  }

  private placeOf(edge: number, column: number): number {
    return ((edge & (EDGES_PER_TASK - 1)) * this.columnPairs.length + column) * COLUMN_PAIR_BYTES;
  }

  private massOf(edge: number, column: number, side: number): number {
    const { graph, columnPairs, width } = this;
    const cell =
      side === LEFT_COVER
        ? graph.lefts[edge] * width + columnPairs[column].left
        : graph.rights[edge] * width + columnPairs[column].right;
    return this.cellMasses[cell];
  }

  private agreeing(edge: number, side: number): number {
    const bytes = this.pages[edge >>> EDGE_BITS];
    let agreeing = 0;
    let total = 0;
    let contradicting = 0;
    for (
      let column = 0, at = this.placeOf(edge, 0);
      column < this.columnPairs.length;
      column++, at += COLUMN_PAIR_BYTES
    ) {
      const mass = this.massOf(edge, column, side);
      const present = bytes[at + FLAGS] & PRESENT;
      const agreement = present ? agreementOf(bytes, at, side) : bytes[at + side] / FULL;
      agreeing += mass * agreement;
      if (present) contradicting += (mass * (1 - bestMeasure(bytes, at) / FULL)) ** 2;
      total += present ? mass : mass * (agreement + UNANSWERED * (1 - agreement));
    }
    return total === 0 ? 0 : Math.max(0, agreeing / total - (this.contradiction * contradicting) / total ** 2);
  }

  /** A column pair's share of the mass of two rows. */
  shareOf(left: number, right: number, column: number): number {
    const { cellMasses, width, columnPairs } = this;
    const massIn = (own: ColumnPair): number =>
      cellMasses[left * width + own.left] + cellMasses[right * width + own.right];
    return massIn(columnPairs[column]) / columnPairs.reduce((sum, other) => sum + massIn(other), 0) || 0;
  }

  agreementOf(edge: number, column: number): number {
    const [bytes, at] = [this.pages[edge >>> EDGE_BITS], this.placeOf(edge, column)];
    return Math.sqrt(agreementOf(bytes, at, LEFT_COVER) * agreementOf(bytes, at, RIGHT_COVER));
  }

  relationOf(edge: number, column: number): number {
    return this.pages[edge >>> EDGE_BITS][this.placeOf(edge, column) + FLAGS] >> RELATION_SHIFT;
  }

  /** Whether each left cell that is compared is equal to a right one. */
  isEqual(edge: number): boolean {
    const { columnPairs } = this;
    const isEqualIn = (place: number): boolean =>
      columnPairs.some(({ left }, column) => left === place && this.relationOf(edge, column) === EQUAL);
    return columnPairs.length > 0 && columnPairs.every(({ left }) => isEqualIn(left));
  }

  /** Whether a large part of the rows is the same, and another part is contrary. Such rows are look-alikes to any reader. */
  isPartlyCopied(edge: number): boolean {
    let [copied, total, contrary] = [0, 0, false];
    for (let column = 0; column < this.columnPairs.length && this.graph.cosines[edge] > COPIED_SHARE / 2; column++) {
      const [relation, mass] = [this.relationOf(edge, column), this.massOf(edge, column, LEFT_COVER)];
      if (relation === EQUAL) copied += mass;
      total += mass;
      contrary ||= relation === CONTRARY;
    }
    return contrary && copied >= COPIED_SHARE * total;
  }

  /** Whether the rows differ only in spelling, wording and blanks. */
  isConsistent(edge: number): boolean {
    for (let column = 0; column < this.columnPairs.length; column++) {
      const relation = this.relationOf(edge, column);
      if (relation > REWORDED && relation !== MISSING) return false;
    }
    return true;
  }

  verdictOf(edge: number, column: number): Verdict {
    const [bytes, at] = [this.pages[edge >>> EDGE_BITS], this.placeOf(edge, column)];
    const relation = this.relationOf(edge, column);
    if (relation === MISSING) return 'missing';
    if (relation === CONTRARY || (relation === SLIP && this.columnPairs[column].kind === DATE)) return 'differs';
    if (relation === NEAR || relation === SLIP) return 'close';
    if (relation === EQUAL || (bytes[at + LEFT_COVER] === FULL && bytes[at + RIGHT_COVER] === FULL)) return 'agrees';
    return relation >= REWORDED && (bytes[at + FLAGS] & CONFLICT || bestMeasure(bytes, at) <= FULL / 2)
      ? 'differs'
      : 'close';
  }

  /** The sum of a column pair's terms, each times its coefficient, from item `first` on. */
  weighTerms(edge: number, column: number, coefficients: Float64Array, first: number): number {
    return weigh(this.pages[edge >>> EDGE_BITS], this.placeOf(edge, column), coefficients, first);
  }

  /** The sum of all column pairs' terms, whose coefficients start at item 1. */
  weighEdge(edge: number, coefficients: Float64Array): number {
    const bytes = this.pages[edge >>> EDGE_BITS];
    let sum = 0;
    for (
      let at = this.placeOf(edge, 0), first = 1;
      first < coefficients.length;
      at += COLUMN_PAIR_BYTES, first += TERMS_PER_COLUMN_PAIR
    )
      sum += weigh(bytes, at, coefficients, first);
    return sum;
  }

  /** Writes a column pair's terms to `terms`, from item `first` on. */
  readTerms(edge: number, column: number, terms: Float32Array, first: number): void {
    const bytes = this.pages[edge >>> EDGE_BITS];
    const at = this.placeOf(edge, column);
    const present = bytes[at + FLAGS] & PRESENT;
    const scale = present / FULL;
    terms[first] = present;
    terms[first + 1] = scale * Math.min(bytes[at + LEFT_COVER], bytes[at + RIGHT_COVER]);
    terms[first + 2] = scale * Math.max(bytes[at + LEFT_COVER], bytes[at + RIGHT_COVER]);
    terms[first + 3] = scale * bytes[at + SPELLING];
    terms[first + 4] = scale * bytes[at + RATIO];
    terms[first + 5] = scale * bytes[at + RARITY];
    terms[first + 6] = bytes[at + FLAGS] & CONFLICT ? 1 : 0;
  }
}
