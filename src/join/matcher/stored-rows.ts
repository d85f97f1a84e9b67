/**
 * The distinct rows of a matcher's records, under one model. To compare a record with them, it and the rows that the index
 * proposes are read as a small table, by the same steps as any table. So no word, gram or vector has to be stored.
 */
import { corrupt, intsOf } from '../../indexer/parts.js';
import { describe } from '../../support/checks.js';
import { GramsieveError } from '../../support/errors.js';
import { IntList } from '../../support/int-list.js';
import { cellText } from '../auto/cell-text.js';
import { NO_ROW } from '../auto/corpus.js';
import { recallCrowding } from '../auto/crowding.js';
import { scorerOf } from '../auto/learn.js';
import type { Model } from '../auto/model.js';
import { type Judging, type Rows, readRows } from '../auto/rows.js';
import { underModel } from '../auto/saved-model.js';
import type { Scorer } from '../auto/scorer.js';
import { type CountSource, recallCounts } from '../auto/word-counts.js';
import { checkControl } from '../core/options.js';
import { runAtOnce } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { type CheckedRule, ruledColumns } from '../exact/rules/column-rules.js';
import { FeatureIndex, REMOVED, VAGUE } from './feature-index.js';
import { LIST_WORDS, NeighbourLists } from './neighbour-lists.js';
import { NONE, numberKept, Postings } from './postings.js';
import { blockOf, type Settings, tableFor } from './settings.js';
import type { Fields } from './stored-records.js';

/** What was learnt, as plain data. */
export interface Learning {
  model: Model;
  /** Those that it reads, in the records' order. */
  columns: string[];
  /** With the way that their columns write dates and numbers. */
  rules?: CheckedRule[];
  /** The columns that were set aside since they had one value or none, each with that value as it is compared. */
  uniform: [column: string, value: string][];
  /** The records that it was learnt from. */
  learntFrom: number;
}

/** One record, read by itself. */
export interface Probe {
  record: Fields;
  rows: Rows;
  block: number;
}

export class StoredRows {
  readonly index: FeatureIndex;
  readonly neighbours: NeighbourLists;
  /** Per record, its row; or NONE if it is blank, or can match nothing by its block or a rule. */
  readonly rowOf: IntList;
  /** Those that the model reads. */
  readonly columns: string[];
  readonly judging: Judging;
  readonly scorer: Scorer;
  /** Only with a model that was given. */
  readonly recall?: { counts: CountSource; crowding: ReturnType<typeof recallCrowding> };
  removedRows = 0;
  /** A row's records are a chain, which ends in NONE. */
  private readonly firsts = new IntList();
  private readonly nexts = new IntList();

  /** Empty, or from the parts that `packed` gave. */
  constructor(
    readonly settings: Settings,
    readonly learning: Learning,
    parts?: Uint8Array[],
  ) {
    const { model, rules } = learning;
    const [rowOf, blocks, lists, counted, records, entries] = parts?.map(intsOf) ?? [];
    this.index = new FeatureIndex(new Postings(records, entries), blocks && IntList.of(blocks), counted?.[0]);
    this.neighbours = new NeighbourLists((row) => this.index.blocks.items[row] !== REMOVED, lists && IntList.of(lists));
    if (this.neighbours.words.length !== LIST_WORDS * this.count) throw corrupt('its rows do not add up');
    this.rowOf = new IntList();
    this.firsts.resize(this.count).fill(NONE);
    rowOf?.forEach((row, id) => void this.attach(id, row));
    this.columns = learning.columns;
    const ruled = ruledColumns(rules ?? [], 0).map((name) => this.columns.indexOf(name));
    const asked = {
      choices: [{ ignored: [], ruled }],
      minScore: settings.minScore,
      rules,
      model,
      control: checkControl({}),
    };
    this.judging = underModel([this.tableOf([])], { ...asked, keep: 'all' });
    this.scorer = scorerOf(model.networks, model);
    if (settings.isModelGiven)
      this.recall = { counts: recallCounts(model.counts), crowding: recallCrowding(model.crowding) };
  }

  /** Removed ones too. */
  get count(): number {
    return this.index.blocks.length;
  }

  tableOf(records: readonly Fields[]): Table {
    return tableFor(this.settings, { count: records.length, rowAt: (id) => records[id] }, this.columns);
  }

