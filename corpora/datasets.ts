/** The paper's constructions of bitmaps from data (its section 8.2). */
import { Bitmap, collect } from '../src/bitmaps/ewah/bitmap.js';
import { sinkRow } from '../src/bitmaps/ewah/sink.js';
import { orderOfKeys } from '../src/support/counting-sort.js';
import { IntList } from '../src/support/int-list.js';
import { GramTable } from '../src/text/gram-table.js';
import { BOOKS_FOLDER, type Book, loadBooks, loadMobyDickChapters, paperChunks } from './books.js';
import { corpusPath, findCorpus, readList, readRows } from './folder.js';
import { IMDB_FILES, loadImdbNames, loadPlaceNames, PLACES_FILE } from './names.js';

export interface Dataset {
  name: string;
  rowCount: number;
  bitmaps: Bitmap[];
  /** The numbers of the bitmaps that hold a row. */
  holding(row: number): number[];
  /** For a table: the numbers of each attribute's bitmaps. */
  attributes?: number[][];
  /** For a table that is here whole: its rows, as the number of each cell's bitmap. */
  table?: Int32Array[];
}

const CENSUS_FILES = [
  'census-income/census-income.csv.gz',
  'census-income/census-income.data.gz',
  'census-income/census-income.data',
];
const WEATHER_FILE = 'weather/bitmaps.txt.gz';

/** A bitmap for each number that `numbersOf` gives a row. They count from 0 with no gaps, and may repeat in a row. */
function invert(name: string, rowCount: number, numbersOf: (row: number) => ArrayLike<number>): Dataset {
  const [numbers, rows, lastRows] = [new IntList(), new IntList(), new IntList()];
  for (let row = 0; row < rowCount; row++) {
    const own = numbersOf(row);
    for (let at = 0; at < own.length; at++) {
      while (lastRows.length <= own[at]) lastRows.push(-1);
      if (lastRows.items[own[at]] === row) continue;
      lastRows.items[own[at]] = row;
      numbers.push(own[at]);
      rows.push(row);
    }
  }
  const { sorted, starts } = orderOfKeys(numbers.view(), lastRows.length);
  const bitmapOf = (number: number): Bitmap =>
    collect((sink) => {
      for (let at = starts[number]; at < starts[number + 1]; at++) sinkRow(sink, rows.items[sorted[at]]);
    });
  const bitmaps = Array.from({ length: lastRows.length }, (_, number) => bitmapOf(number));
  return { name, rowCount, bitmaps, holding: (row) => [...new Set(Array.from(numbersOf(row)))] };
}

function fromBitmaps(name: string, rowCount: number, bitmaps: Bitmap[]): Dataset {
  return { name, rowCount, bitmaps, holding: (row) => bitmaps.flatMap((bitmap, i) => (bitmap.has(row) ? [i] : [])) };
}

/** A bitmap for each gram of UTF-16 units, in the order first met. */
function invertGrams(name: string, texts: readonly string[], q: number): Dataset {
  const table = new GramTable(q, 0);
  const [units, numbers] = [new IntList(), new IntList()];
  return invert(name, texts.length, (row) => {
    const text = texts[row];
    const count = Math.max(0, text.length - q + 1);
    units.resize(text.length);
    for (let at = 0; at < text.length; at++) units.items[at] = text.charCodeAt(at);
    table.addAll(units.items, 1, 0, count, numbers.resize(count));
    for (let at = 0; at < count; at++) numbers.items[at] = table.numberOf(numbers.items[at]);
    return numbers.view();
  });
}

/** IMDB-3gr: a row per name, a bitmap per padded 3-gram. */
export function nameTrigrams(name: string, names: readonly string[]): Dataset {
  return invertGrams(
    name,
    names.map((text) => `\n\n${text}\r\r`),
    3,
  );
}

/** PGDVD: a row per word of the vocabulary, in the order first met, and a bitmap per book. */
export function bookVocabularies(name: string, books: readonly Book[]): Dataset {
  const rows = new Map<string, number>();
  const rowOf = (word: string): number => rows.get(word) ?? rows.set(word, rows.size).size - 1;
  const bitmaps = books.map(({ text }) => Bitmap.from([...new Set(text.toLowerCase().match(/\p{L}+/gu))].map(rowOf)));
  return fromBitmaps(name, rows.size, bitmaps);
}

