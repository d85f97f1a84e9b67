/** Reads a sheet a second time, for the rows that are to be written back with their look. */
import { type Original, Reading } from '../types.js';
import { Budget, type Grid, type Sheet } from './grid.js';
import type { MergedRanges } from './merged-ranges.js';
import { type CopiedCell, SheetCopy } from './sheet-copy.js';
import { cellXml, valueXml } from './write-cell.js';
import { FIRST_ADDED_STYLE, frozenPane, stylesPart } from './write-parts.js';

const MAX_NAME_LENGTH = 31;

/** Where a table is in its workbook. */
export interface SheetOriginal extends Original {
  open(budget: Budget): Promise<Sheet[]>;
  /** Throws an error of ours for one that came of reading it. */
  damaged(error: unknown): never;
  reading: Reading;
  /** Of its sheet. */
  index: number;
  /** The sheet's columns to the left of it. */
  margin: number;
  /** Of its first row of data, or Infinity if it has none. */
  firstLine: number;
  headerLine: number | undefined;
  /** The header's cells, as they were typed. */
  header: readonly string[];
  merged: MergedRanges;
}

/** For xls, xlsb and ods: the values and their types, and number formats where the reader gives them. */
function copyValues(grid: Grid, copy: SheetCopy, headerLine: number | undefined): void {
  const styles = new Map<string | number, number>();
  for (const batch of grid.rows.drain()) {
    for (const { line, cells, types, numbers } of batch.filter(({ line }) => copy.wants(line))) {
      const copied = cells.flatMap((text, column): CopiedCell[] => {
        if (text === '') return [];
        const number = numbers?.[column];
        if (number === undefined) return [[column, cellXml(text, types[column]), text.length]];
        const [stored, format] = number;
        if (!styles.has(format)) styles.set(format, FIRST_ADDED_STYLE + styles.size);
        return [[column, valueXml(styles.get(format) as number, stored), text.length]];
      });
      copy.add(line, { attributes: '', cells: copied });
    }
  }
  Object.assign(copy.book, { is1904: grid.is1904, styles: stylesPart([...styles.keys()]) });
  if (headerLine !== undefined) copy.look.pane = frozenPane(headerLine);
  copy.lost.add(
    `any ${styles.size > 0 ? '' : 'number formats, '}fonts, fills, widths, links, formulas (their values are kept), ` +
      'comments, merged cells, drawings, data validation and conditional formats',
  );
}

/** A sheet of ods may have a name that Excel refuses. */
function excelName(name: string): string {
  const allowed = name.slice(0, MAX_NAME_LENGTH).replace(/[\\/?*[\]:\p{Cc}\p{Surrogate}]|^'|'$/gu, '_');
  return allowed || 'Sheet1';
}

/** The titles, the header and these lines. */
export async function copySheet(
  { open, index, firstLine, headerLine, merged, reading }: SheetOriginal,
  lines: ReadonlySet<number>,
): Promise<SheetCopy> {
  // With no options, so that skipped lines are kept and no note is given twice.
  const sheets = await open(new Budget(new Reading(reading.name, {}), true));
  const sheet = sheets[index];
  const copy = new SheetCopy(firstLine, merged.withTops(lines));
  if (sheet.copy !== undefined) await sheet.copy(copy);
  else copyValues(await sheet.load(), copy, headerLine);
  copy.book.name = excelName(sheet.name);
  if (copy.book.name !== sheet.name) copy.lost.add(`the sheet's name, which Excel refuses (now "${copy.book.name}")`);
  const others = sheets.filter((other) => other !== sheet).map(({ name }) => `"${name}"`);
  if (others.length > 0) copy.lost.add(`the other ${others.length === 1 ? 'sheet' : 'sheets'} ${others.join(', ')}`);
  return copy;
}
