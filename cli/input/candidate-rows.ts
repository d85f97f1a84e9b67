/** For a few queries on a plain file, indexes only the rows that may match them by edits, in any mode. */
import { RowPrefilter } from '../../src/filter/row-prefilter.js';
import { type BuildOptions, checkSettings, FuzzyIndex } from '../../src/search/fuzzy-index.js';
import { checkQuery, checkSearchOptions, type SearchOptions } from '../../src/search/options.js';
import { checkRow } from '../../src/support/limits.js';
import type { Nearest } from '../hints.js';
import { readWeights } from './indexing.js';
import type { Loaded } from './loaded.js';

/** Edits to a character, when a query that found nothing looks for its nearest row. With more, the prefilter stops too few. */
const MOST_NEAREST_EDITS = 0.45;

/** With more candidates than this, their texts would fill the heap, and an index of every row costs little more. */
const MOST_CANDIDATES = 2 ** 20;

export class CandidateRows {
  /** The id in the source of each row of the index. */
  readonly ids: number[] = [];
  private readonly texts: string[] = [];
  private readonly building: BuildOptions;
  private readonly prefilter: RowPrefilter;
  private offered = 0;

  constructor(queries: readonly string[], building: BuildOptions, options: SearchOptions) {
    this.building = building;
    this.prefilter = new RowPrefilter(queries.map(checkQuery), checkSettings(building), checkSearchOptions(options));
  }

  /** Takes the next row. A list offers its lines as they are read, which spares unpacking them again. */
  readonly offer = (text: string): void => {
    const id = this.offered++;
    if (this.ids.length > MOST_CANDIDATES || !this.prefilter.passes(checkRow(text, id))) return;
    this.ids.push(id);
    this.texts.push(text);
  };

  /** Nothing if there are too many. */
  index(loaded: Loaded, weight: string | undefined): FuzzyIndex | undefined {
    const { records } = loaded;
    while (this.offered < records.rows.count && this.ids.length <= MOST_CANDIDATES)
      this.offer(records.text(this.offered));
    if (this.ids.length > MOST_CANDIDATES) return undefined;
    const weights = weight === undefined ? undefined : readWeights(loaded, weight);
    return FuzzyIndex.build(this.texts, { ...this.building, weights: weights && this.ids.map((id) => weights[id]) });
  }
}

/** Finds one nearest row among the candidates for a wider bound, and only if that fails in `whole`, an index of every row. */
export function nearestAmongCandidates(
  loaded: Loaded,
  building: BuildOptions,
  weight: string | undefined,
  whole: () => FuzzyIndex,
): Nearest {
  return (query, options) => {
    const maxEdits = Math.floor(MOST_NEAREST_EDITS * query.length);
    const wider = new CandidateRows([query], building, { metric: options?.metric, maxEdits }).index(loaded, weight);
    const found = wider?.nearest(query, options) ?? [];
    return found.some(({ distance = 0 }) => distance <= maxEdits) ? found : whole().nearest(query, options);
  };
}