  checkColumns(name: string, record: Fields): void {
    const { columns } = this;
    if (columns.length === 0 || columns.some((column) => Object.hasOwn(record, column))) return;
    const problem = `${name} has none of the columns that the matcher compares: ${columns.map(describe).join(', ')}.`;
    const remedy = `Name its columns so. It has: ${Object.keys(record).join(', ') || 'nothing'}.`;
    throw new GramsieveError('UNKNOWN_COLUMN', problem, remedy, { missing: columns, columns: Object.keys(record) });
  }

  /** The columns that were set aside as uniform, and in which some of these records have another value. */
  newlyVaried(records: readonly Fields[]): string[] {
    return this.learning.uniform.flatMap(([column, value]) => {
      const table = tableFor(this.settings, { count: records.length, rowAt: (id) => records[id] }, [column]);
      return records.some((_, id) => ![value, ''].includes(cellText(table.cells(id)[0].trim()))) ? column : [];
    });
  }

  /** Whether two records are the same in all that is read of them. */
  readsAlike(a: Fields, b: Fields): boolean {
    const table = this.tableOf([a, b]);
    const read = (id: number): string =>
      JSON.stringify([table.cells(id), table.listsOf?.(id), table.valuesOf?.(id), table.blockOf?.(id)]);
    return read(0) === read(1);
  }

  /** Words are counted as if `added`, or else these records, were stored too. */
  read(table: Table, added?: Rows): Rows {
    return runAtOnce(readRows([table], this.judging, this.recall?.counts ?? this.index.countsWith(added?.features)));
  }

  probe(record: Fields): Probe {
    const table = this.tableOf([record]);
    return { record, rows: this.read(table), block: blockOf(this.settings, table, 0) };
  }

  firstOf(row: number): number {
    return this.firsts.items[row];
  }

  idsOf(row: number): number[] {
    const ids: number[] = [];
    for (let id = this.firsts.items[row]; id !== NONE; id = this.nexts.items[id]) ids.push(id);
    return ids;
  }

  isVague(row: number): boolean {
    return this.index.blocks.items[row] === VAGUE;
  }

  addRow(block: number): number {
    this.index.blocks.push(block);
    this.firsts.push(NONE);
    this.neighbours.addRows(1);
    return this.count - 1;
  }

  attach(id: number, row: number): void {
    const { rowOf, nexts, firsts } = this;
    while (rowOf.length <= id) for (const list of [rowOf, nexts]) list.push(NONE);
    rowOf.items[id] = row;
    if (row === NONE) return;
    nexts.items[id] = firsts.items[row];
    firsts.items[row] = id;
  }

  /** Adds a record to the row that it equals, or else as a new row, which has no edges yet. */
  add(id: number, { rows, block }: Probe, equal: number): void {
    const own = rows.corpus.sides[0].rowOf[0];
    this.attach(id, NONE);
    if (own === NO_ROW) return;
    const row = equal === NONE ? this.addRow(rows.isVague[own] ? VAGUE : block) : equal;
    this.attach(id, row);
    this.index.count(rows.features, 1, equal === NONE);
    if (equal === NONE) this.index.list(rows, () => row);
  }

  remove(id: number, record: Fields): void {
    const { firsts, nexts, rowOf } = this;
    const row = rowOf.items[id];
    if (row === NONE) return;
    rowOf.items[id] = NONE;
    let before = firsts.items[row];
    while (before !== id && nexts.items[before] !== id) before = nexts.items[before];
    if (before === id) firsts.items[row] = nexts.items[id];
    else nexts.items[before] = nexts.items[id];
    const wasLast = firsts.items[row] === NONE;
    this.index.count(this.probe(record).rows.features, -1, wasLast);
    if (wasLast) this.index.blocks.items[row] = REMOVED;
    this.removedRows += Number(wasLast);
  }

  /** `ids` has each record's new number. */
  packed(ids: Int32Array): Int32Array[] {
    const { blocks, postings, countedRows } = this.index;
    const rows = numberKept(this.count, (row) => blocks.items[row] !== REMOVED);
    return [
      this.rowOf
        .view()
        .filter((_, id) => ids[id] !== NONE)
        .map((row) => rows[row] ?? NONE),
      blocks.view().filter((block) => block !== REMOVED),
      this.neighbours.packed(rows, this.count - this.removedRows),
      Int32Array.of(countedRows),
      ...postings.packed(rows),
    ];
  }
}
