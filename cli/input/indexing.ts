/** Records to the indexes that commands need. */
import type { Bitmap } from '../../src/bitmaps/ewah/bitmap.js';
import { TableIndex } from '../../src/bitmaps/table-index.js';
import { collectionOf, FuzzyIndex, type Names } from '../../src/search/fuzzy-index.js';
import { describe } from '../../src/support/checks.js';
import { GramsieveError } from '../../src/support/errors.js';
import { checkReplace } from '../../src/text/replace.js';
import type { IndexOptions } from '../flags.js';
import { clearStatus, counted, say, showStatus } from '../output/messages.js';
import { progressBar } from '../output/progress.js';
import { columnOf, type Loaded } from './loaded.js';

/** Fewer rows are indexed before anybody could read that they are being indexed. */
const ROWS_WORTH_A_STATUS = 50_000;
/** Thousands may be grouped, but only by commas and only before a decimal point or twice, since 1,234 may be a fraction. */
const WEIGHT = /^[+-]?(\d+\.?\d*|\.\d+|\d{1,3}(,\d{3})+\.\d*|\d{1,3}(,\d{3}){2,})(e[+-]?\d+)?$/i;

export function readWeights(loaded: Loaded, name: string): number[] {
  const { records } = loaded;
  const column = columnOf(loaded, name);
  return Array.from({ length: records.rows.count }, (_, id) => {
    const cell = records.values(id)[column].trim();
    const weight = Number(cell.replaceAll(',', ''));
    if (cell === '' || (WEIGHT.test(cell) && Number.isFinite(weight))) return weight;
    const { file = loaded.name, line } = records.placeOf(id);
    const problem = `${file}: the weight on line ${line} is ${describe(cell)}.`;
    throw new GramsieveError('MALFORMED_INPUT', problem, 'Write weights as plain numbers, such as 1234.5.', { line });
  });
}

export function showIndexing(rows: number): void {
  if (rows >= ROWS_WORTH_A_STATUS) showStatus(`Indexing ${counted(rows, 'row')}...`);
}

/** The saved index, if there is one and it was built as the flags ask; otherwise a new one. */
export function fuzzyIndexOf(loaded: Loaded, options: IndexOptions, weight: string | undefined): FuzzyIndex {
  const { records, index: saved } = loaded;
  const savedList = saved && collectionOf(saved).settings.replace;
  const { q = saved?.q, normalize = saved?.normalize, replace = savedList && Object.fromEntries(savedList) } = options;
  const savedScripts = Boolean(saved && collectionOf(saved).settings.transliterate);
  const { transliterate = savedScripts } = options;
  const sameRules =
    transliterate === savedScripts && JSON.stringify(checkReplace(replace)) === JSON.stringify(savedList);
  const asSaved =
    saved?.q === q &&
    saved?.normalize === normalize &&
    sameRules &&
    weight === undefined &&
    !loaded.indexesOtherColumns;
  if (saved !== undefined && asSaved) return saved;
  if (saved !== undefined) say(`${loaded.name} was built with other options, so its rows are indexed again.`);
  const total = records.rows.count;
  const report = progressBar('Preparing');
  function* texts(): Generator<Names> {
    for (let id = 0; id < total; id++) {
      if (id % 4096 === 0) report({ done: id, total });
      yield records.searched(id);
    }
    showIndexing(total);
  }
  const kept =
    saved &&
    Array.from(
      { length: total },
      (_, id) => collectionOf(saved).find(collectionOf(saved).aliases.firstOf(id))?.weight ?? 0,
    );
  const index = FuzzyIndex.build(texts(), {
    q,
    normalize,
    replace,
    transliterate,
    weights: weight === undefined ? kept : readWeights(loaded, weight),
  });
  for (let id = 0; id < total; id++) if (!records.has(id)) index.remove(id);
  clearStatus();
  return index;
}

/** Spaces around a value, and whether its accents are composed, are how it was saved and not what it is. */
export function plainValue(value: string): string {
  return value.trim().normalize('NFC');
}

/** A table index of some columns, which it knows by their numbers. */
export function tableIndexOf({ records }: Loaded, columns: readonly number[]): TableIndex {
  function* rows(): Generator<Record<number, string | null>> {
    for (let id = 0; id < records.rows.count; id++) {
      const cells = records.values(id);
      const row: Record<number, string | null> = {};
      for (const column of columns) row[column] = records.has(id) ? plainValue(cells[column]) : null;
      yield row;
    }
  }
  return TableIndex.build(rows());
}

/** The rows that have, in every column named, one of the values given for it. */
export function rowsWhere(loaded: Loaded, named: readonly [string, string][]): Bitmap | undefined {
  if (named.length === 0 || loaded.records.rows.count === 0) return undefined;
  const criteria = new Map(
    named.map(([name, value]): [string, [number, string]] => {
      const criterion: [number, string] = [columnOf(loaded, name), plainValue(value)];
      return [String(criterion), criterion];
    }),
  );
  const columns = new Set([...criteria.values()].map(([column]) => column));
  // A row has one value per column, so it meets at most one criterion of each.
  return tableIndexOf(loaded, [...columns]).matchAtLeast(criteria.values(), columns.size);
}
