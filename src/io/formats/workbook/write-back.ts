/** Writes a workbook whose users' columns are copied from one or two others, with their formats, links and widths. */
import { Spool } from '../spool.js';
import type { PlannedColumn, TablePlan, TableWriter, TypedRow } from '../table-writer.js';
import { CELL_TYPES, type KeptRow } from '../types.js';
import { copySheet, type SheetOriginal } from './copy-sheet.js';
import { Budget } from './grid.js';
import type { CopiedCell, SheetCopy } from './sheet-copy.js';
import { restyled, StyleList } from './style-list.js';
import { cellXml, columnName } from './write-cell.js';
import { checkWidth, SheetPacker } from './write-package.js';
import {
  fixedParts,
  frozenPane,
  linksPart,
  SHEET_LINKS_PART,
  type SheetLook,
  STYLES,
  sheetStart,
  stylesPart,
  WIDE_COLUMN,
} from './write-parts.js';
import type { Attributes } from './xml.js';

interface Side {
  original: SheetOriginal;
  copy: SheetCopy;
  /** What is added to the numbers of its styles. */
  firstStyle: number;
}

/** A row of an original sheet, by column. */
type Cells = Map<number, CopiedCell>;

function cellsOf(copy: SheetCopy, line: number): Cells {
  const cells: Cells = new Map();
  for (const cell of copy.row(line).cells) if (cell[2] > 0 || !cells.has(cell[0])) cells.set(cell[0], cell);
  return cells;
}

class SheetWriter {
  private readonly packer: SheetPacker;
  private readonly links: string[] = [];
  private readonly targets: [type: string, target: string][] = [];
  /** The sheet's columns to the left of the table. */
  private readonly margin: number;
  /** The side that gives the workbook its date system and its theme. */
  private readonly host: Side;

  /** `firstStyle` is that of the cells that are not copied. */
  constructor(
    private readonly plan: TablePlan,
    private readonly sides: (Side | undefined)[],
    styles: string | Buffer | undefined,
    private readonly firstStyle: number,
  ) {
    this.host = (sides[0] ?? sides[1]) as Side;
    const { book, look } = this.host.copy;
    this.margin = plan.isWhole ? this.host.original.margin : 0;
    checkWidth(this.margin + plan.columns.length);
    const own: SheetLook = {
      ...look,
      columns: this.columnLooks(),
      ...(!plan.isWhole && { pane: plan.header ? frozenPane(1) : '' }),
    };
    this.packer = new SheetPacker(fixedParts({ ...book, name: sides[0]?.copy.book.name, styles }), sheetStart(own));
  }

  *write(rows: Spool<TypedRow>): Generator<Uint8Array[]> {
    const { plan, packer, host } = this;
    let line = plan.isWhole ? this.addTitles() : this.addHeader();
    for (const batch of rows.drain()) {
      for (const row of batch) this.addRow(line++, row);
      yield packer.take();
    }
    const list = (name: string, items: string[]): string =>
      items.length > 0 ? `<${name}>${items.join('')}</${name}>` : '';
    yield packer.end(
      list('mergeCells', plan.isWhole ? host.copy.merges : []) + list('hyperlinks', this.links),
      this.targets.length > 0 ? { [SHEET_LINKS_PART]: linksPart(this.targets) } : {},
    );
  }

  /** Each column's width and the like. A user's column that is not copied gets room for a date. */
  private columnLooks(): Attributes[] {
    const { plan, host, margin, sides } = this;
    const copied = plan.isWhole ? host.original.width : 0;
    const end = copied < plan.columns.length ? margin + copied : Number.POSITIVE_INFINITY;
    const kept = plan.isWhole ? (host.copy.look.columns ?? []).filter(({ min }) => Number(min) <= end) : [];
    const others = plan.columns.slice(copied).flatMap(({ from, own }, at): Attributes[] => {
      const side = from && sides[from.side];
      const number = side ? side.original.margin + from.column + 1 : 0;
      const given = side?.copy.look.columns?.find(({ min, max }) => Number(min) <= number && number <= Number(max));
      const look = given ?? (own || side === host ? undefined : WIDE_COLUMN);
      const place = String(margin + copied + at + 1);
      return look === undefined
        ? []
        : [{ ...look, min: place, max: place, style: side === host ? look.style : undefined }];
    });
    return [...kept.map((look) => ({ ...look, max: String(Math.min(end, Number(look.max))) })), ...others];
  }

  /** The rows above the data stay where they are. Returns the line after them. */
  private addTitles(): number {
    const { copy, original } = this.host;
    for (const line of copy.topLines()) {
      const cells = this.titleRow(line);
      const like = cells.get(this.margin + original.width - 1)?.[1].match(/s="(\d+)"/)?.[1];
      this.plan.columns.forEach(({ name }, at) => {
        if (line === original.headerLine && at >= original.width) this.setName(cells, this.margin + at, name, like);
      });
      this.pack(line, copy.row(line).attributes, cells);
    }
    return Number.isFinite(original.firstLine) ? original.firstLine : (copy.topLines().at(-1) ?? 0) + 1;
  }

  /** A header cell is copied if it has the column's name. Returns the line after the header. */
  private addHeader(): number {
    if (!this.plan.header) return 1;
    const cells: Cells = new Map();
    const read = this.reader();
    this.plan.columns.forEach(({ name, from }, at) => {
      const { headerLine, header } = (from && this.sides[from.side]?.original) ?? {};
      if (from && headerLine !== undefined && header?.[from.column] === name)
        this.copyCell(cells, at, 1, from, headerLine, read);
      if (!cells.has(at)) this.setName(cells, at, name);
    });
    this.pack(1, '', cells);
    return 2;
  }

