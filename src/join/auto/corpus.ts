/**
 * The distinct rows of one or two tables. Columns and rows are put in an order that follows from their contents, so that
 * nothing later can depend on the order that they came in.
 */
import { IntList } from '../../support/int-list.js';
import { normalize } from '../../text/normalize.js';
import { splitClasses } from '../core/row-classes.js';
import { NO_BLOCK } from '../core/side.js';
import type { Table } from '../core/table.js';
import type { RuleSet } from '../exact/rules/rule-set.js';
import { cellText, hashText } from './cell-text.js';
import type { Quantity } from './quantities.js';
import type { Column } from './table.js';
import type { Variants } from './variants.js';

export const BLANK = -1;
export const NO_ROW = -1;

export interface CorpusSide {
  columns: Column[];
  /** Its rows are [from, to). */
  from: number;
  to: number;
  /** Per id, its row, or NO_ROW if it says too little to match anything. */
  rowOf: Int32Array;
}

export interface Corpus {
  sides: CorpusSide[];
  count: number;
  /** Cells per row. The narrower table's rows end in blanks. */
  width: number;
  /** Per row and column, the number of a value, or BLANK. Values are numbered as they first appear here. */
  cells: Int32Array;
  values: string[];
  /** Per value, if it is a date, an amount or a place. */
  quantities: (Quantity | undefined)[];
  /** Per row, the number of ids that it stands for, and the first of them. */
  repeats: Int32Array;
  firstIds: Int32Array;
  /** Per row, a hash of its cells that does not depend on their order. */
  hashes: Int32Array;
  /** Per row. They ascend within a side. */
  blocks: Int32Array;
  /** With variants, per row: the row that it is a variant of, and its own values. */
  mainRows?: Int32Array;
  aliases?: (string | undefined)[];
}

/** A column's cells as compared, with a hash of each and of them all. */
interface Reduced {
  column: Column;
  texts: string[];
  hashes: Int32Array;
  sum: number;
}

function reduce(column: Column): Reduced {
  const texts = column.texts.map((text, at) => column.quantities?.[at]?.text ?? cellText(text));
  const hashes = Int32Array.from(texts, hashText);
  return { column, texts, hashes, sum: column.ids.reduce((sum, text) => (sum + hashes[text]) | 0, 0) };
}

function compareTexts(a: string, b: string): number {
  return a === b ? 0 : a < b ? -1 : 1;
}

/** Per table and id, the number of its block. Rules that ask for equal values make blocks too. */
function numberBlocks(tables: readonly Table[], rules: RuleSet | undefined): Int32Array[] {
  const keys = tables.map(({ count, blockOf }, side) => {
    const ruled = rules?.sides[side].blocks;
    return Array.from({ length: blockOf || ruled ? count : 0 }, (_, id) => {
      const own = blockOf ? normalize(blockOf(id), 'fold') : '0';
      return ruled === undefined || own === '' ? own : ruled[id] === NO_BLOCK ? '' : `${own} ${ruled[id]}`;
    });
  });
  const numbers = new Map([...new Set(keys.flat())].sort().map((key, number) => [key, key === '' ? NO_BLOCK : number]));
  return tables.map(({ count }, side) => new Int32Array(count).map((_, id) => numbers.get(keys[side][id]) ?? 0));
}

/** The ids in their canonical order, and the place in it where each distinct row starts, with one more for the end. Ids of different `classes` are distinct. */
function sortRows(
  columns: readonly Reduced[],
  blocks: Int32Array,
  classes?: Int32Array,
): { order: Int32Array; starts: Int32Array; hashes: Int32Array } {
  const hashes = new Int32Array(blocks.length);
  for (const { column, hashes: own } of columns) {
    for (let id = 0; id < hashes.length; id++) hashes[id] += own[column.ids[id]];
  }
  const compare = (a: number, b: number): number => {
    let order = blocks[a] - blocks[b] || hashes[a] - hashes[b];
    for (let at = 0; order === 0 && at < columns.length; at++) {
      const { texts, column } = columns[at];
      order = compareTexts(texts[column.ids[a]], texts[column.ids[b]]);
    }
    return order || (classes === undefined ? 0 : classes[a] - classes[b]);
  };
  const order = blocks.map((_, id) => id).sort(compare);
  const starts = new IntList();
  for (let at = 0; at <= order.length; at++) {
    if (at === 0 || at === order.length || compare(order[at - 1], order[at]) !== 0) starts.push(at);
  }
  return { order, starts: starts.view(), hashes };
}

