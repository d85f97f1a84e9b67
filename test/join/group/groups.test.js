import { expect, test } from 'vitest';
import { duplicatePairs, findDuplicateRecords, findDuplicates, joinPairs } from '../../../dist/src/index.js';
import { decidedPairs, groupsUnder, verdictOf } from '../../reference/decisions.js';
import { allPairs, selfPairs } from '../../reference/pairs.js';
import { scan } from '../../reference/scan.js';
import { collected } from '../../support/joins.js';
import { forRandomAsync, randomText, range } from '../../support/random.js';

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
      (pair) => keep === 'all' || accepted(pair) || !all.some((other) => accepted(other) && pair.left === other.left),
    );
    const acceptedFirst = (a, b) => accepted(b) - accepted(a);
    const found = await collected(joinPairs(lefts, rights, { ...options, decisions, keep, limit }));
    if (keep === 'one-to-one') {
      const kept = [];
      for (const pair of pairs.toSorted((a, b) => acceptedFirst(a, b) || b.score - a.score))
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
        .sort(acceptedFirst)
        .slice(0, limit ?? 1)
        .sort((a, b) => a.rank - b.rank)
        .map((pair, at) => ({ ...pair, rank: at + 1 })),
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
