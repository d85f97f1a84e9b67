/** Writes some of a sheet's rows as a workbook, below its titles and header. The file is read a second time for it. */
import { type KeptRow, Reading } from '../types.js';
import { Budget, type Grid, type Sheet } from './grid.js';
import { type CopiedCell, SheetCopy } from './sheet-copy.js';
import { cellXml, columnName, valueXml } from './write-cell.js';
import { SheetPacker } from './write-package.js';
import {
  FIRST_ADDED_STYLE,
  fixedParts,
  frozenPane,
  linksPart,
  SHEET_LINKS_PART,
  sheetStart,
  stylesPart,
} from './write-parts.js';

const MAX_NAME_LENGTH = 31;

/** Where a table is in its workbook. */
export interface TablePlace {
  /** Of its sheet. */
  index: number;
  /** The sheet's columns to the left of it. */
  margin: number;
  /** Of its first row of data, or Infinity if it has none. */
  firstLine: number;
  hasHeader?: boolean;
}

/** For xls, xlsb and ods: the values and their types, and number formats where the reader gives them. */
function copyValues(grid: Grid, copy: SheetCopy, hasHeader = false): void {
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
  const headerLine = copy.topLines().at(-1);
  if (hasHeader && headerLine !== undefined) copy.look.pane = frozenPane(headerLine);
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

export async function copySheet(
  open: (budget: Budget) => Promise<Sheet[]>,
  { index, firstLine, hasHeader }: TablePlace,
  rows: readonly KeptRow[],
  reading: Reading,
): Promise<SheetCopy> {
  // With no options, so that skipped lines are kept and no note is given twice.
  const sheets = await open(new Budget(new Reading(reading.name, {}), true));
  const sheet = sheets[index];
  const copy = new SheetCopy(firstLine, new Set(rows.flat()));
  if (sheet.copy !== undefined) await sheet.copy(copy);
  else copyValues(await sheet.load(), copy, hasHeader);
  copy.book.name = excelName(sheet.name);
  if (copy.book.name !== sheet.name) copy.lost.add(`the sheet's name, which Excel refuses (now "${copy.book.name}")`);
  const others = sheets.filter((other) => other !== sheet).map(({ name }) => `"${name}"`);
  if (others.length > 0) copy.lost.add(`the other ${others.length === 1 ? 'sheet' : 'sheets'} ${others.join(', ')}`);
  return copy;
}

export function* writeCopy(
  copy: SheetCopy,
  { margin, firstLine }: TablePlace,
  rows: readonly KeptRow[],
  reading: Reading,
): Generator<Uint8Array[]> {
  const packer = new SheetPacker(fixedParts(copy.book), sheetStart(copy.look));
  const links: string[] = [];
  const targets: [type: string, target: string][] = [];
  const addRow = (line: number, kept: KeptRow): void => {
    const sources = typeof kept === 'number' ? [kept] : kept;
    const sourceOf = (column: number): number => sources[column - margin] ?? sources[0];
    const cells = new Map<number, CopiedCell>();
    for (const source of new Set(sources)) {
      const row = copy.row(source);
      if (source === sources[0]) packer.startRow(line, row.attributes);
      for (const cell of row.cells)
        if (sourceOf(cell[0]) === source && (cell[2] > 0 || !cells.has(cell[0]))) cells.set(cell[0], cell);
      for (const [column, { target, attributes }] of copy.links.get(source) ?? []) {
        if (sourceOf(column) !== source) continue;
        const id = targets.push(['hyperlink', target]);
        links.push(`<hyperlink ref="${columnName(column)}${line}" r:id="rId${id}"${attributes}/>`);
      }
    }
    for (const cell of [...cells.values()].sort((a, b) => a[0] - b[0])) packer.addCell(...cell);
    packer.endRow();
  };
  for (const line of copy.topLines()) addRow(line, line);
  for (const [i, kept] of rows.entries()) {
    addRow(firstLine + i, kept);
    const ready = packer.take();
    if (ready.length > 0) yield ready;
  }
  const list = (name: string, items: string[]): string =>
    items.length > 0 ? `<${name}>${items.join('')}</${name}>` : '';
  yield packer.end(
    list('mergeCells', copy.merges) + list('hyperlinks', links),
    targets.length > 0 ? { [SHEET_LINKS_PART]: linksPart(targets) } : {},
  );
  if (copy.lost.size > 0) reading.note(`not kept in the workbook that is written: ${[...copy.lost].join('; ')}.`);
}
