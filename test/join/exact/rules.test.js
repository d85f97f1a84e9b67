import { expect, test } from 'vitest';
import { duplicatePairs, findDuplicates, joinPairs } from '../../../dist/src/index.js';
import { METRICS } from '../../../dist/src/text/metrics/names.js';
import { allPairs, groupsOf, keptPairs, selfPairs } from '../../reference/pairs.js';
import { scan } from '../../reference/scan.js';
import { expectRejection } from '../../support/expect.js';
import { collected } from '../../support/joins.js';
import { forRandomAsync, randomCorpus, randomText, range } from '../../support/random.js';

const someText = (random, most) => randomText(random, [...'aab7  -'], random.below(most));

test('joins by words equal comparing all pairs', () =>
  forRandomAsync(50, async (random) => {
    const [lefts, rights] = [0, 1].map(() => range(0, random.below(20)).map(() => someText(random, 9)));
    const options = {
      ...random.pick([{}, { maxEdits: random.below(3) }, { minScore: random.pick([0, 0.5, 0.7]) }]),
      match: 'words',
      metric: random.pick(['levenshtein', 'osa']),
      exactNumbers: random.chance(0.3),
      threads: 1,
    };
    const blocked = random.chance(0.3);
    const [leftBlocks, rightBlocks] = [lefts, rights].map((rows) =>
      blocked ? rows.map(() => random.pick(['x', 'y', ''])) : undefined,
    );
    const own = { ...options, blocks: rightBlocks, linkage: random.pick(['connected', 'center']) };
    expect(await collected(duplicatePairs(rights, { ...own, linkage: undefined }))).toEqual(selfPairs(rights, own));
    expect(await findDuplicates(rights, own)).toEqual(groupsOf(rights, own));
    const two = { ...options, leftBlocks, rightBlocks, keep: random.pick(['all', 'one-to-one']) };
    expect(await collected(joinPairs(lefts, rights, two))).toEqual(keptPairs(lefts, rights, two));
  }));

test('joins by rules equal comparing all pairs in every column', () =>
  forRandomAsync(120, async (random) => {
    const self = random.chance(0.5);
    const table = () =>
      range(0, random.between(1, 22)).map(() => ({
        a: someText(random, 7),
        b: someText(random, 4),
        c: someText(random, 3),
      }));
    const [lefts, other] = [table(), table()];
    const rights = self ? lefts : other;
    const rules = range(0, random.between(1, 3)).map(() => ({
      column: random.pick([...'abc']),
      optional: random.chance(0.35),
      ...random.pick([
        { maxEdits: 0 },
        { maxEdits: random.below(4) },
        { metric: random.pick(METRICS), minScore: random.pick([0.1, 0.3, 0.5]) },
      ]),
    }));
    const common = {
      exactNumbers: random.chance(0.2),
      normalize: random.pick(['fold', 'compact']),
      replace: random.pick([undefined, { b: 'a' }]),
    };
    const blocked = random.chance(0.3);
    const [leftBlocks, otherBlocks] = [lefts, rights].map((rows) =>
      blocked ? rows.map(() => random.pick(['x', 'X', 'y', ''])) : undefined,
    );
    const rightBlocks = self ? leftBlocks : otherBlocks;
    const isBlank = (text) => !(common.normalize === 'fold' ? /\S/ : /\w/).test(text);
    const passing = rules.map(({ column, optional, ...bound }) => {
      const [a, b] = [lefts, rights].map((rows) => rows.map((row) => row[column]));
      const pairs = self ? selfPairs(a, { ...bound, ...common }) : keptPairs(a, b, { ...bound, ...common });
      const scores = new Map(pairs.map(({ left, right, score }) => [`${left} ${right}`, score]));
      return (left, right) =>
        isBlank(a[left]) || isBlank(b[right]) ? (optional ? [] : [NaN]) : [scores.get(`${left} ${right}`) ?? NaN];
    });
    const expected = allPairs(
      lefts.map(() => 'x'),
      rights.map(() => 'x'),
      { leftBlocks, rightBlocks },
    ).flatMap(({ left, right }) => {
      const scores = passing.flatMap((scoreOf) => scoreOf(left, right));
      const score = scores.reduce((a, b) => a + b, 0) / Math.max(1, scores.length);
      return Number.isNaN(score) || (self && left >= right) ? [] : [{ left, right, score }];
    });
    const options = { ...common, rules, threads: 1 };
    const found = self
      ? duplicatePairs(lefts, { ...options, blocks: leftBlocks })
      : joinPairs(lefts, rights, { ...options, leftBlocks, rightBlocks });
    expect(await collected(found)).toEqual(expected);
  }));

test('a rule for a column that no record has is refused, and so is a second bound', async () => {
  await expectRejection(findDuplicates([{ a: 'x' }], { rules: [{ column: 'b' }] }), 'UNKNOWN_COLUMN');
  await expectRejection(findDuplicates([{ a: 'x' }], { rules: [{ column: 'a' }], maxEdits: 1 }), 'INVALID_ARGUMENT');
});

test("a limit gives each left row a search's first rows, with ranks", () =>
  forRandomAsync(25, async (random) => {
    const { texts, draw } = randomCorpus(random, { most: 30 });
    const lefts = range(0, 8).map(draw);
    const options = {
      ...random.pick([{ maxEdits: 3 }, { minScore: 0.4 }, { metric: 'dice', minScore: 0.2 }]),
      limit: random.between(1, 4),
    };
    const expected = lefts.flatMap((query, left) =>
      scan(texts, query, options).map(({ id, text: _text, ...measures }, place) => ({
        left,
        right: id,
        ...measures,
        rank: place + 1,
      })),
    );
    expect(await collected(joinPairs(lefts, texts, { ...options, threads: 1 }))).toEqual(expected);
  }));
