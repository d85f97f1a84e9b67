/** `--unique`: the input less some rows. In the input's own format, what is kept is the very text that came. */
import { isEntryFormat } from '../../src/io/formats/entries/sniff.js';
import { typedValue } from '../../src/io/formats/typed-json.js';
import type { View } from '../../src/io/formats/view.js';
import { type Format, isBinary } from '../../src/io/output/file-name.js';
import { usageError } from '../command.js';
import type { Loaded } from '../input/loaded.js';
import type { Originals } from '../input/originals.js';
import { keptText } from './kept-text.js';
import { counted, say } from './messages.js';
import { inBatches, type Output } from './output.js';
import { RecordView } from './record-view.js';

function sayLeftOut(readings: readonly { leftOut: number }[]): void {
  const count = readings.reduce((sum, { leftOut }) => sum + leftOut, 0);
  if (count > 0)
    say(
      `${counted(count, 'row', 'rows')} above the header or below the table ${count === 1 ? 'is' : 'are'} not in the output.`,
    );
}

/** Whether the output is the input's own text. A terminal is shown control characters as escapes, so it gets the rows written anew. */
export function writesAsItWas({ records, originals }: Loaded, output: Output): boolean {
  const { format, delimiter } = records.layout;
  const isSame = (output.requested ?? format) === format && (output.delimiter ?? delimiter) === delimiter;
  return isSame && !output.destination.isTerminal && !isBinary(format) && originals?.isWhole === true;
}

async function printAsItWas(
  { records }: Loaded,
  originals: Originals,
  isKept: (id: number) => boolean,
  output: Output,
  membersOf?: (id: number) => number[] | undefined,
): Promise<void> {
  const { format } = records.layout;
  if (isEntryFormat(format)) {
    const { keptEntries } = await import('./kept-entries.js');
    return output.write(keptEntries(originals, records.rows.count, isKept, membersOf), 'table');
  }
  const [{ excerpt, mark, reading }, ...others] = originals.sources;
  const lines = new Set(excerpt && Array.from(records.ids(isKept), (id) => records.placeOf(id).line));
  const pieces =
    excerpt === undefined
      ? keptText(records, originals, isKept, output)
      : [mark, ...excerpt((line) => lines.has(line))];
  // Excel ignores a byte-order mark in a file that names its separator.
  const namesSeparator = records.rows.count > 0 && /^"?sep=/i.test(originals.textOf(0).before);
  if (!namesSeparator || !reading.legacyEncoding || others.length > 0)
    return output.write(pieces, format as Format, records.fromWindows);
  const { default: iconv } = await import('iconv-lite');
  return output.write(
    Array.from(pieces, (piece) => [iconv.encode(piece, reading.encoding as string)]),
    'csv',
  );
}

/** `membersOf` is for cards: those that are merged in a card's place, the survivor first. */
export async function printUnique(
  loaded: Loaded,
  isKept: (id: number) => boolean,
  output: Output,
  membersOf?: (id: number) => number[] | undefined,
): Promise<void> {
  const { records, originals, readings = [] } = loaded;
  const { format, delimiter, hasHeader } = records.layout;
  if (originals !== undefined && writesAsItWas(loaded, output)) {
    sayLeftOut(readings.slice(1));
    return printAsItWas(loaded, originals, isKept, output, membersOf);
  }
  if (isEntryFormat(format) && output.namesEntries)
    throw usageError(
      'Merged references, and the rows of files of different formats, cannot be written as cards or references.',
      'Name the file .csv.',
    );
  const chosen = output.requested ?? (isBinary(format) || isEntryFormat(format) ? 'csv' : format);
  if (records.copied?.original.format !== chosen) sayLeftOut(readings);
  const rows = new RecordView(records);
  const view: View<number> = {
    columns: rows.wholeColumns,
    isWhole: true,
    sources: (id) => [rows.sourceOf(id)],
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
