/** One sheet of any kind of workbook to rows. */
import { describe, overLimit } from '../../../support/checks.js';
import { GramsieveError, messageOf } from '../../../support/errors.js';
import { type ByteSource, expandsTooMuch, expansionError, readAllBytes } from '../bytes.js';
import { locateColumn } from '../columns.js';
import { withHeader } from '../header.js';
import type { Batches, Contents, Reading, Row } from '../types.js';
import type { Archive } from '../zip/archive.js';
import type { WorkbookKind } from '../zip/table.js';
import type { SheetOriginal } from './copy-sheet.js';
import { Budget, Grid, SAVE_AS_CSV, type Sheet } from './grid.js';
import { MAX_HELD_BYTES } from './links.js';
import { MergedRanges } from './merged-ranges.js';
import { odsSheets } from './ods.js';
import { packageSheets } from './package.js';
import { XLSB_PARTS } from './xlsb.js';
import { XLSX_PARTS } from './xlsx.js';

/** Room for the largest sheet that we write, and its other parts. */
const MAX_UNPACKED_BYTES = 5 * 2 ** 30;
const MAX_XLS_BYTES = 100 * 2 ** 20;

type Loaded = Sheet & { grid: Grid; index: number };
type Listed = Omit<Loaded, 'grid'>;

async function load(sheets: Listed[]): Promise<Loaded[]> {
  const loaded: Loaded[] = [];
  for (const sheet of sheets) loaded.push({ ...sheet, grid: await sheet.load() });
  return loaded;
}

/** The only sheet that holds a table. Hidden ones count only when no visible one does. */
async function guessSheet(sheets: Listed[], remedy: string, reading: Reading): Promise<Loaded | undefined> {
  const hidden = sheets.filter((sheet) => sheet.hidden);
  const loaded = await load(sheets.filter((sheet) => !sheet.hidden));
  const hiddenMatter = !loaded.some(({ grid }) => grid.isTable);
  if (hiddenMatter) loaded.push(...(await load(hidden)));
  const withData = loaded.filter(({ grid }) => grid.hasData);
  const choices = [withData.filter(({ grid }) => grid.isTable), withData.filter((sheet) => !sheet.hidden), withData];
  const chosen = choices.find(({ length }) => length === 1)?.[0];
  if (withData.length === 0) return loaded.find(({ grid }) => grid.unsaved > 0) ?? loaded[0];
  if (chosen === undefined) throw reading.ambiguous('several sheets have data.', remedy);
  const which = `the ${chosen.hidden ? 'hidden ' : ''}sheet "${chosen.name}"`;
  if (withData.length > 1 || chosen.hidden) reading.guessed(which, `using ${which}. Choose another with --sheet.`);
  else if (hidden.length > 0 && !hiddenMatter) reading.note(`using ${which}. Choose a hidden one with --sheet.`);
  return chosen;
}

async function chooseSheet(sheets: Listed[], reading: Reading): Promise<Loaded | undefined> {
  const names = sheets.map(({ name }) => name);
  const listed = sheets.map(({ name, hidden }) => (hidden ? `${name} (hidden)` : name));
  const remedy = `Choose with --sheet. Its sheets are: ${listed.join(', ')}.`;
  const wanted = reading.options.sheet;
  if (sheets.length === 0) throw new Error('it has no sheets');
  if (wanted === undefined) return guessSheet(sheets, remedy, reading);
  const sheet = sheets[locateColumn(names, wanted)];
  if (sheet !== undefined) return { ...sheet, grid: await sheet.load() };
  const problem = `${reading.name} has no sheet ${describe(wanted)}.`;
  throw new GramsieveError('INVALID_ARGUMENT', problem, remedy, { sheets: names });
}

async function readSheet(what: string, budget: Budget, open: (budget: Budget) => Promise<Sheet[]>): Promise<Contents> {
  const { reading } = budget;
  const damaged = (error: unknown): never => {
    if (error instanceof GramsieveError) throw error;
    const problem = `this is not ${what}, or it is damaged (${messageOf(error)}).`;
    throw reading.malformed(problem, 'Save it again as xlsx or CSV.');
  };
  const { grid = new Grid(budget), index = 0 } =
    (await open(budget)
      .then((sheets) =>
        chooseSheet(
          sheets.map((sheet, index) => ({ ...sheet, index })),
          reading,
        ),
      )
      .catch(damaged)) ?? {};
  if (grid.unsaved > 0) {
    const cells = `${grid.unsaved.toLocaleString('en-US')} ${grid.unsaved === 1 ? 'cell' : 'cells'}`;
    reading.guessed(
      `blanks for the formulas in ${cells}`,
      `formulas have no saved values in ${cells}, left blank. Open and save the workbook to work them out.`,
    );
  }
  const contents = await withHeader(grid.batches(), reading);
  const { margin } = grid;
  let [firstLine, merged] = [Number.POSITIVE_INFINITY, new MergedRanges([], 0)];
  async function* batches(): Batches {
    let fill: ((row: Row) => void) | undefined;
    for await (const batch of contents.batches) {
      if (fill === undefined && batch.length > 0) {
        firstLine = batch[0].line;
        merged = new MergedRanges(grid.merged, firstLine);
        fill = merged.filler(margin);
      }
      if (grid.merged.length > 0) for (const row of batch) fill?.(row);
      yield batch;
    }
  }
  const original = (): SheetOriginal => {
    const { columns, header } = contents;
    const place = { index, margin, firstLine, headerLine: header?.line, header: header?.cells ?? [], merged };
    return { format: 'xlsx', width: columns.length, open, damaged, reading, ...place };
  };
  return { ...contents, batches: batches(), ...(reading.needs.types && { original }) };
}

export function readZippedWorkbook(archive: Archive, kind: WorkbookKind, reading: Reading): Promise<Contents> {
  const budget = new Budget(reading);
  const unpacked = archive.entries.reduce((sum, { size }) => sum + size, 0);
  if (expandsTooMuch(archive.size, unpacked)) throw expansionError(reading.name, SAVE_AS_CSV);
  budget.check('unpacked size', unpacked, kind === 'ods' ? MAX_HELD_BYTES : MAX_UNPACKED_BYTES);
  if (kind === 'ods') return readSheet('an ods workbook', budget, (budget) => odsSheets(archive, budget));
  const readers = { xml: XLSX_PARTS, bin: XLSB_PARTS };
  return readSheet('an xlsx workbook', budget, (budget) => packageSheets(archive, budget, readers));
}

export async function readOldWorkbook(source: ByteSource, reading: Reading): Promise<Contents> {
  const tooLarge = (): GramsieveError =>
    overLimit(`${reading.name}: the size`, source.position, MAX_XLS_BYTES, SAVE_AS_CSV);
  const bytes = await readAllBytes(source, MAX_XLS_BYTES, tooLarge);
  const { xlsSheets } = await import('./xls.js');
  const budget = new Budget(reading);
  return readSheet('an old Excel workbook (.xls)', budget, async (budget) => xlsSheets(bytes, budget));
}
