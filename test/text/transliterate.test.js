import { describe, expect, test } from 'vitest';
import { FuzzyIndex, joinPairs, RecordIndex } from '../../dist/src/index.js';
import { transliterate } from '../../dist/src/text/transliterate.js';
import { scan } from '../reference/scan.js';
import { workspace } from '../support/cli.js';
import { collected } from '../support/joins.js';
import { forRandomAsync, mutate, randomText, range } from '../support/random.js';

const { write, run, jsonl } = workspace();

describe('transliterate', () => {
  test.each([
    ['Сергей Щукин', 'Sergey Shchukin'],
    ['Γιώργος Ευαγγέλου', 'Giorgos Evangelou'],
    ['محمد حسن', 'mahamad hasan'],
    ['דוד', 'dod'],
    ['きょうと・ｶﾞｯｺｳ マッチ', 'kyouto gakkou matchi'],
    ['한국 서울', 'hanguk seoul'],
    ['東京 Jörg Mueller', '東京 Jorg Muller'],
  ])('%s is %s', (text, latin) => {
    expect([text, text.normalize('NFD')].map(transliterate)).toEqual([latin, latin]);
  });

  test.each([
    [['Сергей Волков', 'Γιώργος Παππάς'], ['Sergei Volkov', 'Giorgos Pappas'], {}],
    [
      ['Jörg Müller', 'Пётр Ковалёв', 'علي كريمي', 'Søren Åby'],
      ['Joerg Mueller', 'Петр Ковалев', 'علی کریمی', 'Soeren Aaby'],
      { maxEdits: 0 },
    ],
    [['محمد حسن', 'علي كريمي'], ['Mohammed Hassan'], {}, 'sound'],
  ])('each query finds its own among %s', (rows, queries, options, normalize) => {
    const index = FuzzyIndex.fromBytes(FuzzyIndex.build(rows, { transliterate: true, normalize }).toBytes());
    expect(queries.map((query) => index.search(query, options).map(({ id }) => id))).toEqual(
      queries.map((_, id) => [id]),
    );
  });

  test('searches and joins give what a plain scan gives, and highlights lie in the original', () =>
    forRandomAsync(80, async (random) => {
      const alphabet = [...'aoeö щьЖйου حعوキャッー한'];
      const texts = range(0, 30).map(() => randomText(random, alphabet, 1 + random.below(7)));
      const settings = { transliterate: true, normalize: random.pick(['fold', 'none', 'compact', 'sound']) };
      const [index, query] = [FuzzyIndex.build(texts, settings), mutate(random, texts[0], 1, alphabet)];
      const options = random.pick([{ maxEdits: 2 }, { metric: 'dice', minScore: 0.4 }]);
      const expected = scan(texts, query, options, settings);
      expect(index.search(query, options)).toEqual(expected);
      const pairs = await collected(
        joinPairs([query], texts, { ...options, ...settings, ignoreBlank: false, threads: 1 }),
      );
      expect(pairs.map(({ right }) => right)).toEqual(expected.map(({ id }) => id).sort((a, b) => a - b));
      for (const match of expected)
        for (const { start, end } of index.highlight(query, match, options))
          expect(start < end && end <= match.text.length).toBe(true);
    }));

  test('a RecordIndex keeps it, and highlights the original', () => {
    const saved = RecordIndex.build([{ name: 'Анна Щукина' }], { keys: ['name'], transliterate: true }).toBytes();
    expect(RecordIndex.fromBytes(saved).search('shchukina')[0].matches[0].ranges).toEqual([{ start: 5, end: 11 }]);
  });

  test('is offered when the query is in another script', () => {
    write('ru.txt', 'Сергей Волков\n');
    expect(run(['search', 'ru.txt', 'Sergei Volkov']).stderr).toContain('--transliterate');
    expect(run(['search', 'ru.txt', 'Анна']).stderr).not.toContain('--transliterate');
    run(['index', 'ru.txt', '--transliterate', '-o', 'ru.gsi']);
    expect(jsonl(['search', 'ru.gsi', 'Sergei Volkov'])).toMatchObject([{ text: 'Сергей Волков' }]);
  });
});