  private setName(cells: Cells, column: number, name: string, style?: string): void {
    const xml = cellXml(name, undefined, STYLES.header);
    cells.set(column, [
      column,
      restyled(xml, style === undefined ? this.firstStyle : Number(style) - STYLES.header),
      name.length,
    ]);
  }

  private addRow(line: number, { cells: texts, types, sources = [] }: TypedRow): void {
    const { plan, host, margin } = this;
    const lineIn = (kept: KeptRow | null | undefined, column: number): number | undefined =>
      typeof kept === 'number' ? kept : (kept?.[column] ?? kept?.[0]);
    const base = this.sides[0] && lineIn(sources[0], 0);
    const read = this.reader();
    const cells: Cells = new Map(plan.isWhole && base !== undefined ? read(host, base) : []);
    plan.columns.forEach(({ from }, at) => {
      const side = from && this.sides[from.side];
      const source = from && lineIn(sources[from.side], from.column);
      cells.delete(margin + at);
      // The number of a day means another day in the other date system.
      const isMoved =
        types[at] === CELL_TYPES.date && Boolean(side?.copy.book.is1904) !== Boolean(host.copy.book.is1904);
      if (side && source !== undefined && !isMoved) this.copyCell(cells, margin + at, line, from, source, read);
      else if (texts[at] !== '') {
        const xml = cellXml(texts[at], types[at], STYLES.plain, host.copy.book.is1904);
        cells.set(margin + at, [margin + at, restyled(xml, this.firstStyle), texts[at].length]);
      }
    });
    this.pack(line, base === undefined ? '' : host.copy.row(base).attributes, cells);
  }

  /** Gives the cells of a side's row, and unpacks each row once. */
  private reader(): (side: Side, line: number) => Cells {
    const known = new Map<number, Cells>();
    return (side, line) => {
      const key = side === this.host ? line : -line;
      return known.get(key) ?? (known.set(key, cellsOf(side.copy, line)).get(key) as Cells);
    };
  }

  private copyCell(
    cells: Cells,
    column: number,
    line: number,
    from: NonNullable<PlannedColumn['from']>,
    source: number,
    read: (side: Side, line: number) => Cells,
  ): void {
    const side = this.sides[from.side] as Side;
    const own = side.original.margin + from.column;
    const top = read(side, source).get(own)?.[2] ? source : side.original.merged.topOf(source, own);
    const cell = read(side, top).get(own);
    if (cell !== undefined) cells.set(column, [column, restyled(cell[1], side.firstStyle), cell[2]]);
    this.addLink(side.copy, top, own, line, column);
  }

  private titleRow(line: number): Cells {
    const { copy } = this.host;
    for (const column of copy.links.get(line)?.keys() ?? []) this.addLink(copy, line, column, line, column);
    return cellsOf(copy, line);
  }

  private addLink(copy: SheetCopy, fromLine: number, fromColumn: number, line: number, column: number): void {
    const link = copy.links.get(fromLine)?.get(fromColumn);
    if (link === undefined) return;
    const id = this.targets.push(['hyperlink', link.target]);
    this.links.push(`<hyperlink ref="${columnName(column)}${line}" r:id="rId${id}"${link.attributes}/>`);
  }

  private pack(line: number, attributes: string, cells: Cells): void {
    this.packer.startRow(line, attributes);
    for (const cell of [...cells.values()].sort((a, b) => a[0] - b[0])) this.packer.addCell(...cell);
    this.packer.endRow();
  }
}

async function* copyRows(
  plan: TablePlan,
  rows: Spool<TypedRow>,
  wanted: Map<SheetOriginal, Set<number>>,
): AsyncGenerator<Uint8Array[]> {
  const [sides, list] = [new Map<unknown, Side>(), new StyleList()];
  const isAlone = wanted.size === 1 && plan.isWhole && plan.columns.every(({ from }) => from?.side === 0);
  let firstStyle = 0;
  for (const [original, lines] of wanted) {
    const copy = await copySheet(original, lines).catch(original.damaged);
    const budget = new Budget(original.reading);
    const added = isAlone ? 0 : await list.add(copy.book.styles ?? stylesPart(), budget).catch(original.damaged);
    sides.set(original, { original, copy, firstStyle: added });
    if (!isAlone && sides.size === wanted.size) firstStyle = await list.add(stylesPart(), budget);
  }
  const [first] = sides.values();
  const styles = isAlone ? first.copy.book.styles : list.xml();
  yield* new SheetWriter(
    plan,
    Array.from(plan.originals, (original) => sides.get(original)),
    styles,
    firstStyle,
  ).write(rows);
  const { lost } = first.copy;
  if (plan.originals[0] !== undefined && lost.size > 0)
    first.original.reading.note(`not kept in the workbook that is written: ${[...lost].join('; ')}.`);
}

/** The originals are read again once it is known which of their rows are wanted, so the bytes all come at the end. */
export function sheetCopier(plan: TablePlan): TableWriter {
  const originals = plan.originals as (SheetOriginal | undefined)[];
  const wanted = new Map(
    originals.flatMap((original): [SheetOriginal, Set<number>][] => (original ? [[original, new Set()]] : [])),
  );
  const rows = new Spool<TypedRow>();
  const host = originals.findIndex(Boolean);
  return {
    write(batch) {
      for (const { cells, types, sources } of batch) {
        originals.forEach((original, side) => {
          const kept = sources?.[side] ?? [];
          for (const line of typeof kept === 'number' ? [kept] : kept) wanted.get(original as SheetOriginal)?.add(line);
        });
        rows.add({
          cells: cells.map((text, at) => (plan.columns[at].from?.side === host ? '' : text)),
          types,
          sources,
        });
      }
      return [];
    },
    end: () => copyRows(plan, rows, wanted),
  };
}
