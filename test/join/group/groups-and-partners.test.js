import { execFileSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import {
  duplicatePairs,
  findDuplicateRecords,
  findDuplicates,
  joinPairs,
  openSource,
  readDecisions,
  reviewPage,
  writeRecords,
} from '../../../dist/src/index.js';
import { decidedPairs, groupsUnder, verdictOf } from '../../reference/clean-up.js';
import { allPairs, keptPairs, selfPairs } from '../../reference/pairs.js';
import { scan } from '../../reference/scan.js';
import { workspace } from '../../support/cli.js';
import { collected } from '../../support/joins.js';
import { forRandomAsync, randomText, range } from '../../support/random.js';

const { run, write, path, exec, folder } = workspace();

/** A few texts, many times over and in two cases; under rules, records that differ in a column that no rule reads. */
function randomCase(random) {
  const texts = range(0, random.between(2, 6)).map(() => randomText(random, [...'ab'], random.between(2, 4)));
  const ruled = random.chance(0.5);
  const draw = () => (random.chance(0.3) ? random.pick(texts).toUpperCase() : random.pick(texts));
  const row = () => (ruled ? { name: draw(), zip: random.pick(['1', '1', '2']), n: random.below(3) } : draw());
  const table = (most) => range(0, random.between(1, most)).map(row);
  const textsOf = (rows) => rows.map((one) => one.name ?? one);
  const bound = { maxEdits: 1 };
  const pairsOf = (lefts, rights) => {
    const pairs =
      lefts === rights ? selfPairs(textsOf(lefts), bound) : allPairs(textsOf(lefts), textsOf(rights), bound);
    if (!ruled) return pairs;
    return pairs
      .filter(({ left, right }) => lefts[left].zip === rights[right].zip)
      .map(({ left, right, score }) => ({ left, right, score: (score + 1) / 2 }));
  };
  const decide = (lefts, rights) =>
    range(0, random.below(4)).reduce((decisions) => {
      const [left, right] = [random.pick(lefts), random.pick(rights)];
      const decision = random.pick(['accept', 'reject', 'reject']);
      return verdictOf(decisions, left, right, lefts === rights)
        ? decisions
        : [...decisions, { decision, left, right }];
    }, []);
  const options = ruled
    ? {
        rules: [
          { column: 'name', ...bound },
          { column: 'zip', maxEdits: 0 },
        ],
      }
    : bound;
  return { ruled, table, pairsOf, decide, options };
}

test('groups equal joining every pair in turn, under rules, decisions, known groups and survivors', () =>
  forRandomAsync(600, async (random) => {
    const { ruled, table, pairsOf, decide, options } = randomCase(random);
    const [fresh, earlier] = [table(14), random.chance(0.5) ? table(6) : undefined];
    const rows = [...fresh, ...(earlier ?? [])];
    const numbers = (earlier ?? []).map(() => random.between(1, 4));
    const decisions = decide(rows, rows);
    const linkage = earlier === undefined && random.chance(0.3) ? 'center' : undefined;
    const survivor = ruled && random.chance(0.5) ? { max: 'n' } : undefined;
    const known = earlier && { rows: earlier, groups: numbers };
    const found = findDuplicates(fresh, { ...options, decisions, known, linkage, survivor });
    const groups = groupsUnder(pairsOf(rows, rows), rows, { decisions, numbers, byDistance: !ruled, linkage });
    if (groups === undefined) return expect(found).rejects.toThrow(/contradict|known group/);
    let last = Math.max(0, ...numbers);
    const best = (ids) => ids.reduce((a, b) => (survivor && rows[b].n > rows[a].n ? b : a));
    const expected = fresh.flatMap((_, id) => {
      if (groups[id][0] !== id || (groups[id].length === 1 && !known)) return [];
      const [ids, old] = [true, false].map((isNew) => groups[id].filter((own) => own < fresh.length === isNew));
      const group = known && (old.length > 0 ? numbers[old[0] - fresh.length] : ++last);
      return {
        ids,
        representative: best(ids),
        group,
        knownRepresentative: old.length > 0 ? best(old) - fresh.length : undefined,
      };
    });
    expect((await found).map(({ bridges: _, ...group }) => group)).toEqual(expected);
    if (!known)
      expect(await collected(duplicatePairs(rows, { ...options, decisions }))).toEqual(
        decidedPairs(pairsOf(rows, rows), rows, rows, decisions),
      );
  }));

test('partners equal choosing among every pair, under rules, decisions, keep and limit', () =>
  forRandomAsync(600, async (random) => {
    const { ruled, table, pairsOf, decide, options } = randomCase(random);
    const [lefts, rights] = [table(8), table(16)];
    const isAccept = ({ decision }) => decision === 'accept';
    const decisions = decide(lefts, rights).filter((one, at, all) => !isAccept(one) || all.findIndex(isAccept) === at);
    const [keep, limit] = random.pick([['all'], ['best'], ['one-to-one'], ['all', 1], ['all', 3]]);
    const accepted = ({ left, right }) => verdictOf(decisions, lefts[left], rights[right]) === 'accept';
    const all = decidedPairs(pairsOf(lefts, rights), lefts, rights, decisions);
    const rivals = (a, b) => a.left === b.left || (keep === 'one-to-one' && a.right === b.right);
    const pairs = all.filter(
      (pair) => keep === 'all' || accepted(pair) || !all.some((other) => accepted(other) && rivals(pair, other)),
    );
    const found = await collected(joinPairs(lefts, rights, { ...options, decisions, keep, limit }));
    if (keep === 'one-to-one') {
      const kept = [];
      for (const pair of pairs.toSorted((a, b) => b.score - a.score))
        if (!kept.some((other) => rivals(pair, other))) kept.push(pair);
      return expect(found).toEqual(kept.sort((a, b) => a.left - b.left));
    }
    if (keep === 'all' && limit === undefined) return expect(found).toEqual(pairs);
    // With a limit of all the rows, nothing can be left off a shortlist. A search gives that order where there are no rules.
    const ranked = await collected(joinPairs(lefts, rights, { ...options, decisions, limit: rights.length }));
    expect(ranked.map(({ rank: _, ...pair }) => pair).sort((a, b) => a.left - b.left || a.right - b.right)).toEqual(
      all,
    );
    if (!ruled && decisions.length === 0)
      expect(ranked.map(({ right }) => right)).toEqual(
        lefts.flatMap((text) => scan(rights, text, options).map(({ id }) => id)),
      );
    const expected = lefts.flatMap((_, id) =>
      ranked
        .filter(({ left, right }) => left === id && pairs.some((pair) => pair.left === id && pair.right === right))
        .slice(0, limit ?? 1),
    );
    expect(found).toEqual(limit ? expected : expected.map(({ rank: _, ...pair }) => pair));
  }));

test('equal rows stay one class, where their pairs would number billions', async () => {
  const rows = range(0, 60_000).map((n) => ({ name: n % 2 ? 'Ida Berg' : 'Ida Borg', zip: '1' }));
  const rules = [
    { column: 'name', maxEdits: 1 },
    { column: 'zip', maxEdits: 1 },
  ];
  const sizes = async (options) => (await findDuplicates(rows, { rules, ...options })).map(({ ids }) => ids.length);
  expect(await sizes({ decisions: [{ decision: 'reject', left: rows[0], right: rows[1] }] })).toEqual([30_000, 30_000]);
  expect(await sizes({ decisions: [{ decision: 'reject', left: rows[0], right: rows[0] }] })).toEqual([30_001]);
  expect(await sizes({ known: { rows, groups: rows.map(() => 7) } })).toEqual([60_000]);
  expect((await collected(joinPairs(rows, rows, { rules, limit: 1 }))).length).toBe(60_000);
});

test.each([{ metric: 'jaro-winkler' }, { match: 'words', maxEdits: 1 }, { filter: 'all-grams', maxEdits: 1 }])(
  'an index for each part of the blocks loses no pair under %j',
  (bound) =>
    forRandomAsync(2, async (random) => {
      const texts = range(0, 900).map(() => randomText(random, [...'abcd'], 6));
      const blocks = texts.map(() => String(random.below(40)));
      const options = { ...bound, threads: random.between(1, 2) };
      const inBlocks = (pairs) => pairs.filter(({ left, right }) => blocks[left] === blocks[right]);
      expect(await collected(duplicatePairs(texts, { ...options, blocks }))).toEqual(
        inBlocks(await collected(duplicatePairs(texts, options))),
      );
      const two = { ...options, leftBlocks: blocks.slice(0, 40), rightBlocks: blocks };
      expect(await collected(joinPairs(texts.slice(0, 40), texts, two))).toEqual(
        keptPairs(texts.slice(0, 40), texts, two),
      );
    }),
);

test('a judgement takes blocks, known groups and a survivor', async () => {
  const people = [
    { name: 'Petra Lindqvist', zip: '1', seen: '2020' },
    { name: 'Petra Lindqvist', zip: '1', seen: '2024' },
    { name: 'Petra Lindqvist', zip: '2', seen: '2021' },
  ];
  const options = { columns: ['name'], blocks: 'zip', survivor: { max: 'seen' } };
  expect(await findDuplicateRecords(people, options)).toEqual([{ ids: [0, 1], representative: 1, score: 1 }]);
  const known = { rows: [{ name: 'Petra Lindqvist', zip: '2', seen: '2019' }], groups: [41] };
  expect((await findDuplicateRecords(people, { ...options, known })).map(({ ids, group }) => [ids, group])).toEqual([
    [[0, 1], 42],
    [[2], 41],
  ]);
});

test.each(['csv', 'tsv.gz', 'json', 'jsonl', 'xlsx', 'parquet'])(
  'records written as %s are read back',
  async (name) => {
    await writeRecords(path(`out.${name}`), [
      { name: 'Łódź, "PL"', n: 7 },
      { name: 'Oslo', ok: true },
    ]);
    const source = await openSource(path(`out.${name}`), { header: true });
    const rows = (await collected(source)).map(({ cells }) => range(0, 3).map((at) => (cells[at] ?? '').toLowerCase()));
    expect([source.columns, rows]).toEqual([
      ['name', 'n', 'ok'],
      [
        ['łódź, "pl"', '7', ''],
        ['oslo', '', 'true'],
      ],
    ]);
  },
);

test('a stream gets CSV that a spreadsheet cannot run', async () => {
  const stream = new PassThrough({ encoding: 'utf8' });
  await writeRecords(stream, ['=A1', 'plain']);
  expect(stream.read()).toBe("text\n'=A1\nplain\n");
});

test('a page from the library names rows as the command line does', async () => {
  const names = ['Anna Smith', 'Anna Smyth', 'Bo Li'];
  const keys = (html) => [...new Set(html.match(/\br[0-9a-f]{16}\b/g))];
  const [a, b] = keys(await reviewPage(names, { maxEdits: 1 }));
  expect([a, b]).toEqual(
    keys(run(['dedupe', write('names.txt', names.join('\n')), '-k', '1', '--format', 'html']).stdout),
  );
  const saved = path(write('saved.csv', `decision,left,right\nreject,${a},${b}\nreject,${a},r0000000000000000\n`));
  expect(await readDecisions(saved, names)).toEqual([{ decision: 'reject', left: names[0], right: names[1] }]);
});

test("the guide's program writes what its commands do", () => {
  const guide = readFileSync('docs/guide.md', 'utf8');
  const [header, ...rows] = readFileSync('examples/customers.csv', 'utf8').trim().split('\n');
  const twice = ['Kiln Yard Pottery,31 Kiln Yard,(202) 555-0190', 'Kiln Yard Pottery Co,31 Kiln Yard,202 555 0190'];
  write('sites.csv', `${[header, ...rows.slice(0, 4), ...twice].join('\n')}\n`);
  write('june.csv', `${header}\n${rows[4]}\nNew Moon Cafe,2 Dock Street,(404) 555-0199\n`);
  const [a, b] = new Set(run(['dedupe', 'sites.csv', '--auto', '--format', 'html']).stdout.match(/\br[0-9a-f]{16}\b/g));
  write('decisions.csv', `decision,left,right\nreject,${a},${b}\n`);
  const read = (name, ...columns) =>
    readFileSync(path(name), 'utf8')
      .split('\n')
      .map((line) => line.split(',').filter((_, at) => !columns.includes(at)));
  for (const [, command] of guide.matchAll(/^\$ gramsieve (.*)/gm))
    expect(run(command.split(' ')).status, command).toBe(0);
  // The commands also write each row's line, and in groups.csv its survivor.
  const expected = [read('clean.csv'), read('groups.csv', 1, 2), read('june-groups.csv', 1)];
  write('node_modules/.keep', '');
  symlinkSync(resolve('.'), path('node_modules/gramsieve'));
  execFileSync('rm', ['clean.csv', 'groups.csv', 'june-groups.csv', 'review.html'], { cwd: folder });
  expect(exec(process.execPath, [write('guide.mjs', /```js\n(.*?)```/s.exec(guide)[1])]).stderr).toBe('');
  expect([read('clean.csv'), read('groups.csv'), read('june-groups.csv')]).toEqual(expected);
  expect(readFileSync(path('review.html'), 'utf8')).toContain(a);
});

test('an iterator that is dropped half read gives its threads back', () => {
  const program = `
    const { duplicatePairs } = await import(${JSON.stringify(resolve('dist/src/index.js'))});
    const workers = () => process.report.getReport().workers.length;
    const texts = Array.from({ length: 20000 }, (_, n) => 'row number ' + n);
    const start = async () => { const pairs = duplicatePairs(texts, { maxEdits: 2, threads: 2 }); await pairs.next(); return workers(); };
    const before = await start();
    while (workers() > 0) { gc(); await new Promise((done) => setTimeout(done, 50)); }
    console.log(before > 0);`;
  expect(
    exec(process.execPath, ['--expose-gc', '--input-type=module', '-e', program], { timeout: 60_000 }).stdout,
  ).toMatch(/true/);
});
