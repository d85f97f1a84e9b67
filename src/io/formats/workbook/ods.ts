/** An OpenDocument spreadsheet, whose sheets are all in one XML part. */
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { Cell } from '../cell.js';
import { foreignError, REMOVE_PASSWORD } from '../foreign.js';
import { CELL_TYPES } from '../types.js';
import type { Archive, Entry } from '../zip/archive.js';
import { type Budget, Grid, MAX_COLUMNS, MAX_LIST_LENGTH, type Sheet } from './grid.js';
import type { Shown } from './number-format.js';
import { booleanCell, ERRORS, isoCell, numberCell } from './values.js';
import { type Attributes, readXml, type XmlListener } from './xml.js';

/** Comments, drawings and tables within a cell have paragraphs that are not the cell's. */
const ASIDES =
  /^(annotation|frame|custom-shape|g|rect|ellipse|circle|line|polyline|(regular-)?polygon|path|connector|measure|caption|scene|note|ruby-text|table)$/;
const SPACES: Record<string, string> = { s: ' ', tab: '\t', 'line-break': '\n' };

function countOf(attribute: string | undefined): number {
  return Math.max(1, Math.floor(Number(attribute)) || 1);
}

function cellOf(attributes: Attributes, shown: string, format: Shown | undefined, is1904: boolean): Cell {
  const type = attributes['office:value-type'];
  const isError = attributes['table:formula'] !== undefined && Object.values(ERRORS).includes(shown);
  if (isError || attributes['calcext:value-type'] === 'error') return new Cell(shown, CELL_TYPES.error);
  const stored = attributes[`office:${type}-value`] ?? attributes['office:value'];
  if (stored === undefined || type === undefined) return new Cell(shown);
  if (type === 'string') return new Cell(attributes['office:string-value'] || shown);
  if (type === 'boolean') return booleanCell(/1|true/i.test(stored));
  // The format may be the column's, or be in another part. A clock's two digits for the hour tell it as well.
  if (type === 'time') return isoCell(stored, format ?? (/^\d\d?:/.test(shown) ? 'time' : 'duration'), is1904);
  return type === 'date' ? isoCell(stored, format) : numberCell(stored, format);
}

class ContentReader implements XmlListener {
  readonly sheets: Sheet[] = [];
  private readonly hiddenStyles = new Set<string | undefined>();
  /** Number formats and cell styles that show a date or a time, by name. */
  private readonly formats = new Map<string | undefined, Shown>();
  private style: string | undefined;
  private grid: Grid | undefined;
  private is1904 = false;
  private line = 1;
  private height = 1;
  private column = 0;
  private row: [column: number, cell: Cell][] = [];
  private rowLength = 0;
  private cell: Attributes | undefined;
  private shown = '';
  private paragraphs = 0;
  private inParagraph = false;
  private depthInAside = 0;

  constructor(private readonly budget: Budget) {}

  open(name: string, attributes: Attributes, parent: string | undefined): void {
    if (this.depthInAside > 0 || (this.cell !== undefined && ASIDES.test(name)) || name === 'shapes') {
      this.depthInAside++;
    } else if (this.cell !== undefined) {
      if (name === 'p' || name === 'h') {
        this.inParagraph = true;
        if (this.paragraphs++ > 0) this.text('\n');
      } else if (Object.hasOwn(SPACES, name)) {
        this.text(SPACES[name].repeat(Math.min(countOf(attributes['text:c']), MAX_TEXT_LENGTH + 1)));
      }
    } else if (name === 'table-cell' || name === 'covered-table-cell') {
      this.cell = attributes;
      this.shown = '';
      this.paragraphs = 0;
    } else if (name === 'table-row') {
      this.height = countOf(attributes['table:number-rows-repeated']);
      this.column = this.rowLength = 0;
      this.row = [];
    } else if (name === 'table' && parent === 'spreadsheet') {
      const grid = new Grid(this.budget);
      const hidden = this.hiddenStyles.has(attributes['table:style-name']);
      this.budget.checkSheets(
        this.sheets.push({ name: attributes['table:name'] ?? '', hidden, load: async () => grid }),
      );
      this.grid = grid;
      this.line = 1;
    } else if (name === 'null-date') {
      this.is1904 = attributes['table:date-value'] === '1904-01-01';
    } else if (name === 'style') {
      this.style = attributes['style:name'];
      this.addFormat(this.style, this.formats.get(attributes['style:data-style-name']));
    } else if (name === 'date-style' || name === 'time-style') {
      const time = attributes['number:truncate-on-overflow'] === 'false' ? 'duration' : 'time';
      this.addFormat(attributes['style:name'], name === 'date-style' ? 'moment' : time);
    } else if (name === 'table-properties' && attributes['table:display'] === 'false') {
      this.budget.checkSheets(this.hiddenStyles.add(this.style).size);
    }
  }

  text(text: string): void {
    if (!this.inParagraph || this.depthInAside > 0) return;
    this.shown += text;
    this.rowLength += text.length;
    this.budget.check('length of a row', this.rowLength, MAX_TEXT_LENGTH);
  }

  close(name: string): void {
    if (this.depthInAside > 0) this.depthInAside--;
    else if (name === 'p' || name === 'h') this.inParagraph = false;
    else if (name === 'table-cell' || name === 'covered-table-cell') this.endCell();
    else if (name === 'table-row') this.endRow();
    else if (name === 'table') {
      this.grid?.endRow();
      this.grid = undefined;
    }
  }

  private addFormat(name: string | undefined, format: Shown | undefined): void {
    if (name !== undefined && format !== undefined)
      this.budget.check('number of styles', this.formats.set(name, format).size, MAX_LIST_LENGTH);
  }

  private endCell(): void {
    const { cell: attributes = {}, grid, column } = this;
    const cell = cellOf(attributes, this.shown, this.formats.get(attributes['table:style-name']), this.is1904);
    this.cell = undefined;
    this.column += countOf(attributes['table:number-columns-repeated']);
    if (grid === undefined) return;
    if (attributes['table:formula'] && !attributes['office:value-type'] && this.paragraphs === 0) grid.unsaved++;
    if (cell.text === '') return;
    grid.merge(this.line, this.line + countOf(attributes['table:number-rows-spanned']) - 1, column);
    this.budget.check('number of columns', this.column, MAX_COLUMNS);
    // Before any repeat is made, since a few bytes can ask for billions.
    grid.reach(this.line + this.height - 1, this.column);
    for (let at = column; at < this.column; at++) this.row.push([at, cell]);
  }

  private endRow(): void {
    const { line, height, row, grid } = this;
    for (let copy = 0; copy < height && row.length > 0; copy++)
      for (const [column, cell] of row) grid?.set(line + copy, column, cell);
    this.line += height;
  }
}

export async function odsSheets(archive: Archive, budget: Budget): Promise<Sheet[]> {
  const manifest = archive.find('META-INF/manifest.xml');
  if (manifest !== undefined && (await archive.whole(manifest)).includes('encryption-data'))
    throw foreignError(budget.reading, 'a password-protected workbook', REMOVE_PASSWORD);
  const reader = new ContentReader(budget);
  await readXml(archive.chunks(archive.find('content.xml') as Entry), budget, reader);
  return reader.sheets;
}
