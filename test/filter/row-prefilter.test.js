import { expect, test } from 'vitest';
import { RowPrefilter } from '../../dist/src/filter/row-prefilter.js';
import { FuzzyIndex } from '../../dist/src/index.js';
import { checkSearchOptions } from '../../dist/src/search/options.js';
import { forRandomAsync, randomCorpus } from '../support/random.js';

test('the prefilter passes every row that matches in any mode, and stops others', async () => {
  let stopped = 0;
  await forRandomAsync(60, (random) => {
    const { texts, draw } = randomCorpus(random, { most: 40 });
    const queries = [draw(), draw()];
    const bound = random.pick([{}, { maxEdits: random.below(4) }, { minScore: random.pick([0.5, 0.8]) }]);
    const options = { ...bound, metric: random.pick(['levenshtein', 'osa']) };
    const index = FuzzyIndex.build(texts);
    const prefilter = new RowPrefilter(queries, { q: 3, normalize: 'fold' }, checkSearchOptions(options));
    for (const match of ['whole', 'prefix', 'substring', 'words']) {
      const found = queries.flatMap((query) => index.search(query, { ...options, match }));
      expect(found.filter(({ text }) => !prefilter.passes(text))).toEqual([]);
    }
    const typed = { ...options, match: 'typeahead' };
    const typedPrefilter = new RowPrefilter(queries, { q: 3, normalize: 'fold' }, checkSearchOptions(typed));
    expect(
      queries.flatMap((query) => index.search(query, typed)).filter(({ text }) => !typedPrefilter.passes(text)),
    ).toEqual([]);
    stopped += texts.filter((text) => !prefilter.passes(text)).length;
  });
  expect(stopped).toBeGreaterThan(50);
});
