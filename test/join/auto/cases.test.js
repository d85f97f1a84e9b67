import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { matchRecords, openSource } from '../../../dist/src/index.js';
import { workspace } from '../../support/cli.js';

const { run, write } = workspace();
const pathOf = (name) => resolve('test/fixtures/judgements', name);

/** Each group's rows, counted from 0. */
function groupsOf(name, ...flags) {
  const { stdout } = run(['dedupe', pathOf(name), '--auto', '--format', 'jsonl', ...flags]);
  const groups = [];
  for (const { group, id } of stdout.split('\n').filter(Boolean).map(JSON.parse))
    groups[group] = [...(groups[group] ?? []), id];
  return groups.filter(({ length }) => length > 1);
}

/** By each left name that has a partner, that partner and its score. */
async function partnersOf(name) {
  const [left, right] = [[], []];
  for await (const { cells } of await openSource(pathOf(`${name}-left.csv`), { header: true })) left.push(cells[0]);
  for await (const { cells } of await openSource(pathOf(`${name}-right.csv`), { header: true })) right.push(cells[0]);
  const matches = await matchRecords(left, right);
  return Object.fromEntries(
    matches.map((match) => [left[match.left], { name: right[match.right], score: match.score }]),
  );
}

test('a country joins its long name, and not one that is spelt like it', async () => {
  const found = await partnersOf('nations');
  expect([found.Iran?.name, found.France?.name, found.Macedonia]).toEqual([
    'Iran (Islamic Republic of)',
    'France',
    undefined,
  ]);
  for (const name of ['North Korea', 'DR Congo']) expect(found[name]?.score ?? 0).toBeLessThan(0.9);
});

test('a college with no partner gets no sure one', async () => {
  const found = await partnersOf('colleges');
  expect(found['Univ. of Oregon']?.name).toBe('University of Oregon');
  for (const name of ['University of Virginia', 'Hollins College']) expect(found[name]?.score ?? 0).toBeLessThan(0.9);
});

test('a sequel does not join the first film', async () => {
  expect(await partnersOf('sequels')).toEqual({
    'Moor Runner II': { name: 'Moor Runner 2', score: expect.any(Number) },
  });
});

test('a stray column of numbers does not outvote an equal name', async () => {
  const rows = (...all) => all.map(([name, value]) => ({ name, value }));
  const left = rows(['Marek Textiles', 4471], ['Quill Foods', 120], ['Fen Motors', 87]);
  const right = rows(
    ['Marek Textiles', 310],
    ['Marek Tiles', 4471],
    ['Quill Foods', 9055],
    ['Fen Motors', 12],
    ['Ash Books', 120],
  );
  expect((await matchRecords(left, right)).map((match) => match.right)).toEqual([0, 2, 3]);
});

test.each([
  ['moved.csv', [[0, 1]]],
  ['two-databases.csv', [[0, 1]]],
  ['sparse-cards.vcf', []],
  ['blank-orders.csv', []],
  ['shop-products.csv', []],
  ['sections.csv', []],
])('%s has the groups %j', (name, groups) => {
  expect(groupsOf(name)).toEqual(groups);
});

test('rows that differ only in their id get a note, whose flag keeps them', () => {
  const { stderr } = run(['dedupe', pathOf('repeat-purchase.csv'), '--auto']);
  const [, rule] = /1 row differs from an earlier one only in transaction id\. .* --rule '(.*)'\./.exec(stderr);
  expect(groupsOf('repeat-purchase.csv', '--rule', rule)).toEqual([]);
});

test('no note advises ignoring the only name column, or calls look-alikes a clear case', () => {
  const lines = ['Paige Patel', 'Omar Reed', 'Una Kell'].map(
    (name) => `${name},18 King Street Hereford,HR3 9YU,01432 555014`,
  );
  const { stderr } = run([
    'dedupe',
    write(
      'flat.csv',
      ['name,address,postcode,phone', ...lines, 'Bo Li,4 Quay Road Leeds,LS5 2JX,0113 555078'].join('\n'),
    ),
    '--auto',
  ]);
  expect(stderr).toContain('Kept apart as look-alikes by name: 3 rows.');
  expect(stderr).not.toMatch(/--ignore|No decision was close/);
});
