/** Reads lists and tables, one after another, into one set of records. */
import { statSync } from 'node:fs';
import { looksLikeIndex } from '../../src/indexer/index-bytes.js';
import { type ByteSource, openBytes, readAllBytes } from '../../src/io/formats/bytes.js';
import { guessKeyColumn, guessTextColumn, locateColumn } from '../../src/io/formats/columns.js';
import { readContents, readIfFolder } from '../../src/io/formats/contents.js';
import { hadByteOrderMark } from '../../src/io/formats/decode.js';
import { inFile } from '../../src/io/formats/file-errors.js';
import { SAMPLE_ROWS } from '../../src/io/formats/header.js';
import type { ParquetOriginal } from '../../src/io/formats/parquet/original.js';
import { checkSourceOptions } from '../../src/io/formats/source.js';
import { type Batches, Reading } from '../../src/io/formats/types.js';
import { looksLikeMatcher } from '../../src/io/store/matcher-header.js';
import type { Records } from '../../src/io/store/records.js';
import { FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { overLimit } from '../../src/support/checks.js';
import { MAX_INDEX_BYTES, TOO_MUCH_DATA } from '../../src/support/limits.js';
import { usageError } from '../command.js';
import { clearStatus, say } from '../output/messages.js';
import { progressBar } from '../output/progress.js';
import { Gatherer, type Part } from './gatherer.js';
import { columnOf, fromIndex, type Loaded, type Wanted } from './loaded.js';

export async function readIndexStream(bytes: ByteSource, verify = false): Promise<FuzzyIndex> {
  const tooLarge = (): ReturnType<typeof overLimit> =>
    overLimit(`The size of ${bytes.name}`, bytes.position, MAX_INDEX_BYTES, TOO_MUCH_DATA);
  // What is no index is refused by its start, however long it is.
  const all = looksLikeIndex(bytes.head) ? await readAllBytes(bytes, MAX_INDEX_BYTES, tooLarge) : bytes.head;
  try {
    return FuzzyIndex.fromBytes(all, { verify });
  } catch (error) {
    throw inFile(bytes.name, error);
  }
}

/** A saved index among other sources counts as the rows that it was built from. */
function partOf({ name, records }: Loaded, reading: Reading): Part {
  async function* batches(): Batches {
    for (let id = 0; id < records.rows.count; id++) yield [{ cells: records.cells(id), line: id + 1 }];
  }
  return { ...records.layout, name, reading, batches: batches() };
}

async function partOfText(bytes: ByteSource, reading: Reading): Promise<Part> {
  const contents = await readContents(bytes, reading);
  const marked = contents.format.startsWith('json') && hadByteOrderMark(reading);
  return { ...contents, name: bytes.name, reading, mark: marked ? '\ufeff' : '' };
}

/** Several Parquet files count as one if they have one schema. */
async function copiedFrom(parts: readonly Part[], { places }: Records): Promise<Records['copied']> {
  const originals = parts.map(({ original }) => original?.());
  const [first] = originals;
  if (first === undefined || originals.some((other) => other?.format !== first.format)) return undefined;
  if (parts.length === 1) return { original: first, lineOf: (id) => places.of(id).line };
  const { joinOriginals } = await import('../../src/io/formats/parquet/original.js');
  const joined = first.format === 'parquet' ? joinOriginals(originals as ParquetOriginal[]) : undefined;
  return (
    joined && { original: joined.original, lineOf: (id) => joined.offsets[places.of(id).file] + places.of(id).line }
  );
}

function chooseColumns(
  loaded: Loaded,
  { columns, comparesText = true, columnFlag = '--column', offersAuto, writesBack, unguessed = [] }: Wanted,
): number[] {
  const { name, records } = loaded;
  if (records.rows.count === 0 && !records.isTable) return [0];
  if (columns.length > 0) return columns.map((column) => columnOf(loaded, column));
  if (!records.isTable || !comparesText) return [0];
  const { count } = records.rows;
  const sampled = Math.min(SAMPLE_ROWS, count);
  // Before rows are dropped the sample is spread out, since the start of a sorted table has few distinct values.
  const sample = Array.from({ length: sampled }, (_, i) =>
    records.cells(writesBack ? Math.floor((i * count) / sampled) : i),
  );
  const passed = unguessed
    .map((column) => locateColumn(records.layout.columns, column))
    .filter((column) => column >= 0);
  for (const cells of sample) for (const column of passed) cells[column] = '';
  if (passed.length > 0 && !sample.some((cells) => /\p{L}/u.test(cells.join()))) return passed;
  const column = (writesBack ? guessKeyColumn : guessTextColumn)(
    name,
    records.layout.columns,
    sample,
    columnFlag,
    offersAuto ?? false,
    records.rows,
  );
  say(`${name}: using the column "${records.layout.columns[column]}". Choose another with ${columnFlag}.`);
  if (records.layout.columns.length > 1) loaded.guesses?.push(`the column "${records.layout.columns[column]}"`);
  return [column];
}

export async function readSources(paths: readonly string[], wanted: Wanted): Promise<Loaded> {
  const options = checkSourceOptions({
    ...wanted.options,
    columns: [...wanted.columns, ...(wanted.mentioned ?? [])],
    onNote: say,
  });
  const needs = { types: wanted.types, raw: wanted.writesBack !== undefined };
  const gatherer = new Gatherer(wanted, paths.length);
  const added: Part[] = [];
  for (const path of paths) {
    const ofFolder = new Reading(path, options, needs);
    const folder = await readIfFolder(path, ofFolder);
    if (folder !== undefined) {
      await gatherer.add(added[added.push({ ...folder, name: path, reading: ofFolder }) - 1], () => {});
      continue;
    }
    const bytes = await openBytes(path);
    try {
      if (looksLikeMatcher(bytes.head))
        throw usageError(
          `${bytes.name} is a saved matcher.`,
          'Use it with "gramsieve match", whose --groups writes its rows.',
        );
      const saved = looksLikeIndex(bytes.head)
        ? fromIndex(bytes.name, await readIndexStream(bytes), wanted)
        : undefined;
      if (saved !== undefined && paths.length === 1) return saved;
      const reading = new Reading(bytes.name, options, needs);
      const part = saved === undefined ? await partOfText(bytes, reading) : partOf(saved, reading);
      added.push(part);
      const report = progressBar(`Reading ${bytes.name}`);
      const total = path === '-' ? 0 : statSync(path).size;
      await gatherer.add(part, () => report({ done: bytes.position, total }));
    } finally {
      bytes.close();
      clearStatus();
    }
  }
  const records = gatherer.records();
  const { layout } = records;
  const readings = added.map(({ reading }) => reading);
  if (readings.some(({ legacyEncoding }) => legacyEncoding)) records.fromWindows = 'text';
  records.hadMark = hadByteOrderMark(readings[0]) && /^(csv|tsv)$/.test(layout.format);
  const guesses = [...new Set(readings.flatMap((reading) => reading.guesses))];
  const parts = gatherer.unlikeParts();
  if (wanted.types) records.copied = await copiedFrom(added, records);
  const name = parts ? layout.files.join(' with ') : layout.files[0];
  const loaded = { name, records, originals: parts ? undefined : gatherer.originals, guesses, readings, parts };
  layout.textColumns = chooseColumns(loaded, wanted);
  if (records.rows.count === 0) say(`${layout.files.join(', ')}: there are no rows.`);
  return loaded;
}
