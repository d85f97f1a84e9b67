import { describe, expect, test } from 'vitest';
import {
  Bitmap,
  createPool,
  FuzzyIndex,
  findDuplicateRecords,
  findDuplicates,
  joinPairs,
  matchRecords,
  RecordIndex,
} from '../../dist/src/index.js';
import { commonRuns } from '../../dist/src/text/metrics/common-runs.js';
import { transliterate } from '../../dist/src/text/transliterate.js';
import { scan } from '../reference/scan.js';
import { workspace } from '../support/cli.js';
import { forRandom, forRandomAsync, mutate, randomCorpus, randomText, range } from '../support/random.js';

const { write, run, jsonl } = workspace();
const collect = async (pairs) => {
  const all = [];
  for await (const pair of pairs) all.push(pair);
  return all;
};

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
      const pairs = await collect(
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

describe('aliases', () => {
  function randomRows(random) {
    const { texts, draw } = randomCorpus(random, { most: 40, lengths: [5, 9] });
    const names = [...new Set(texts)].filter((text) => text.trim() !== '');
    const rows = [];
    while (names.length > 0) rows.push(names.splice(0, 1 + random.below(3)));
    return { rows, draw };
  }

  /** Each row's best name, as a search of all names orders them. */
  function bestNames(rows, query, options) {
    const names = rows.flatMap((own, id) => own.map((alias) => ({ id, alias, own })));
    const found = scan(
      names.map(({ alias }) => alias),
      query,
      { ...options, limit: undefined, within: undefined },
    );
    const best = found.toSorted(
      (a, b) => (options.maxEdits === undefined ? 0 : a.distance - b.distance) || b.score - a.score,
    );
    return found
      .filter((match) => best.find(({ id }) => names[id].id === names[match.id].id) === match)
      .map((match) => {
        const { id, alias, own } = names[match.id];
        return { ...match, id, text: own[0], ...(own.length > 1 && { alias }) };
      })
      .filter(({ id }) => options.within?.has(id) ?? true)
      .slice(0, options.limit);
  }

  test("a search gives each row's best name, through add, remove, save and load", () =>
    forRandom(200, (random) => {
      const { rows, draw } = randomRows(random);
      let index = FuzzyIndex.build(rows.slice(0, 5));
      for (const row of rows.slice(5)) index.add(row);
      for (const id of rows.keys()) if (random.chance(0.2) && index.remove(id)) delete rows[id];
      if (random.chance(0.5)) index = FuzzyIndex.fromBytes(index.toBytes(), { verify: true });
      const bound = random.pick([
        { maxEdits: 2 },
        { minScore: 0.5 },
        { metric: 'dice', minScore: 0.3 },
        { maxEdits: 1, match: 'prefix' },
      ]);
      const within = random.chance(0.3) ? Bitmap.from(range(0, 20).filter(() => random.chance(0.5))) : undefined;
      const [query, options] = [draw(), { ...bound, within, limit: random.pick([undefined, 2]) }];
      expect([index.size, index.search(query, options)]).toEqual([
        rows.filter(Boolean).length,
        bestNames(rows, query, options),
      ]);
      expect(index.nearest(query, { limit: 3 })).toEqual(bestNames(rows, query, { maxEdits: 1e9, limit: 3 }));
    }));

  test("a join gives each pair's best names", () =>
    forRandomAsync(60, async (random) => {
      const { rows, draw } = randomRows(random);
      const queries = range(0, 5)
        .map(draw)
        .filter((text) => text.trim() !== '');
      const options = random.pick([{ maxEdits: 2 }, { minScore: 0.5 }]);
      const expected = queries.flatMap((query, left) =>
        bestNames(rows, query, options)
          .sort((a, b) => a.id - b.id)
          .map(({ id, score }) => ({ left, right: id, score })),
      );
      expect(await collect(joinPairs(queries, rows, { ...options, threads: 1 }))).toMatchObject(expected);
    }));

  const people = [['Lena Marsh', 'Helena Brandt', 'L. Moor'], 'Tom Vale', ['Helena Brant', 'H. Brant']];

  test('a pool names the alias', async () => {
    const pool = createPool(FuzzyIndex.build(people), { threads: 2 });
    expect(await pool.searchMany(['L. Moore'])).toMatchObject([[{ id: 0, text: 'Lena Marsh', alias: 'L. Moor' }]]);
    await pool.close();
  });

  test('rows are grouped by any of their names, within a bound, under rules and by judgement', async () => {
    const records = people.map((names) => ({
      name: [names].flat().join(';'),
      town: names.length < 4 ? 'Leeds' : 'York',
    }));
    const split = { name: ';' };
    const rules = [{ column: 'name', maxEdits: 1 }];
    for (const groups of [
      findDuplicates(people, { maxEdits: 1 }),
      findDuplicates(records, { rules, split }),
      findDuplicateRecords(records, { split }),
    ])
      expect(await groups).toMatchObject([{ ids: [0, 2] }]);
  });

  test('words from two of them never combine', async () => {
    write('list.csv', 'name,aliases\nLena Marsh,Helena Brandt; L. Moor\nTom Vale,\n');
    write('asked.csv', 'name\nHelena Brant\nHelena Moor\n');
    const split = ['--split', 'aliases=;'];
    run(['index', 'list.csv', ...split, '-o', 'list.gsi']);
    for (const args of [
      ['search', 'list.csv', 'Helena Brant', 'Helena Moor', ...split],
      ['search', 'list.gsi', 'Helena Brant', 'Helena Moor'],
      ['join', 'asked.csv', 'list.csv', '--auto', ...split],
      ['join', 'asked.csv', 'list.gsi', '--match', 'words'],
    ])
      expect(
        jsonl(args).map(({ alias }) => alias),
        String(args),
      ).toEqual(['Helena Brandt']);
    const right = [{ name: 'Lena Marsh', aliases: ['Helena Brandt', 'L. Moor'] }];
    expect(await matchRecords(['Helena Moor', 'Helena Brant'], right)).toMatchObject([
      { left: 1, alias: 'Helena Brandt' },
    ]);
  });
});

test.each([
  [['Bäckerei Löw,Mühlenstraße 4,Köln', 'Baeckerei Loew,Muehlenstr. 4,Koeln'], [[0, 1]]],
  [
    [
      'Bill Harte,12 Oak Street',
      'William Harte,12 Oak Street',
      'WHO,20 Avenue Appia',
      'World Health Organization,20 Avenue Appia',
    ],
    [
      [0, 1],
      [2, 3],
    ],
  ],
  [['Сергей Волков,Тула', 'Sergei Volkov,Tula', 'Anna Volkova,Omsk'], [[0, 1]]],
  [['WHO', 'World Health Organization', 'Bill Harte', 'Wilma Harte'], []],
])('--auto knows other forms: %s', async (lines, groups) => {
  expect((await findDuplicateRecords(lines.map((line) => ({ ...line.split(',') })))).map(({ ids }) => ids)).toEqual(
    groups,
  );
});

test('search takes several sources, and hints in every mode', () => {
  const files = [write('a.txt', 'Nora Quill\n'), write('b.txt', 'Nora Quil\n')];
  expect(jsonl(['search', ...files, 'Nora Quill']).map(({ file }) => file)).toEqual(files);
  expect(run(['search', files[0], '--', files[1], 'x']).stderr).toContain('Nothing matches "b.txt"');
  for (const match of ['prefix', 'typeahead'])
    expect(run(['search', files[0], 'ra Quil', '--match', match, '-k', '0']).stderr).toContain(
      '"Nora Quill" matches in a part',
    );
});

test('highlights are a longest common subsequence', () =>
  forRandom(300, (random) => {
    const [a, b] = [0, 1].map(() => Int32Array.from(range(0, random.below(14)), () => random.below(3)));
    let row = range(0, b.length + 1).fill(0);
    for (const letter of a)
      row = row.reduce(
        (next, above, at) =>
          next.concat(at === 0 ? 0 : Math.max(above, next[at - 1], row[at - 1] + Number(b[at - 1] === letter))),
        [],
      );
    const common = commonRuns(a, b).flatMap(({ start, end }) => [...b.subarray(start, end)]);
    expect([common.length, new RegExp(common.join('.*')).test(a.join(''))]).toEqual([row.at(-1), true]);
  }));
