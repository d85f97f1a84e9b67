/** `--unique`: the input less some rows. In the input's own format, what is kept is the very text that came. */
import { isEntryFormat } from '../../src/io/formats/entries/sniff.js';
import { quoted } from '../../src/io/formats/escape.js';
import { typedValue } from '../../src/io/formats/typed-json.js';
import type { KeptRow } from '../../src/io/formats/types.js';
import type { View } from '../../src/io/formats/view.js';
import { isBinary } from '../../src/io/output/file-name.js';
import { Places, Records } from '../../src/io/store/records.js';
import type { Groups } from '../../src/join/group/group-rows.js';
import { chooseCells, type MergeCounts } from '../../src/join/library/merge.js';
import { usageError } from '../command.js';
import type { Loaded } from '../input/loaded.js';
import type { Originals, SourceText } from '../input/originals.js';
import { counted, say } from './messages.js';
import { inBatches, type Output } from './output.js';
import { RecordView } from './record-view.js';

/** Characters written at a time. */
const PIECE_LENGTH = 2 ** 16;

/** Puts a JSON array's commas right where its first items are dropped, or several files are joined. */
class ArrayText {
  private isEmpty = true;

  fit(text: string, isItem: boolean): string {
    const hasComma = /^\s*,/.test(text);
    const fitted =
      this.isEmpty && hasComma ? text.replace(',', '') : isItem && !this.isEmpty && !hasComma ? `,${text}` : text;
    if (/\S/.test(fitted)) this.isEmpty = !isItem && /[[{]\s*$/.test(fitted);
    return fitted;
  }
}

function* keptText(
  { records }: Loaded,
  originals: Originals,
  isKept: (id: number) => boolean,
  output: Output,
): Generator<string> {
  const { format, delimiter } = records.layout;
  const [first] = originals.sources;
  const { guard } = output;
  const prefixOf = (cell: string): string => guard?.prefixOf(cell, true) ?? '';
  const guarded = (text: string, { prefixCells }: SourceText): string =>
    guard === undefined || prefixCells === undefined || !/[=+\-@＝＋－＠\t\r]/.test(text)
      ? text
      : prefixCells(text, prefixOf);
  const array = format === 'json' ? new ArrayText() : undefined;
  let lineEnd: string | undefined;
  let endsLine = true;
  const fitted = (text: string, isItem: boolean): string => {
    if (array !== undefined || text === '') return array?.fit(text, isItem) ?? '';
    lineEnd ??= /\r\n?|\n/.exec(text)?.[0];
    // A file's last line may have no end, and the next file's rows must not run on from it.
    const start = isItem && !endsLine ? (lineEnd ?? '\n') : '';
    endsLine = /[\r\n\ufeff]$/.test(text);
    return start + text;
  };
  // Between the entries of a later file there may be abbreviations that they use.
  const keepsAll = isEntryFormat(format);
  let piece = first.mark;
  for (const [number, source] of originals.sources.entries()) {
    for (let id = source.from; id < (originals.sources[number + 1]?.from ?? records.rows.count); id++) {
      const { before, raw } = originals.textOf(id);
      if (source === first) piece += fitted(guarded(before, first), false);
      else if (keepsAll) piece += fitted(before.replace(/^\ufeff/, ''), id === source.from);
      if (!isKept(id)) continue;
      // A later table may have other separators, or its columns in another order.
      const again = (): string =>
        records
          .cells(id)
          .map((cell) => quoted(prefixOf(cell) + cell, delimiter))
          .join(delimiter);
      piece += fitted(
        source === first || first.prefixCells === undefined ? guarded(raw, source) : again() + (lineEnd ?? '\n'),
        !keepsAll || id === source.from,
      );
      if (piece.length < PIECE_LENGTH) continue;
      yield piece;
      piece = '';
    }
    if (keepsAll) piece += fitted(source.after?.() ?? '', false);
  }
  yield keepsAll ? piece : piece + fitted(guarded(first.after?.() ?? '', first), false);
}

/** A card may name its own encoding, so it must come back in that. */
async function* encoded(pieces: Iterable<string>, encoding: string): AsyncGenerator<Uint8Array[]> {
  const { default: iconv } = await import('iconv-lite');
  for (const piece of pieces) yield [iconv.encode(piece, encoding, { addBOM: false })];
}

function sayLeftOut(readings: readonly { leftOut: number }[]): void {
  const count = readings.reduce((sum, { leftOut }) => sum + leftOut, 0);
  if (count > 0)
    say(
      `${counted(count, 'row', 'rows')} above the header or below the table ${count === 1 ? 'is' : 'are'} not in the output.`,
    );
}

/** Writes a workbook or Parquet in its own format, if that is asked for and can be done. */
async function wroteBack({ records, originals }: Loaded, output: Output, rows: () => KeptRow[]): Promise<boolean> {
  const { format } = records.layout;
  if (originals === undefined || !isBinary(format) || output.requested !== format) return false;
  const [{ writeBack }, ...others] = originals.sources;
  if (writeBack !== undefined && others.length === 0) {
    await output.write(writeBack(rows()), format);
    return true;
  }
  const lost =
    format === 'xlsx'
      ? 'formats, links, widths, formulas and other sheets are not kept'
      : 'the types of their columns may change';
  say(`The rows of several files are written anew, so ${lost}.`);
  return false;
}

export async function printUnique(loaded: Loaded, isKept: (id: number) => boolean, output: Output): Promise<void> {
  const { records, originals, readings = [] } = loaded;
  const { format, delimiter, hasHeader } = records.layout;
  const lineOf = (id: number): number => records.placeOf(id).line as number;
  if (await wroteBack(loaded, output, () => Array.from(records.ids(isKept), lineOf))) return;
  const own = isBinary(format) || isEntryFormat(format) ? 'csv' : format;
  const chosen = output.requested ?? own;
  // A terminal is shown control characters as escapes, so it gets the rows written anew.
  const asItWas =
    (output.requested ?? format) === format &&
    (output.delimiter ?? delimiter) === delimiter &&
    !output.destination.isTerminal;
  if (asItWas && !isBinary(format) && originals?.isWhole) {
    const [{ excerpt, mark }] = originals.sources;
    const lines = new Set(excerpt && Array.from(records.ids(isKept), lineOf));
    const pieces =
      excerpt === undefined
        ? keptText(loaded, originals, isKept, output)
        : [mark, ...excerpt((line) => lines.has(line))];
    sayLeftOut(readings.slice(1));
    const encoding =
      isEntryFormat(format) && readings.every((one) => one.encoding === readings[0].encoding) && readings[0]?.encoding;
    return output.write(
      encoding ? encoded(pieces, encoding) : pieces,
      isEntryFormat(format) ? 'table' : own,
      records.fromWindows,
    );
  }
  if (isEntryFormat(format) && output.namesEntries)
    throw usageError(
      'Merged rows, and those of files of different formats, cannot be written as cards or references.',
      'Name the file .csv.',
    );
  sayLeftOut(readings);
  const rows = new RecordView(records);
  const view: View<number> = {
    columns: rows.columns.slice(rows.firstCell),
    cells: (id) => rows.cells(id).slice(rows.firstCell),
    types: (id) => rows.types(id).slice(rows.firstCell),
    json(id) {
      const typed = originals?.textOf(id).json ?? '';
      // A JSON array's cells mean nothing without its header, so it becomes an object like any other table's row.
      if (typed !== '' && !typed.startsWith('[')) return typed;
      return records.isTable ? rows.recordJson(id) : typedValue(records.text(id), records.typesOf(id)?.[0] ?? '');
    },
  };
  await output.print(view, inBatches(records.ids(isKept)), {
    format: chosen,
    delimiter: chosen === format ? delimiter : undefined,
    header: hasHeader,
  });
}

/** `--merge`: a row for each new group, in the order of their first rows. They are written anew, in the input's format unless another is asked for. */
export async function printMerged(loaded: Loaded, found: Groups, output: Output): Promise<MergeCounts> {
  const { records } = loaded;
  const { survivors } = found.numbered();
  const counts = { filled: 0, disagreed: 0 };
  const isNew = (id: number): boolean => found.representatives[id] === id && survivors[id] < survivors.length;
  const sources = new Map<number, number[]>();
  for (const { ids, survivor } of found.groups)
    if (isNew(ids[0]))
      sources.set(
        ids[0],
        chooseCells(ids, survivor, (id) => records.cells(id), counts),
      );
  const lineOf = (id: number): number => records.placeOf(id).line as number;
  const kept = (): KeptRow[] => Array.from(records.ids(isNew), (id) => sources.get(id)?.map(lineOf) ?? lineOf(id));
  if (await wroteBack(loaded, output, kept)) return counts;
  const mergedBy = (read: (id: number) => string[]) => ({
    count: records.rows.count,
    cells: (id: number) => sources.get(id)?.map((source, column) => read(source)[column] ?? '') ?? read(id),
  });
  const merged = new Records(
    records.layout,
    mergedBy((id) => records.cells(id)),
    new Places(),
    0,
  );
  merged.types = records.types && mergedBy((id) => [...(records.typesOf(id) ?? '')]);
  Object.assign(merged, { verbatim: records.verbatim, fromWindows: records.fromWindows });
  await printUnique(
    { name: loaded.name, records: merged, readings: loaded.readings },
    (id) => records.has(id) && isNew(id),
    output,
  );
  return counts;
}