/** PGDVD-2gr: a row per chunk, a bitmap per 2-gram. */
export function chunkBigrams(name: string, books: readonly Book[]): Dataset {
  const chunks = books.flatMap(({ text }) => paperChunks(text));
  return invertGrams(name, chunks, 2);
}

/** A bitmap per value of each column. */
export function tableValues(name: string, rows: readonly string[][]): Dataset {
  const numbers = rows[0].map(() => new Map<string, number>());
  let count = 0;
  const numberOf = (value: string, column: number): number => {
    const known = numbers[column].get(value);
    if (known === undefined) numbers[column].set(value, count);
    return known ?? count++;
  };
  const table = rows.map((cells) => new Int32Array(cells.map(numberOf)));
  return {
    ...invert(name, rows.length, (row) => table[row]),
    attributes: numbers.map((own) => [...own.values()]),
    table,
  };
}

export async function loadCensusRows(): Promise<string[][]> {
  return (await readRows(corpusPath(...CENSUS_FILES), { header: false })).rows;
}

/** A sample of the paper's bitmaps. It does not say which belong to one attribute, so each counts as its own. */
async function loadWeather(): Promise<Dataset> {
  const lists = (await readList(corpusPath(WEATHER_FILE))).map((line) => line.split(',').map(Number));
  const rowCount = Math.max(...lists.map((rows) => rows[rows.length - 1] + 1));
  return { ...fromBitmaps('Weather', rowCount, lists.map(Bitmap.from)), attributes: lists.map((_, i) => [i]) };
}

export interface DatasetLoader {
  name: string;
  load(): Promise<Dataset>;
}

function loader(name: string, load: (name: string) => Promise<Dataset>): DatasetLoader {
  return { name, load: () => load(name) };
}

/** The same constructions on the real data that npm ships. */
export const SHIPPED_DATASETS = [
  loader('Places-3gr', async (name) => nameTrigrams(name, loadPlaceNames())),
  loader('MobyDick', async (name) => bookVocabularies(name, await loadMobyDickChapters())),
  loader('MobyDick-2gr', async (name) => chunkBigrams(name, await loadMobyDickChapters())),
  loader('Places', async (name) => {
    const { columns, rows } = await readRows(PLACES_FILE);
    const kept = ['name', 'country', 'admin1', 'admin2'].map((column) => columns.indexOf(column));
    return tableValues(
      name,
      rows.map((cells) => kept.map((column) => cells[column])),
    );
  }),
];

/** Those of the paper's data sets that the corpora folder has. */
export function paperDatasets(): DatasetLoader[] {
  let books: Promise<Book[]> | undefined;
  const booksOnce = (): Promise<Book[]> => (books ??= loadBooks());
  const all: [string[], DatasetLoader][] = [
    [IMDB_FILES, loader('IMDB-3gr', async (name) => nameTrigrams(name, await loadImdbNames()))],
    [[BOOKS_FOLDER], loader('PGDVD', async (name) => bookVocabularies(name, await booksOnce()))],
    [[BOOKS_FOLDER], loader('PGDVD-2gr', async (name) => chunkBigrams(name, await booksOnce()))],
    [CENSUS_FILES, loader('CensusIncome', async (name) => tableValues(name, await loadCensusRows()))],
    [[WEATHER_FILE], loader('Weather', loadWeather)],
  ];
  return all.filter(([files]) => findCorpus(...files) !== undefined).map(([, found]) => found);
}

export function availableDatasets(): DatasetLoader[] {
  return paperDatasets().length > 0 ? paperDatasets() : SHIPPED_DATASETS;
}

export function setBits(bitmaps: readonly Bitmap[]): number {
  return bitmaps.reduce((sum, bitmap) => sum + bitmap.size, 0);
}

export function density(bitmaps: readonly Bitmap[], rowCount: number): number {
  return setBits(bitmaps) / (bitmaps.length * rowCount);
}
