import { describe, expect, test } from 'vitest';
import {
  Bitmap,
  createPool,
  FuzzyIndex,
  findDuplicateRecords,
  findDuplicates,
  joinPairs,
  matchRecords,
} from '../../dist/src/index.js';
import { scan } from '../reference/scan.js';
import { workspace } from '../support/cli.js';
import { collected } from '../support/joins.js';
import { forRandom, forRandomAsync, randomCorpus, range } from '../support/random.js';

const { write, run, jsonl } = workspace();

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
      expect(await collected(joinPairs(queries, rows, { ...options, threads: 1 }))).toMatchObject(expected);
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
