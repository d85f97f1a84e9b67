/** What xlsx and xlsb share: parts that point to each other, a list of texts, and styles. */
import type { Cell } from '../cell.js';
import type { Archive, Entry } from '../zip/archive.js';
import { type Budget, Grid, MAX_LIST_LENGTH, type Sheet } from './grid.js';
import { linked, linksOf, MAX_HELD_BYTES } from './links.js';
import { type Format, shownByCode, shownById } from './number-format.js';
import { FormattedCell, numberCell } from './values.js';

const MAX_SHARED_TEXTS = 20_000_000;

/** What a sheet's cells refer to. The texts are kept outside the JavaScript heap. */
export class Book {
  is1904 = false;
  /** Whether a shared text has fonts of its own, or a phonetic guide. */
  hasRichText = false;
  hasGuides = false;
  readonly tabs: { name: string; hidden: boolean; id: string }[] = [];
  private readonly formats = new Map<number, Format>();
  /** Under `Budget.keepsFormats`: each format's code, and each style's format. */
  private readonly codes = new Map<number, string>();
  private readonly formatIds: number[] = [];
  private readonly styles: Format[] = [];
  private texts = Buffer.allocUnsafe(2 ** 16);
  private readonly starts = [0];

  constructor(readonly budget: Budget) {}

  addTab(name: string, hidden: boolean, id: string): void {
    this.budget.checkSheets(this.tabs.push({ name, hidden, id }));
  }

  addFormat(id: number, code: string): void {
    if (this.budget.keepsFormats) this.codes.set(id, code);
    this.budget.check('number of formats', this.formats.set(id, shownByCode(code)).size, MAX_LIST_LENGTH);
  }

  addStyle(format: number): void {
    if (this.budget.keepsFormats) this.formatIds.push(format);
    const count = this.styles.push(this.formats.get(format) ?? shownById(format));
    this.budget.check('number of styles', count, MAX_LIST_LENGTH);
  }

  get styleCount(): number {
    return this.styles.length;
  }

  number(value: number, style: number): Cell {
    const cell = numberCell(String(value), this.shown(style), this.is1904);
    if (!this.budget.keepsFormats || !Number.isFinite(value)) return cell;
    const id = this.formatIds[style] ?? 0;
    return new FormattedCell(cell, [String(value), this.codes.get(id) ?? id]);
  }

  shown(style: number): Format {
    return this.styles[style] ?? 'number';
  }

  addText(text: string): void {
    this.budget.check('number of distinct texts', this.starts.length, MAX_SHARED_TEXTS);
    const start = this.starts[this.starts.length - 1];
    const room = start + 3 * text.length;
    if (room > this.texts.length) this.texts = Buffer.concat([this.texts], Math.ceil(1.5 * room));
    this.starts.push(start + this.texts.write(text, start));
  }

  text(index: number): string {
    if (this.starts[index + 1] === undefined) throw new Error('a cell refers to a text that is missing');
    return this.texts.toString('utf8', this.starts[index], this.starts[index + 1]);
  }
}

/** How each kind of part is read, in XML or in binary. */
export interface PartReaders {
  workbook(chunks: AsyncIterable<Buffer>, book: Book): Promise<void>;
  styles(chunks: AsyncIterable<Buffer>, book: Book): Promise<void>;
  sharedStrings(chunks: AsyncIterable<Buffer>, book: Book): Promise<void>;
  sheet(chunks: AsyncIterable<Buffer>, book: Book, grid: Grid): Promise<void>;
}

export async function packageSheets(
  archive: Archive,
  budget: Budget,
  readers: Record<'xml' | 'bin', PartReaders>,
): Promise<Sheet[]> {
  const main =
    archive.find('xl/workbook.xml') ??
    archive.find('xl/workbook.bin') ??
    linked(await linksOf(archive, '', budget), 'officeDocument');
  if (main === undefined) throw new Error('it has no list of sheets');
  const extension = /\.bin$/i.test(main.name) ? 'bin' : 'xml';
  const read = readers[extension];
  const book = new Book(budget);
  const links = await linksOf(archive, main.name.replace(/^\//, ''), budget);
  budget.check('size of its list of sheets', main.size, MAX_HELD_BYTES);
  await read.workbook(archive.chunks(main), book);
  for (const part of ['styles', 'sharedStrings'] as const) {
    const entry = linked(links, part) ?? archive.find(`xl/${part}.${extension}`);
    budget.check(`size of its ${part === 'styles' ? part : 'shared texts'}`, entry?.size ?? 0, MAX_HELD_BYTES);
    if (entry !== undefined && entry.size > 0) await read[part](archive.chunks(entry), book);
  }
  const loaded = new Set<Entry>();
  return book.tabs.map(({ name, hidden, id }) => ({
    name,
    hidden,
    copy:
      extension === 'xml'
        ? async (copy) => (await import('./copy-xlsx.js')).copyXlsx({ archive, book, links, main }, id, copy)
        : undefined,
    async load() {
      const grid = new Grid(budget);
      grid.is1904 = book.is1904;
      const { type = 'worksheet', entry } = links.get(id) ?? {};
      // A chart, a dialog or a module of macros has a tab but no cells.
      if (id === '' || /chart|dialog|macro/i.test(type)) return grid;
      if (entry === undefined || loaded.has(entry)) throw new Error(`the sheet "${name}" is missing`);
      loaded.add(entry);
      await read.sheet(archive.chunks(entry), book, grid);
      return grid.endRow();
    },
  }));
}
