/** What the comparison of each edge's rows found, and the model's log-odds that they are one thing. */
import { CELL_BYTES, PAIR_BYTES } from '../../kernels/network-layout.js';
import { forEachTask, type Steps } from '../core/steps.js';
import {
  COVER,
  type Comparing,
  comparePairs,
  EXACT_LEFTOVER,
  FULL,
  GREATER,
  LESSER,
  type Pairs,
  SPELLING,
  strideOf,
} from './compare.js';
import { edgesAt, type Graph, inClusters, listWhere } from './graph.js';
import { DATE } from './quantities.js';
import { CONTRARY, EQUAL, MISSING, NEAR, REWORDED, SLIP } from './relation.js';
import type { Sample } from './sample.js';
import { compareJob, type Scored, type Scorer, scoreJob, scoreMeasured } from './scorer.js';

/** `close` covers typos, abbreviations, and cells of which one says more than the other. */
export type Verdict = 'agrees' | 'close' | 'differs' | 'missing';

/** About twenty milliseconds of work. */
const CELLS_PER_TASK = 2 ** 15;
/** The log-odds of rows that are one thing, or two, by definition. */
export const CERTAIN = 20;
/** Between two tables, rows that are equal in all that is compared may be namesakes. They are a close call at worst. */
const LEAST_WHEN_EQUAL = 0.1;

export class Evidence {
  readonly columns: number;
  /** Per edge, once they are scored. The likeness is the share of the two rows' mass that agrees, and needs no learning. */
  readonly logOdds: Float32Array;
  readonly likenesses: Float32Array;
  private readonly relations: Uint8Array;

  /** `compared` has the same edges as the graph, each between the two variants that are compared, in a fixed order. */
  constructor(
    readonly comparing: Comparing,
    readonly graph: Graph,
    private readonly compared: Pairs,
  ) {
    this.columns = comparing.columnPairs.length;
    this.logOdds = new Float32Array(graph.count);
    this.likenesses = new Float32Array(graph.count);
    this.relations = new Uint8Array(graph.count * this.columns);
  }

  private *tasks(
    edges: Int32Array,
    scorer?: Scorer,
  ): Generator<{ comparing: Comparing; pairs: Pairs; scorer?: Scorer; from: number }> {
    const size = Math.ceil(CELLS_PER_TASK / (this.columns + 2));
    for (let from = 0; from < edges.length; from += size)
      yield {
        comparing: this.comparing,
        pairs: edgesAt(this.compared, edges.subarray(from, from + size)),
        scorer,
        from,
      };
  }

  /** The measures of some edges. */
  *measure(edges: Int32Array): Steps<Uint8Array> {
    const bytes = new Uint8Array(edges.length * strideOf(this.columns));
    yield* forEachTask(compareJob, this.tasks(edges), ({ from }, found) =>
      bytes.set(found, from * strideOf(this.columns)),
    );
    return bytes;
  }

  private keep(edges: Int32Array, { logOdds, likenesses, relations }: Scored): void {
    const { columns } = this;
    for (let at = 0; at < logOdds.length; at++) {
      this.logOdds[edges[at]] = logOdds[at];
      this.likenesses[edges[at]] = likenesses[at];
      for (let column = 0; column < columns; column++)
        this.relations[edges[at] * columns + column] = relations[at * columns + column];
    }
  }

  /** The edges of a `sample` are not compared again. */
  *score(scorer: Scorer, sample?: Sample, report?: (share: number) => void): Steps<void> {
    const { logOdds, graph, comparing } = this;
    const isSampled = new Uint8Array(graph.count);
    if (sample !== undefined) {
      this.keep(sample.edges, scoreMeasured(scorer, sample.bytes, this.columns));
      for (const edge of sample.edges) isSampled[edge] = 1;
    }
    const edges = inClusters(graph, comparing.features.count).filter((edge) => !isSampled[edge]);
    yield* forEachTask(scoreJob, this.tasks(edges, scorer), ({ from }, found) => {
      this.keep(edges.subarray(from), found);
      report?.((from + found.logOdds.length) / edges.length);
    });
    // In one table equal rows are one row, so its model has never compared any.
    const { cells, width } = comparing.features;
    const { lefts, rights } = this.compared;
    for (let edge = 0; !comparing.sided && edge < graph.count; edge++) {
      let column = 0;
      while (column < width && cells[lefts[edge] * width + column] === cells[rights[edge] * width + column]) column++;
      if (column === width) logOdds[edge] = CERTAIN;
    }
    for (let edge = 0; comparing.sided && edge < graph.count; edge++)
      if (logOdds[edge] < LEAST_WHEN_EQUAL && this.isEqual(edge)) logOdds[edge] = LEAST_WHEN_EQUAL;
    if (comparing.columnPairs.some(({ identifying }) => identifying))
      for (let edge = 0; edge < graph.count; edge++) if (this.differInId(edge)) logOdds[edge] -= CERTAIN;
  }

  differInId(edge: number): boolean {
    return this.comparing.columnPairs.some(
      ({ identifying }, column) => identifying && this.relationOf(edge, column) === CONTRARY,
    );
  }

  edgesWhere(test: (edge: number) => boolean): Int32Array {
    return listWhere(this.graph.count, test);
  }

  relationOf(edge: number, column: number): number {
    return this.relations[edge * this.columns + column];
  }

  /** Whether each left cell that is compared is equal to a right one. */
  isEqual(edge: number): boolean {
    const { columnPairs } = this.comparing;
    const isEqualIn = (place: number): boolean =>
      columnPairs.some(({ left }, column) => left === place && this.relationOf(edge, column) === EQUAL);
    return columnPairs.length > 0 && columnPairs.every(({ left }) => isEqualIn(left));
  }

  /** One for each column pair. `kinds` are those of their values. */
  verdictsOf(edge: number, kinds: readonly number[]): Verdict[] {
    const bytes = comparePairs(this.comparing, edgesAt(this.compared, Int32Array.of(edge)));
    return kinds.map((kind, column): Verdict => {
      const at = PAIR_BYTES + column * CELL_BYTES;
      const relation = bytes[at];
      if (relation === MISSING) return 'missing';
      if (relation === CONTRARY || (relation === SLIP && kind === DATE)) return 'differs';
      if (relation === NEAR || relation === SLIP) return 'close';
      if (relation === EQUAL || (bytes[at + LESSER + COVER] === FULL && !this.comparing.columnPairs[column].ruled))
        return 'agrees';
      const conflict = bytes[at + LESSER + EXACT_LEFTOVER] > 0 && bytes[at + GREATER + EXACT_LEFTOVER] > 0;
      const isFar = Math.max(bytes[at + GREATER + COVER], bytes[at + SPELLING]) <= FULL / 2;
      return relation >= REWORDED && (conflict || isFar) ? 'differs' : 'close';
    });
  }
}
