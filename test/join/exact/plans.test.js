import { afterEach, expect, test, vi } from 'vitest';
import { FORCED } from '../../../dist/src/filter/query.js';
import * as gramsieve from '../../../dist/src/index.js';
import { CountPlan } from '../../../dist/src/join/exact/plans/count-plan.js';
import { EditBound } from '../../../dist/src/join/exact/plans/edit-bound.js';
import { windowJob } from '../../../dist/src/join/exact/plans/job.js';
import { PartsPlan } from '../../../dist/src/join/exact/plans/parts-plan.js';
import { PositionPlan } from '../../../dist/src/join/exact/plans/position-plan.js';
import { RarePlan } from '../../../dist/src/join/exact/plans/rare-plan.js';
import { RareStretches } from '../../../dist/src/join/exact/plans/rare-stretches.js';
import { SubsequencePlan } from '../../../dist/src/join/exact/plans/subsequence-plan.js';
import { JOIN_KERNELS } from '../../../dist/src/kernels/join-kernels.js';
import { Workspace } from '../../../dist/src/kernels/workspace.js';
import { METRICS } from '../../../dist/src/text/metrics/names.js';
import { allPairs, selfPairs } from '../../reference/pairs.js';
import { collected, expectJoinsRight } from '../../support/joins.js';
import { useBuild } from '../../support/kernels.js';
import { ALPHABETS, forRandomAsync, mutate, Random, randomText, range } from '../../support/random.js';

const { duplicatePairs, joinPairs } = gramsieve;

afterEach(() => {
  useBuild();
  vi.restoreAllMocks();
});

/** Families of near texts, so that many pairs lie on either side of a bound. */
function families(random, count, length, edits) {
  const alphabet = random.pick(ALPHABETS);
  const seeds = range(0, 1 + (count >> 2)).map(() => randomText(random, alphabet, random.between(length >> 1, length)));
  return range(0, count).map(() => mutate(random, random.pick(seeds), random.below(edits + 1), alphabet));
}

test.each([0, 1, 2].flatMap((whole) => ['release', 'checked', 'missing'].map((kind) => [whole, kind])))(
  'keys of %i parts lose no pair with WebAssembly %s',
  (whole, kind) =>
    forRandomAsync(25, async (random) => {
      useBuild(kind);
      expect(Workspace.for(JOIN_KERNELS, 0) === undefined).toBe(kind === 'missing');
      const texts = families(random, 40, random.pick([4, 12, 30]), random.pick([4, 9]));
      const bound = random.pick([{ maxEdits: random.below(11) }, { minScore: random.pick([0.6, 0.75, 0.9]) }]);
      const options = {
        ...bound,
        metric: random.pick(['levenshtein', 'osa']),
        normalize: 'none',
        [FORCED]: { keys: whole },
      };
      expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(selfPairs(texts, options));
    }),
);

test('the subsequence plan loses no pair, with blocks or without', () =>
  forRandomAsync(30, async (random) => {
    const length = random.pick([3, 12, 70]);
    const texts = families(random, length > 20 ? 40 : 170, length, length >> 1);
    const bound = random.pick([{ maxEdits: random.below(length) }, { minScore: random.pick([0, 0.3, 0.5, 0.7, 0.8]) }]);
    const options = {
      ...bound,
      metric: random.pick(['levenshtein', 'osa']),
      normalize: 'none',
      [FORCED]: { keys: 'none' },
    };
    const blocks = texts.map(() => random.pick(random.pick([['a'], ['a', 'b', 'c']])));
    const all = selfPairs(texts, options);
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(all);
    expect(await collected(duplicatePairs(texts, { ...options, blocks, threads: 1 }))).toEqual(
      all.filter(({ left, right }) => blocks[left] === blocks[right]),
    );
  }));

