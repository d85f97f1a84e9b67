/** Scores one pair of texts at a time, with no index. */
import type { IntList } from '../../support/int-list.js';
import { BandedDistance, Span } from './banded.js';
import { GramSet } from './gram-set.js';
import { JaroWinkler } from './jaro-winkler.js';
import { isEditMetric, type Metric } from './names.js';
import { editScore, editsAllowed, reaches, setScore } from './scores.js';

/** As a score: the pair is beyond the bound. */
export const FAILS = -1;

/** Not for `tfidf`, whose weights come from all the rows. */
export class PairScorer {
  private readonly banded = new BandedDistance();
  private readonly jaroWinkler = new JaroWinkler();
  private readonly spans = [new Span(), new Span()];
  private readonly grams = [new GramSet(), new GramSet()];

  /** The bound is `maxEdits`, or `minScore` if that is below 0. */
  score(
    a: IntList,
    b: IntList,
    metric: Exclude<Metric, 'tfidf'>,
    q: number,
    maxEdits: number,
    minScore: number,
  ): number {
    const { spans, grams } = this;
    if (isEditMetric(metric)) {
      const longer = Math.max(a.length, b.length);
      const bound = Math.min(longer, editsAllowed(maxEdits, minScore, longer));
      const [pattern, text] = [spans[0].set(a.items, 0, a.length), spans[1].set(b.items, 0, b.length)];
      const distance = this.banded.measure(pattern, text, bound, metric === 'osa', 'whole');
      return distance > bound ? FAILS : editScore(distance, longer);
    }
    const score =
      metric === 'jaro-winkler'
        ? this.jaroWinkler.set(a).score(b)
        : setScore(metric, grams[0].set(a, q).shared(b, 0), grams[0].table.size, grams[1].set(b, q).table.size);
    return reaches(score, minScore) ? score : FAILS;
  }
}
