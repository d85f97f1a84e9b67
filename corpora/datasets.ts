/** The paper's constructions of bitmaps from data (its section 8.2). */
import { Bitmap } from '../src/bitmaps/ewah/bitmap.js';
import { IntList } from '../src/support/int-list.js';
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

/** One bitmap for each key that any row has. */
function invert(
  name: string,
  rowCount: number,
  keysOf: (row: number) => Iterable<string>,
): Dataset & { keys: string[] } {
  const numbers = new Map<string, number>();
  const lists: IntList[] = [];
  for (let row = 0; row < rowCount; row++) {
    for (const key of keysOf(row)) {
      if (!numbers.has(key)) numbers.set(key, lists.push(new IntList(new Int32Array(1))) - 1);
      lists[numbers.get(key) as number].push(row);
    }
  }
  return {
    name,
    rowCount,
    bitmaps: lists.map((list) => Bitmap.from(list.view())),
    holding: (row) => Array.from(keysOf(row), (key) => numbers.get(key) as number),
    keys: [...numbers.keys()],
  };
}

function fromBitmaps(name: string, rowCount: number, bitmaps: Bitmap[]): Dataset {
  return { name, rowCount, bitmaps, holding: (row) => bitmaps.flatMap((bitmap, i) => (bitmap.has(row) ? [i] : [])) };
}

function gramsOf(text: string, q: number): Set<string> {
  const grams = new Set<string>();
  for (let at = 0; at + q <= text.length; at++) grams.add(text.slice(at, at + q));
  return grams;
}

/** IMDB-3gr: a row per name, a bitmap per padded 3-gram. */
export function nameTrigrams(name: string, names: readonly string[]): Dataset {
  return invert(name, names.length, (row) => gramsOf(`\n\n${names[row]}\r\r`, 3));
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
  return invert(name, chunks.length, (row) => gramsOf(chunks[row], 2));
}

/** A bitmap per value of each column. */
export function tableValues(name: string, rows: readonly string[][]): Dataset {
  const dataset = invert(name, rows.length, (row) => rows[row].map((value, column) => `${column} ${value}`));
  const attributes: number[][] = rows[0].map(() => []);
  dataset.keys.forEach((key, number) => {
    attributes[Number.parseInt(key, 10)].push(number);
  });
  return { ...dataset, attributes, table: rows.map((_, row) => Int32Array.from(dataset.holding(row))) };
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
  const all: [string[], DatasetLoader][] = [
    [IMDB_FILES, loader('IMDB-3gr', async (name) => nameTrigrams(name, await loadImdbNames()))],
    [[BOOKS_FOLDER], loader('PGDVD', async (name) => bookVocabularies(name, await loadBooks()))],
    [[BOOKS_FOLDER], loader('PGDVD-2gr', async (name) => chunkBigrams(name, await loadBooks()))],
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
