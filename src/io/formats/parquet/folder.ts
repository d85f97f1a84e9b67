/** A folder of Parquet files as one table. Folders such as `year=2024` give their rows a column. */
import { readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { openBytes } from '../bytes.js';
import { fileError } from '../file-errors.js';
import { containerOf } from '../foreign.js';
import { CELL_TYPES, type Contents, Reading, type Row } from '../types.js';
import { joinOriginals, type ParquetOriginal } from './original.js';
import { readParquet } from './read.js';

/** How Hive and its followers name the folder of a null. */
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';
const WHOLE_NUMBER = /^(0|-?[1-9]\d{0,17})$/;
/** Writers leave such files beside the data: `_SUCCESS`, `_metadata`, `.part-0.crc`. */
const NO_DATA = /^[._]/;
/** In these, the files are versions of a table, and only a log says which count. */
const LOGS = ['_delta_log', '.hoodie'];

interface PartFile {
  path: string;
  keys: Map<string, string>;
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function listFiles(folder: string, keys: Map<string, string>, reading: Reading, seen = new Set<string>()): PartFile[] {
  const names = readdirSync(folder).sort(new Intl.Collator('en', { numeric: true }).compare);
  if (names.some((name) => LOGS.includes(name)))
    throw reading.malformed(
      'this is a Delta or Hudi table, whose files may hold old versions of its rows.',
      'Export it as plain Parquet.',
    );
  return names.flatMap((name) => {
    const [path, cut] = [join(folder, name), name.indexOf('=')];
    if (NO_DATA.test(name) && cut < 0) return [];
    const stats = statSync(path, { bigint: true });
    if (seen.size === seen.add(`${stats.dev} ${stats.ino}`).size) return [];
    if (!stats.isDirectory()) return stats.isFile() && stats.size > 0n ? [{ path, keys }] : [];
    const own = cut > 0 ? new Map(keys).set(unescaped(name.slice(0, cut)), unescaped(name.slice(cut + 1))) : keys;
    return listFiles(path, own, reading, seen);
  });
}

async function openPart({ path }: PartFile, reading: Reading): Promise<Contents> {
  const bytes = await openBytes(path);
  try {
    if (containerOf(bytes.head) !== 'parquet')
      throw reading.malformed(
        `it is a folder, and ${path} is no Parquet file.`,
        'Give the files themselves. Only Parquet is read by the folder.',
      );
    return await readParquet(bytes, new Reading(path, reading.options, reading.needs), true);
  } finally {
    bytes.close();
  }
}

/** A row's line is its place among the rows of all files. A column that only later files have is added when it comes. */
export async function readFolder(folder: string, reading: Reading): Promise<Contents & { format: 'parquet' }> {
  let files: PartFile[];
  try {
    files = listFiles(folder, new Map(), reading);
  } catch (error) {
    throw error instanceof Error && 'syscall' in error ? fileError('read', folder, error) : error;
  }
  if (files.length === 0) throw reading.malformed('it is a folder without Parquet files.', 'Give a file.');
  let first: Contents | undefined = await openPart(files[0], reading);
  const keys = [...new Set(files.flatMap((file) => [...file.keys.keys()]))];
  const columns = [...new Set([...first.columns, ...keys])];
  const keyOf = (file: PartFile, key: string): string => (file.keys.get(key) ?? '').replace(NO_VALUE, '');
  const numeric = new Set(
    keys.filter((key) => files.every((file) => keyOf(file, key) === '' || WHOLE_NUMBER.test(keyOf(file, key)))),
  );
  const originals: ParquetOriginal[] = [];
  async function* batches(): AsyncGenerator<Row[]> {
    let offset = 0;
    for (const file of files) {
      const part = first ?? (await openPart(file, reading));
      first = undefined;
      columns.push(...part.columns.filter((name) => !columns.includes(name)));
      const places = columns.map((name) => part.columns.indexOf(name));
      const given = columns.map((name) => keyOf(file, name));
      const types = columns.map((name, at) =>
        given[at] === '' ? CELL_TYPES.null : numeric.has(name) ? CELL_TYPES.number : CELL_TYPES.text,
      );
      const start = offset;
      for await (const rows of part.batches) {
        offset += rows.length;
        yield rows.map((row) => ({
          cells: places.map((place, at) => row.cells[place] ?? given[at]),
          line: start + row.line,
          types: row.types && places.map((place, at) => row.types?.[place] ?? types[at]).join(''),
        }));
      }
      if (part.original) originals.push(part.original() as ParquetOriginal);
    }
  }
  return {
    format: 'parquet',
    columns,
    batches: batches(),
    hasHeader: true,
    original: () => joinOriginals(originals)?.original,
  };
}