/** With `inOrder`, the columns stay in the order given. */
export function buildCorpus(
  tables: readonly Table[],
  compared: readonly Column[][],
  rules?: RuleSet,
  variants: (Variants | undefined)[] = [],
  inOrder = false,
): Corpus {
  const width = Math.max(...compared.map(({ length }) => length));
  const [cells, rowBlocks, repeats, firstIds, mainRows, rowHashes] = Array.from({ length: 6 }, () => new IntList());
  const aliases: (string | undefined)[] = [];
  const numbers = new Map<string, number>();
  const values: string[] = [];
  const quantities: Corpus['quantities'] = [];
  const numberOf = (text: string, quantity: Quantity | undefined): number => {
    if (text === '') return BLANK;
    const name = quantity === undefined ? text : `=${text}`;
    if (!numbers.has(name)) {
      numbers.set(name, values.push(text) - 1);
      quantities.push(quantity);
    }
    return numbers.get(name) as number;
  };
  const sides = numberBlocks(tables, rules).map((ownBlocks, side): CorpusSide => {
    const spread = variants[side];
    const lengthened = (values: Int32Array): Int32Array =>
      spread ? Int32Array.from(spread.owners, (id) => values[id]) : values;
    const [blocks, ruled] = [lengthened(ownBlocks), rules && lengthened(rules.sides[side].classes)];
    const classes = spread && ruled ? splitClasses(spread.classes, ruled) : (spread?.classes ?? ruled);
    const columns = compared[side]
      .map(reduce)
      .sort((a, b) => (inOrder ? 0 : a.sum - b.sum || compareTexts(a.column.name, b.column.name)));
    const { order, starts, hashes } = sortRows(columns, blocks, classes);
    const distinctIds = starts.subarray(0, -1).map((start) => order[start]);
    const numbered = columns.map(({ texts }) => new Int32Array(texts.length).fill(BLANK));
    const rowOf = new Int32Array(blocks.length).fill(NO_ROW);
    const from = rowBlocks.length;
    distinctIds.forEach((id, at) => {
      if (blocks[id] === NO_BLOCK || columns.every(({ column, texts }) => texts[column.ids[id]] === '')) return;
      for (let place = starts[at]; place < starts[at + 1]; place++) rowOf[order[place]] = rowBlocks.length;
      rowBlocks.push(blocks[id]);
      rowHashes.push(hashes[id]);
      firstIds.push(spread?.owners[id] ?? id);
      if (spread) aliases[firstIds.length - 1] = spread.names[id];
      repeats.push(starts[at + 1] - starts[at]);
      columns.forEach(({ column, texts }, number) => {
        const text = column.ids[id];
        if (numbered[number][text] === BLANK) numbered[number][text] = numberOf(texts[text], column.quantities?.[text]);
        cells.push(numbered[number][text]);
      });
      for (let number = columns.length; number < width; number++) cells.push(BLANK);
    });
    for (let row = from; row < rowBlocks.length; row++) mainRows.push(rowOf[firstIds.items[row]]);
    return {
      columns: columns.map(({ column }) => column),
      from,
      to: rowBlocks.length,
      rowOf: rowOf.subarray(0, ownBlocks.length),
    };
  });
  const count = rowBlocks.length;
  return {
    sides,
    count,
    width,
    cells: cells.view(),
    values,
    quantities,
    repeats: repeats.view(),
    firstIds: firstIds.view(),
    hashes: rowHashes.view(),
    blocks: rowBlocks.view(),
    ...(variants.some(Boolean) && { mainRows: mainRows.view(), aliases }),
  };
}
