/** Copies an xlsx sheet with its look. The styles stay as they are, so each cell keeps the number of its own. */
import { CELL_TYPES } from '../types.js';
import type { Archive, Entry } from '../zip/archive.js';
import { MAX_COLUMNS, MAX_LIST_LENGTH } from './grid.js';
import { type Links, linked, linksOf, MAX_HELD_BYTES } from './links.js';
import type { Book } from './package.js';
import type { CopiedCell, CopiedRow, SheetCopy } from './sheet-copy.js';
import { ERRORS } from './values.js';
import { textXml, valueXml } from './write-cell.js';
import { attributesXml, inUsualNamespaces } from './write-parts.js';
import { cellOf, rangeOf, readCells } from './xlsx.js';
import { type Attributes, readXml } from './xml.js';

const [RICH_TEXT, GUIDES] = ['fonts that change within a cell', 'phonetic guides'];
/** What is not kept, by the name of its element or the type of its part. */
const LOST = new Map(
  Object.entries({
    'formulas (their values are kept)': ['f'],
    comments: ['comments', 'threadedComment'],
    'drawings, charts and pictures': ['drawing', 'picture', 'oleObject', 'control', 'sparklineGroup', 'rdRichValue'],
    'data validation': ['dataValidation'],
    'conditional formats': ['conditionalFormatting'],
    filters: ['autoFilter', 'slicer'],
    'table definitions': ['tablePart'],
    'pivot tables': ['pivotTable'],
    'defined names': ['definedName'],
    protection: ['sheetProtection'],
    'print settings': ['pageSetup', 'oddHeader', 'oddFooter', 'brk'],
    'the colour of the tab': ['tabColor'],
    macros: ['vbaProject'],
    'links to other data': ['externalLink', 'connections'],
    [RICH_TEXT]: ['rPr'],
    [GUIDES]: ['rPh'],
  }).flatMap(([what, names]) => names.map((name) => [name, what])),
);
const VIEW = ['showGridLines', 'showRowColHeaders', 'showZeros', 'rightToLeft', 'zoomScale'];
const PANE = ['xSplit', 'ySplit', 'topLeftCell', 'activePane', 'state'];
const SIZES = ['baseColWidth', 'defaultColWidth', 'defaultRowHeight', 'customHeight'];
const COLUMN = ['min', 'max', 'width', 'style', 'hidden', 'bestFit', 'customWidth', 'outlineLevel', 'collapsed'];
const ROW = ['s', 'customFormat', 'ht', 'customHeight'];

interface Package {
  archive: Archive;
  book: Book;
  main: Entry;
  links: Links;
}