test.each([
  ['grams in their places', 9],
  ['the subsequence plan', 3],
])('%s finds long texts whose every edit counts against them', (_, spacing) =>
  forRandomAsync(12, async (random) => {
    const text = [...randomText(random, ALPHABETS[5], random.between(250, 350))];
    const maxEdits = Math.floor(text.length / spacing) - 2;
    // A run at the start spends the edits that the other pieces leave to spare.
    const edited = (run, kind) => {
      const places = new Set(range(0, maxEdits).map((i) => (i < run ? i : i * spacing)));
      return text.map((letter, at) => (places.has(at) ? kind.replace('_', letter) : letter)).join('');
    };
    const variants = [0, random.between(4, 14)].flatMap((run) =>
      ['{', '|', '}', '', '~_'].map((kind) => edited(run, kind)),
    );
    const texts = variants.toSpliced(random.pick([0, variants.length]), 0, text.join(''));
    const options = { maxEdits, metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const expected = selfPairs(texts, options);
    expect(expected.filter((pair) => pair.distance === maxEdits).length).toBeGreaterThan(3);
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(expected);
  }),
);

test('the subsequence plan finds a block that starts deep in a tile', () =>
  forRandomAsync(3, async (random) => {
    const texts = range(0, 450).map(() => randomText(random, [...'abcd'], 7));
    const blocks = texts.map(() => random.pick(['a', 'b', 'c']));
    const expected = selfPairs(texts, { maxEdits: 2 }).filter(({ left, right }) => blocks[left] === blocks[right]);
    expect(
      await collected(duplicatePairs(texts, { maxEdits: 2, blocks, threads: 1, [FORCED]: { keys: 'none' } })),
    ).toEqual(expected);
  }));

test('rarest grams that several tasks list lose no pair', () =>
  forRandomAsync(1, async (random) => {
    const seeds = range(0, 500).map(() => randomText(random, ALPHABETS[5], random.between(1000, 1400)));
    const texts = seeds.flatMap((text) => [text, mutate(random, text, 5, ALPHABETS[5])]);
    const options = { metric: 'jaccard', minScore: 0.8, q: 5, normalize: 'none' };
    // Random texts are far apart, so only each text's own copy has to be compared.
    const expected = seeds.map((_, i) => ({
      ...selfPairs(texts.slice(2 * i, 2 * i + 2), options)[0],
      left: 2 * i,
      right: 2 * i + 1,
    }));
    expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(expected);
  }));

test('characters that share their low 16 bits are told apart', async () => {
  const texts = ['a\u{1f600}\u{1f601}', 'a\uf600\uf601', 'a\uf600\u{1f601}'];
  const options = { maxEdits: 1, normalize: 'none' };
  expect(await collected(duplicatePairs(texts, options))).toEqual(selfPairs(texts, options));
  expect(await collected(joinPairs([texts[1]], texts, options))).toMatchObject([{ distance: 0 }, { distance: 1 }]);
});

test('a key that thousands of rows share loses none of their pairs', async () => {
  const texts = range(0, 1500).map((i) => `same start ${String.fromCharCode(0x4e00 + i)}`);
  let count = 0;
  for await (const { distance } of duplicatePairs(texts, { maxEdits: 1 })) count += distance;
  expect(count).toBe((1500 * 1499) / 2);
});

test('grams in their places lose no pair of long texts, even right at the bound', () =>
  forRandomAsync(12, async (random) => {
    const texts = families(random, 12, random.pick([60, 250]), 30);
    const options = { metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const all = selfPairs(texts, { ...options, minScore: 0 });
    const edge = random.pick(all.toSorted((a, b) => b.score - a.score).slice(0, 15));
    const within = (bound) => collected(duplicatePairs(texts, { ...options, ...bound, threads: 1 }));
    expect(await within({ minScore: edge.score })).toEqual(all.filter(({ score }) => score >= edge.score));
    expect(await within({ maxEdits: edge.distance })).toEqual(all.filter((pair) => pair.distance <= edge.distance));
  }));

test.each(METRICS)("joins by %s under the paper's filter equal comparing all pairs", (metric) =>
  forRandomAsync(3, (random) => expectJoinsRight(random, gramsieve, { threads: 1, filter: 'all-grams' }, { metric })),
);

// Jaro-Winkler has one plan under both filters.
test.each(METRICS.filter((metric) => metric !== 'jaro-winkler'))(
  "on thousands of rows, joins by %s equal those under the paper's filter",
  (metric) =>
    forRandomAsync(1, async (random) => {
      const texts = families(random, 3000, 24, 3);
      const options = { metric, minScore: 0.8, threads: 1 };
      for (const run of [
        (extra) => duplicatePairs(texts, { ...options, ...extra }),
        (extra) => joinPairs(texts.slice(0, 500), texts.slice(500), { ...options, keep: 'best', ...extra }),
      ]) {
        const pairs = await collected(run({}));
        expect(pairs.length).toBeGreaterThan(0);
        expect(pairs).toEqual(await collected(run({ filter: 'all-grams' })));
      }
    }),
);

test('without WebAssembly, joins on tiles equal comparing all pairs', () => {
  useBuild('missing');
  return forRandomAsync(8, async (random) => {
    const texts = families(random, 14, 90, 20);
    for (const metric of ['levenshtein', 'jaccard']) {
      const options = { metric, minScore: random.pick([0.4, 0.7]) };
      expect(await collected(duplicatePairs(texts, { ...options, threads: 1 }))).toEqual(selfPairs(texts, options));
    }
  });
});

const HEX = [...'0123456789abcdef'];
const SITE = 'https://downloads.example.org/archive/2024/customer-exports/quarterly/by-checksum/';
const around = (own, cut, shared = SITE) => own.slice(0, cut) + shared + own.slice(cut);

test.each([
  ['start', 0],
  ['middle', 12],
  ['ending', 24],
])('few pairs are compared when nearly all rows share their %s', async (_, cut) => {
  const random = new Random(3);
  const texts = range(0, 800).map((i) =>
    around(randomText(random, HEX, 24), cut, i % 50 === 0 ? randomText(random, HEX, SITE.length) : SITE),
  );
  const costly = ['verify', 'beginsWithin'].map((name) => vi.spyOn(EditBound.prototype, name));
  const pairs = await collected(duplicatePairs([...texts, `${texts[1]}/`], { threads: 1 }));
  expect(pairs).toContainEqual(expect.objectContaining({ left: 1, right: 800, distance: 1 }));
  expect(costly[0].mock.calls.length + costly[1].mock.calls.length).toBeLessThan((800 * 799) / 2 / 100);
});

test('rows that share a stretch lose no pair, even right at the bound', async () => {
  const narrowed = vi.spyOn(RareStretches.prototype, 'keepClose');
  await forRandomAsync(10, async (random) => {
    const alphabet = random.pick([HEX, [...'abcd'], [...'aA!\u0141bc']]);
    const [cut, slack] = [random.pick([0, 6, 12, 30]), random.pick([0, 0, 2])];
    const draw = () => {
      const text = around(randomText(random, alphabet, 24 + random.below(slack + 1)), cut, SITE.slice(0, 60));
      return random.below(8) === 0 ? mutate(random, text, random.below(20), alphabet) : text;
    };
    const [lefts, rights] = [range(0, 5).map(draw), range(0, 90).map(draw)];
    const options = { metric: random.pick(['levenshtein', 'osa']), normalize: 'none' };
    const all = allPairs(lefts, rights, { ...options, minScore: 0 });
    for (const maxEdits of [11, 13, 14, 15])
      expect(await collected(joinPairs(lefts, rights, { ...options, maxEdits, threads: 1 }))).toEqual(
        all.filter((pair) => pair.distance <= maxEdits),
      );
    expect(await collected(joinPairs(lefts, rights, { ...options, minScore: 0.82, threads: 1 }))).toEqual(
      all.filter(({ score }) => score >= 0.82),
    );
  });
  expect(narrowed.mock.calls.length).toBeGreaterThan(50);
});

test('whichever characters are skipped, no close row is ruled out; with none skipped, every other row is', () =>
  forRandomAsync(300, (random) => {
    const alphabet = [...'abcd'];
    const metric = random.pick(['levenshtein', 'osa']);
    const probe = randomText(random, alphabet, random.between(1, 20));
    const row = mutate(random, probe, random.below(10), alphabet);
    const [{ distance: edits }] = allPairs([probe], [row], { metric, minScore: 0 });
    const pointsOf = (text) => Int32Array.from(text, (letter) => letter.charCodeAt(0));
    const stretches = new RareStretches(metric === 'osa');
    stretches.fill({ points: pointsOf(row), starts: [0, row.length] }, Int32Array.of(0), row.length + 40);
    const lead = row.length - probe.length;
    const skips = random.below(2) === 0;
    for (const at of range(0, probe.length)) if (!skips || random.below(3) > 0) stretches.positions.push(at);
    expect(stretches.keepClose(pointsOf(probe), 0, 1, lead, edits)).toBe(1);
    if (!skips && metric === 'levenshtein' && edits > Math.abs(lead))
      expect(stretches.keepClose(pointsOf(probe), 0, 1, lead, edits - 1)).toBe(0);
  }));

// Random texts are far apart, so each matches only its own copy. A row or a probe that is skipped anywhere loses a pair.
test.each([
  ['parts', PartsPlan.prototype, 'joinGroup', 3000, 14, { maxEdits: 1, [FORCED]: { keys: 1 } }],
  ['subsequence', SubsequencePlan.prototype, 'fill', 1900, 120, { maxEdits: 2, [FORCED]: { keys: 'none' } }],
  ['position', PositionPlan.prototype, 'fill', 1100, 100, { maxEdits: 12 }],
  ['count', CountPlan.prototype, 'fill', 4300, 14, { metric: 'jaccard', minScore: 0.6 }],
  ['weighted count', CountPlan.prototype, 'fill', 1100, 150, { metric: 'tfidf', minScore: 0.6 }],
  ['rare', RarePlan.prototype, 'fill', 1100, 210, { metric: 'dice', minScore: 0.9, [FORCED]: { rarestGrams: true } }],
])(
  'the %s plan skips no row at the edge of a tile, a window or a block',
  async (_, plan, step, count, length, bound) => {
    const random = new Random(4);
    const texts = range(0, count).map(() => randomText(random, [...'abcdefghijklmnopqrstuvwxyz'], length));
    const copies = texts.map((text) => `${text.slice(0, -1)}0`);
    const options = { ...bound, normalize: 'none', threads: 1 };
    const ids = async (pairs) => (await collected(pairs)).map(({ left, right }) => `${left} ${right}`);
    const [steps, windows] = [vi.spyOn(plan, step), vi.spyOn(windowJob, 'run')];
    expect(await ids(joinPairs(copies, texts, options))).toEqual(range(0, count).map((i) => `${i} ${i}`));
    expect(windows.mock.calls.length).toBeGreaterThan(1);
    expect(steps.mock.calls.length).toBeGreaterThanOrEqual(windows.mock.calls.length * (step === 'fill' ? 2 : 1));

    // Blocks of 1, 3, 5 and more texts end at all sorts of places in a tile. Some copies are in a neighbouring block.
    const blocks = texts.map((_, i) => `${Math.floor(Math.sqrt(i))}`);
    const copyBlocks = blocks.map((block, i) => `${Number(block) + [0, 0, 0, 1, -1][i % 5]}`);
    const inBlock = range(0, count).filter((i) => i % 5 < 3);
    expect(await ids(joinPairs(copies, texts, { ...options, leftBlocks: copyBlocks, rightBlocks: blocks }))).toEqual(
      inBlock.map((i) => `${i} ${i}`),
    );
    const neighbours = texts.flatMap((text, i) => [text, copies[i]]);
    expect(await ids(duplicatePairs(['', ...neighbours], options))).toEqual(
      range(0, count).map((i) => `${2 * i + 1} ${2 * i + 2}`),
    );
  },
);
