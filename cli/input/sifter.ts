/** For a few queries on a plain file, indexes only the rows that may match them by edits, in any mode. */
import { Sieve } from '../../src/filter/sieve.js';
import { type BuildOptions, checkRow, checkSettings, FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { checkQuery, checkSearchOptions, type SearchOptions } from '../../src/search/options.js';
import { readWeights } from './indexing.js';
import type { Loaded } from './loaded.js';

export class Sifter {
  /** The id in the source of each row of the index. */
  readonly ids: number[] = [];
  private readonly texts: string[] = [];
  private readonly building: BuildOptions;
  private readonly sieve: Sieve;
  private offered = 0;

  constructor(queries: readonly string[], building: BuildOptions, options: SearchOptions) {
    this.building = building;
    this.sieve = new Sieve(queries.map(checkQuery), checkSettings(building), checkSearchOptions(options));
  }

  /** Takes the next row. A list offers its lines as they are read, which spares unpacking them again. */
  readonly offer = (text: string): void => {
    const id = this.offered++;
    if (!this.sieve.passes(checkRow(text, id))) return;
    this.ids.push(id);
    this.texts.push(text);
  };

  index(loaded: Loaded, weight: string | undefined): FuzzyIndex {
    const { records } = loaded;
    while (this.offered < records.rows.count) this.offer(records.text(this.offered));
    const weights = weight === undefined ? undefined : readWeights(loaded, weight);
    return FuzzyIndex.build(this.texts, { ...this.building, weights: weights && this.ids.map((id) => weights[id]) });
  }
}
