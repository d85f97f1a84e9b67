import { entryFormatByName } from '../../src/io/formats/entries/sniff.js';
import { FormulaGuard } from '../../src/io/formats/formulas.js';
import type { FromWindows, Piece, Printer, View } from '../../src/io/formats/view.js';
import { chooseFormat, type Format, isBinary, readName } from '../../src/io/output/file-name.js';
import { type Form, PRINTED_TOGETHER, printAll, printerFor } from '../../src/io/output/printer.js';
import type { EdgeStream } from '../../src/join/core/edges.js';
import { type Joined, pairBatches, type Unmatched } from '../../src/join/pairs/joined.js';
import { type Arguments, usageError } from '../command.js';
import { checkOutputPath, Destination } from './destination.js';
import { counted, say } from './messages.js';
import type { PairView } from './pairs.js';

const BYTE_ORDER_MARK = '\ufeff';
const MARKABLE: Format[] = ['csv', 'tsv', 'list'];

/** Where results go, and in what form. */
export class Output {
  readonly destination: Destination;
  /** What `--format`, or else the file's name, asks for. */
  readonly requested: Format | undefined;
  /** The separator that the file's name asks for, if it is not the format's own. */
  readonly delimiter: string | undefined;
  /** Absent under `--no-escape-formulas`. */
  readonly guard: FormulaGuard | undefined;
  readonly toFile: boolean;
  /** Whether the file is named as cards or references, which only `--unique` writes. */
  readonly namesEntries: boolean;
  private readonly typed: boolean;
  /** What `--bom` or `--no-bom` says. */
  private readonly marked: boolean | undefined;

  constructor(args: Arguments, formats: readonly Format[], inputs: readonly string[]) {
    const path = args.text('output') === '-' ? undefined : args.text('output');
    const flag = args.choice('format', formats);
    this.requested = path === undefined ? flag : chooseFormat(path, flag, formats);
    const extension = path === undefined ? '' : readName(path).extension;
    this.delimiter = extension === 'psv' && this.requested === 'csv' ? '|' : undefined;
    this.guard = args.switch('escape-formulas') === false ? undefined : new FormulaGuard();
    this.toFile = path !== undefined;
    this.namesEntries = flag === undefined && entryFormatByName(path ?? '') !== undefined;
    this.typed = args.has('typed');
    this.marked = args.switch('bom');
    if (extension === 'geojson' && flag === undefined && !args.has('unique'))
      throw usageError('Only dedupe --unique writes GeoJSON back.', 'Name the file .json.');
    if (this.marked && this.requested !== undefined && !MARKABLE.includes(this.requested))
      throw usageError(`--bom is for CSV and TSV, and this is ${this.requested}.`, 'Leave it out.');
    if (path !== undefined) checkOutputPath(path, inputs);
    this.destination = new Destination(path);
    if (isBinary(this.requested) && this.destination.isTerminal)
      throw usageError(`${this.requested} cannot be shown on a terminal.`, `Add -o FILE.${this.requested}.`);
  }

  get format(): Format {
    return this.requested ?? (this.destination.isTerminal ? 'table' : 'tsv');
  }

  /** Whether the input's cell types are needed. */
  get needsTypes(): boolean {
    return this.typed || isBinary(this.requested);
  }

  /** Prints the results as they come, and returns how many there were. */
  async print<T>(
    view: View<T>,
    batches: Iterable<readonly T[]> | AsyncIterable<readonly T[]>,
    form: Form = { format: this.format },
  ): Promise<number> {
    if (view.columns.some(({ anewAs }) => anewAs === form.format)) {
      const lost =
        form.format === 'xlsx'
          ? 'formats, links, widths, formulas and other sheets are not kept'
          : 'the types of their columns may change';
      say(`The rows of several files are written anew, so ${lost}.`);
    }
    let count = 0;
    async function* tallied(): AsyncGenerator<readonly T[]> {
      for await (const items of batches) {
        count += items.length;
        yield items;
      }
    }
    await this.write(
      printAll(await this.printer(view, form), view.columns.length, tallied()),
      form.format,
      (['text', 'workbook'] as const).find((kind) => view.columns.some(({ fromWindows }) => fromWindows === kind)),
    );
    return count;
  }

  /** Like `print`. It counts the pairs in `tally`. */
  async printPairs(
    view: View<Joined> & Partial<PairView>,
    stream: EdgeStream,
    tally: { pairs: number },
    unmatched: Unmatched = {},
  ): Promise<number> {
    const { format, guard } = this;
    const isPlain =
      (format === 'csv' || format === 'tsv') &&
      !this.destination.isTerminal &&
      !view.columns.some(({ fromWindows }) => fromWindows) &&
      (unmatched.lefts ?? unmatched.rights) === undefined;
    if (!isPlain || view.sides === undefined) return this.print(view, pairBatches(stream, tally, unmatched));
    const { pairLines } = await import('./pair-lines.js');
    const delimiter = this.delimiter ?? (format === 'csv' ? ',' : '\t');
    await this.write(
      pairLines(view as Required<PairView>, stream, { delimiter, header: true, guard, terminal: false }, tally),
      format,
    );
    return tally.pairs;
  }

  /** Writes a whole result, and says what a user should know of it. `fromWindows` is as in `Column`. */
  async write(
    pieces: Iterable<Piece> | AsyncIterable<Piece>,
    format: Format,
    fromWindows?: FromWindows,
  ): Promise<void> {
    const { destination } = this;
    const markable = MARKABLE.includes(format) && !destination.isTerminal;
    // A program at the end of a pipe would take a mark for part of the first name.
    const marks = this.marked ?? (fromWindows === 'text' && format !== 'list' && destination.isNewFile);
    let marked: boolean | undefined;
    let needsMark = false;
    for await (const piece of pieces) {
      if (typeof piece === 'string' && piece !== '' && markable) {
        if (marked === undefined && marks && !piece.startsWith(BYTE_ORDER_MARK))
          await destination.write(BYTE_ORDER_MARK);
        marked ??= marks || piece.startsWith(BYTE_ORDER_MARK);
        needsMark ||= fromWindows !== undefined && !marked && this.marked === undefined && /[^\0-\x7f]/.test(piece);
      }
      for (const part of typeof piece === 'string' ? [piece] : piece) await destination.write(part);
    }
    await destination.commit();
    if (this.guard?.changed) {
      const cells = counted(
        this.guard.changed,
        'cell that a spreadsheet could run has',
        'cells that a spreadsheet could run have',
      );
      say(`${cells} a ' put in front. --no-escape-formulas turns that off.`);
    }
    if (needsMark) say('The output is UTF-8. Add --bom if Excel is to show its accents and other letters rightly.');
  }

  private async printer<T>(view: View<T>, form: Form): Promise<Printer<T>> {
    const terminal = this.destination.isTerminal;
    if (form.format !== 'table')
      return printerFor(view, { ...form, delimiter: this.delimiter ?? form.delimiter, guard: this.guard, terminal });
    const { loadWidths, tablePrinter } = await import('./table.js');
    await loadWidths();
    const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
    const colour = !NO_COLOR && (FORCE_COLOR ? FORCE_COLOR !== '0' : terminal && TERM !== 'dumb');
    return tablePrinter(view, { colour, width: (terminal && process.stdout.columns) || Number.POSITIVE_INFINITY });
  }
}

/** Ids in batches, for `print`. */
export function* inBatches(ids: Iterable<number>): Generator<number[]> {
  let batch: number[] = [];
  for (const id of ids) {
    if (batch.push(id) < PRINTED_TOGETHER) continue;
    yield batch;
    batch = [];
  }
  yield batch;
}