function copiedCell(column: number, stored: string, attributes: Attributes, book: Book): CopiedCell {
  const { text, type } = cellOf(stored, attributes, book);
  const asked = Number(attributes.s);
  const style = Number.isInteger(asked) && asked >= 0 && asked < book.styleCount ? asked : 0;
  const { t: kind = 'n' } = attributes;
  const value = stored.trim();
  let xml: string;
  if (text === '') xml = `s="${style}">`;
  else if (type === CELL_TYPES.boolean) xml = `t="b" ${valueXml(style, Number(text === 'TRUE'))}`;
  else if (kind === 'e' && (Object.values(ERRORS).includes(text) || /^#[A-Z]+!$/.test(text)))
    xml = `t="e" ${valueXml(style, text)}`;
  else if (kind === 'd' && type !== CELL_TYPES.text) xml = `t="d" ${valueXml(style, value)}`;
  else if (kind === 'n' && /^[-+.\de]+$/i.test(value) && Number.isFinite(Number(value))) xml = valueXml(style, value);
  else xml = textXml(style, text);
  return [column, xml, text.length];
}

async function copyBook(
  { archive, book, links, main }: Package,
  copy: SheetCopy,
  lose: (name: string) => void,
): Promise<void> {
  const partOf = async (entry: Entry | undefined): Promise<Buffer | undefined> => {
    book.budget.check('size of its styles', entry?.size ?? 0, MAX_HELD_BYTES / 2);
    return entry && inUsualNamespaces(await archive.whole(entry));
  };
  copy.book.is1904 = book.is1904;
  if (book.styleCount > 0) copy.book.styles = await partOf(linked(links, 'styles') ?? archive.find('xl/styles.xml'));
  const theme = await partOf(linked(links, 'theme'));
  // A theme with pictures refers to parts that are not copied.
  if (theme?.includes(':embed=')) copy.lost.add('the theme');
  else copy.book.theme = theme;
  if (book.hasRichText) copy.lost.add(RICH_TEXT);
  if (book.hasGuides) copy.lost.add(GUIDES);
  for (const { type } of links.values()) lose(type);
  await readXml(archive.chunks(main), book.budget, { open: lose });
}

export async function copyXlsx(source: Package, id: string, copy: SheetCopy): Promise<void> {
  const { archive, book } = source;
  const { look, lost } = copy;
  const lose = (name: string): void => void (LOST.has(name) && lost.add(LOST.get(name) as string));
  await copyBook(source, copy, lose);
  const { type = '', entry } = source.links.get(id) ?? {};
  if (entry === undefined || /chart|dialog|macro/i.test(type)) return;
  const links = await linksOf(archive, entry.name.replace(/^\//, ''), book.budget);
  for (const link of links.values()) lose(link.type);

  let row: CopiedRow = { attributes: '', cells: [] };
  let [rowLine, lastLine, width, listed] = [0, 0, 0, 0];
  const count = (): void => book.budget.check('number of links, merged cells and widths', ++listed, MAX_LIST_LENGTH);
  const startRow = (line: number, attributes: string): void => {
    if (copy.wants(rowLine) && (row.cells.length > 0 || row.attributes !== '')) copy.add(rowLine, row);
    [rowLine, row] = [Number.isInteger(line) ? line : 0, { attributes, cells: [] }];
  };
  const addLink = (attributes: Attributes): void => {
    const target = links.get(Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1] ?? '')?.target;
    if (target === undefined || target.startsWith('#')) return void lost.add('links to places in the workbook');
    const link = { target, attributes: attributesXml(attributes, ['location', 'tooltip', 'display']) };
    const { left, top, right, bottom } = rangeOf(attributes.ref);
    for (let line = top; line <= Math.min(bottom, lastLine); line++) {
      count();
      for (let column = left; column <= Math.min(right, width - 1) && copy.wants(line); column++) {
        if (column > left) count();
        copy.links.set(line, (copy.links.get(line) ?? new Map()).set(column, link));
      }
    }
  };
  look.sizes = '';
  await readCells(archive.chunks(entry), book, {
    cell(line, column, stored, attributes) {
      if (line !== rowLine) startRow(line, '');
      if (column >= MAX_COLUMNS || !copy.wants(line)) return;
      [lastLine, width] = [Math.max(lastLine, line), Math.max(width, column + 1)];
      const cell = copiedCell(column, stored, attributes, book);
      book.budget.spend(1, cell[2]);
      book.budget.check('number of cells in a row', row.cells.push(cell), 2 * MAX_COLUMNS);
    },
    open(name, attributes, parent, line) {
      lose(name);
      if (name === 'row' && parent === 'sheetData') {
        startRow(line, attributesXml(attributes, ROW));
        if (/1|true/.test(attributes.hidden ?? '') || Number(attributes.outlineLevel) > 0)
          lost.add('the hiding and grouping of rows');
      } else if (name === 'hyperlink') addLink(attributes);
      else if (name === 'sheetView') look.view ??= attributesXml(attributes, VIEW);
      else if (name === 'sheetFormatPr') look.sizes = `<sheetFormatPr${attributesXml(attributes, SIZES)}/>`;
      else if (name === 'pane' && parent === 'sheetView') look.pane ??= `<pane${attributesXml(attributes, PANE)}/>`;
      else if (name === 'col' && parent === 'cols') {
        count();
        look.columns ??= [];
        look.columns.push(Object.fromEntries(COLUMN.map((key) => [key, attributes[key]])));
      } else if (name === 'mergeCell') {
        count();
        const { bottom } = rangeOf(attributes.ref);
        if (bottom > 0 && bottom < copy.firstLine)
          copy.merges.push(`<mergeCell${attributesXml(attributes, ['ref'])}/>`);
        else lost.add('merged cells (each of their rows has the value)');
      }
    },
  });
  startRow(0, '');
}
