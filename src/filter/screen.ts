import { sinkRow } from '../bitmaps/ewah/sink.js';
import { EwahWriter } from '../bitmaps/ewah/writer.js';
import { runOptThreshold, runThreshold } from '../bitmaps/threshold/engine.js';
import { Inputs } from '../bitmaps/threshold/inputs.js';
import type { AlgorithmName, BaseAlgorithm } from '../bitmaps/threshold/names.js';
import type { Segment } from '../indexer/segment.js';
import { type IntList, lowerBound } from '../support/int-list.js';
import { NO_GRAM } from '../text/gram-table.js';
import { Candidates } from './candidates.js';

/** One threshold query of a plan. A plan has several when lengths need different thresholds, or after `add`. */
export interface PlanStep {
  /** What the inputs stand for. `prefixes` are lists of the rows that have a gram among their rarest. `scan` has none: every row of the lengths is a candidate. */
  kind: 'grams' | 'thirds' | 'letters' | 'words' | 'prefixes' | 'scan';
  /** The grams, thirds of rows, letters or words, with ^ and $ for the start and end of a row. */
  inputs: string[];
  /** Under `tfidf`, how many times each input counts towards the threshold. It is 0 for a gram that no row has. */
  weights?: number[];
  threshold: number;
  /** Absent when no threshold algorithm ran: in a scan, when lists were merged by sorting, or when no row could reach T. */
  algorithm?: BaseAlgorithm;
  /** The shortest and longest row screened, and the number of rows. */
  lengths: [number, number];
  rows: number;
  /** The candidates that it gave. */
  survivors: number;
  milliseconds: number;
}

const UNKNOWN_ZONE = -1;

/** Runs a plan's threshold queries on ranges of a segment's rows, and gathers the candidates. */
export class Screen {
  readonly candidates = new Candidates();
  private steps: PlanStep[] | undefined;
  /** The current range's part of all rows. */
  private share = 0;
  private readonly inputs = new Inputs();
  private readonly writer = new EwahWriter();
  private fromGroup = 0;
  private toGroup = 0;
  private fromZone = 0;
  private toZone = 0;

  get isExplaining(): boolean {
    return this.steps !== undefined;
  }

  /** Starts a plan, and returns the list that its candidates will go to. Its steps are added to `steps`. */
  begin(mask: Int32Array | undefined, steps: PlanStep[] | undefined): IntList {
    this.candidates.rows.length = 0;
    this.candidates.mask = mask;
    this.steps = steps;
    return this.candidates.rows;
  }

  /** Starts a query on the length groups [fromGroup, toGroup). */
  select(segment: Segment, fromGroup: number, toGroup: number): void {
    const { candidates, inputs } = this;
    this.setRange(segment, fromGroup, toGroup);
    inputs.reset(candidates.from >>> 5, (candidates.to + 31) >>> 5);
    this.fromZone = UNKNOWN_ZONE;
    this.share = (candidates.to - candidates.from) / segment.rows.count;
  }

  private setRange({ rows }: Segment, fromGroup: number, toGroup: number): void {
    this.fromGroup = fromGroup;
    this.toGroup = toGroup;
    this.candidates.from = rows.firstRows[fromGroup];
    this.candidates.to = rows.firstRows[toGroup];
  }

  /** A gram that the index lacks is an empty bitmap, so leaving it out changes no count. */
  addGram(segment: Segment, record: number, weight = 1): void {
    if (record === NO_GRAM) return;
    if (this.fromZone === UNKNOWN_ZONE) {
      const { zones } = segment.bitmaps;
      this.fromZone = lowerBound(zones, this.inputs.from + 1) - 1;
      this.toZone = lowerBound(zones, this.inputs.to, this.fromZone);
    }
    segment.openGram(record, this.fromZone, this.toZone, this.share, this.inputs.add(weight));
  }

  addPlane(segment: Segment, plane: number): void {
    segment.openPlane(plane, this.share, this.inputs.add());
  }

  /** Rows that do not ascend within the range are left out. Only a forged index has those. */
  addList({ items, length }: IntList): void {
    const { writer, inputs, candidates } = this;
    if (inputs.count === 0) writer.out.length = 0;
    const start = writer.out.length;
    writer.restart();
    for (let i = 0, least = candidates.from; i < length; i++) {
      if (items[i] < least || items[i] >= candidates.to) continue;
      sinkRow(writer, items[i]);
      least = items[i];
    }
    writer.flush();
    const cursor = inputs.add().open(writer.out.items, start, writer.out.length, 0);
    cursor.size = writer.out.length - start;
    cursor.cardinality = length;
  }

  /** An uncompressed bitmap of all the rows. */
  addRows(words: Int32Array, length: number, cardinality: number): void {
    const cursor = this.inputs.add();
    cursor.openLiterals(words, 0, length);
    cursor.size = length;
    cursor.cardinality = cardinality;
  }

  /** Keeps the rows in `t` of the inputs: all of them, when t <= 0. Returns the step, if steps are being recorded. */
  run(segment: Segment, kind: PlanStep['kind'], t: number, name: AlgorithmName): PlanStep | undefined {
    const { inputs, candidates } = this;
    const before = candidates.rows.length;
    const started = this.now();
    let algorithm: BaseAlgorithm | undefined;
    if (t > 0) {
      algorithm = runThreshold(inputs, t, name, candidates);
    } else {
      inputs.release();
      candidates.ones(inputs.from, inputs.to - inputs.from);
    }
    const step = this.record(segment, t > 0 ? kind : 'scan', t, algorithm, before, started);
    return t > 0 ? step : undefined;
  }

  /** Starts a plan that adds the rows of some lists to the candidates itself, with no threshold algorithm. Returns the time. */
  startLists(segment: Segment, fromGroup: number, toGroup: number): number {
    this.setRange(segment, fromGroup, toGroup);
    return this.now();
  }

  endLists(segment: Segment, kind: PlanStep['kind'], started: number): PlanStep | undefined {
    this.candidates.tidy();
    return this.record(segment, kind, 1, undefined, 0, started);
  }

  private now(): number {
    return this.steps === undefined ? 0 : performance.now();
  }

  private record(
    { rows }: Segment,
    kind: PlanStep['kind'],
    threshold: number,
    algorithm: BaseAlgorithm | undefined,
    before: number,
    started: number,
  ): PlanStep | undefined {
    const { candidates, steps } = this;
    steps?.push({
      kind,
      inputs: [],
      threshold,
      algorithm,
      lengths: [rows.lengths[this.fromGroup], rows.lengths[this.toGroup - 1]],
      rows: candidates.to - candidates.from,
      survivors: candidates.rows.length - before,
      milliseconds: performance.now() - started,
    });
    return steps?.at(-1);
  }

  /** Keeps the rows in the most inputs, at least `wanted` of them. Returns that count, or 0 if there are too few. */
  runBest(wanted: number, name: AlgorithmName): number {
    return runOptThreshold(this.inputs, wanted, name, this.candidates);
  }
}
