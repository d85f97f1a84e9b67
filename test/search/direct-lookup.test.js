import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { Bitmap, FuzzyIndex } from '../../dist/src/browser.js';
import { lookUpDirectly } from '../../dist/src/search/direct-lookup.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { checkSearchOptions } from '../../dist/src/search/options.js';
import { scan, scanNearest } from '../reference/scan.js';
import { describeBuilds } from '../support/kernels.js';
import { forRandom, range, spelledCorpus } from '../support/random.js';

const isDirect = (index, query, options) =>
  lookUpDirectly(collectionOf(index), query, checkSearchOptions(options), 1, undefined) !== undefined;

/** With later segments and removed rows, at times. */
function changedIndex(random) {
  const { texts, draw } = spelledCorpus(random);
  const settings = { normalize: random.pick(['fold', 'fold', 'case', 'none', 'none', 'compact']) };
  const weigh = random.chance(0.4) ? () => random.pick([-2.5, -0, 0, 1, 1e300]) : () => 0;
  const weights = texts.map(weigh);
  const index = FuzzyIndex.build(texts, { ...settings, weights });
  for (let changes = random.pick([0, 0, 8]); changes > 0; changes--) {
    index.add(texts[texts.push(draw()) - 1], { weight: weights[weights.push(weigh()) - 1] });
    index.search('');
  }
  const live = [...texts];
  for (const id of random.chance(0.3) ? texts.keys() : []) if (random.chance(0.2) && index.remove(id)) delete live[id];
  return { index, live, draw, settings: { ...settings, weights } };
}

describeBuilds((build) => {
  test('a lookup within two edits equals a scan, and is one call if there are kernels', () => {
    let [asked, direct] = [0, 0];
    forRandom(build === 'missing' ? 20 : 150, (random) => {
      const { index, live, draw, settings } = changedIndex(random);
      for (let i = 0; i < 4; i++, asked++) {
        const query = draw();
        const options = {
          metric: random.pick(['levenshtein', 'osa']),
          ...random.pick([{}, { maxEdits: random.below(3) }, { maxEdits: 2 }, { minScore: random.pick([0.7, 0.95]) }]),
          ...(random.chance(0.2) && { limit: random.below(4) }),
          ...(random.chance(0.2) && { within: Bitmap.from(range(0, 200).filter(() => random.chance(0.5))) }),
        };
        expect(index.search(query, options), JSON.stringify(query)).toEqual(scan(live, query, options, settings));
        if (index.size > 0 && isDirect(index, query, options)) direct++;
      }
    });
    expect(build === 'missing' ? direct === 0 : direct > asked / 2).toBe(true);
  });

  test('the nearest rows are those of a scan', () => {
    forRandom(40, (random) => {
      const { index, live, draw, settings } = changedIndex(random);
      const [query, options] = [draw(), { limit: random.between(1, 12), metric: random.pick(['levenshtein', 'osa']) }];
      expect(index.nearest(query, options)).toEqual(scanNearest(live, query, options, settings));
    });
  });

  test.each([
    ['candidates', range(0, 17 ** 3).map((i) => `aa${i.toString(17).padStart(3, '0')}`), 'aa111'],
    [
      'candidates of one list',
      range(0, 75 ** 2).map((i) => `a${String.fromCharCode(48 + (i % 75), 48 + i / 75)}`),
      'a00',
    ],
    ['matches', range(0, 2100).map((i) => (i % 2 ? 'anna' : 'Anne')), 'anna'],
    [
      'characters',
      range(0, 400).map((i) => `${'x'.repeat(50)}${String.fromCharCode(97 + (i % 20), 97 + i / 20)}`),
      'x'.repeat(52),
    ],
  ])('loses no match with more %s than a buffer holds', (_, texts, query) => {
    const index = FuzzyIndex.build(texts, { normalize: 'none' });
    expect(index.search(query, { maxEdits: 2 })).toEqual(scan(texts, query, { maxEdits: 2 }, { normalize: 'none' }));
    expect(index.search(texts[0], { maxEdits: 0, limit: 1 })).toMatchObject([{ id: 0 }]);
  });
});

test('letters that share a code are told apart, and leave the kernels only when that matters', () => {
  const own = range(0x400, 0x460).map((point) => `${String.fromCodePoint(point)}${'-'.repeat(20)}`);
  // These three come after the 96 that get codes of their own, and share one.
  const [a, b, c] = [0x4e00, 0x4e20, 0x4e40].map((point) => String.fromCodePoint(point));
  const texts = [...own, `one ${a}${b}`, `two ${a}x`, `two y${c}z`, `two zz`];
  const index = FuzzyIndex.build(texts, { normalize: 'none' });
  for (const [query, maxEdits, direct] of [
    [`ones ${a}${b}`, 1, true],
    [`one ${b}${a}`, 1, false],
    [`two x${a}`, 2, true],
    [`two x${b}`, 2, false],
  ]) {
    expect(index.search(query, { maxEdits })).toEqual(scan(texts, query, { maxEdits }, { normalize: 'none' }));
    expect(isDirect(index, query, { maxEdits }), query).toBe(direct);
  }
});

test('ties are broken in the kernels only among characters that composing leaves alone', () => {
  const index = FuzzyIndex.build(['ab', 'ac'], { normalize: 'case' });
  const taken = range(0, 0x10000)
    .map((unit) => String.fromCharCode(unit))
    .filter(
      (character) =>
        isDirect(index, `a${character}`, { maxEdits: 2 }) &&
        index.search(`a${character}`, { maxEdits: 2, limit: 2 }).length > 1,
    );
  // What can join the character before it is the last part of some decomposition, or a mark.
  const joining = new Set(
    range(0, 0x20000).flatMap((point) => [...String.fromCodePoint(point).normalize('NFD')].slice(1)),
  );
  const isMoved = (one) => `\u0345${one}`.normalize('NFD')[0] !== '\u0345';
  expect(taken).toEqual(expect.arrayContaining([...'éЖλאبか北한']));
  expect(taken.filter((one) => joining.has(one) || isMoved(one) || one.normalize('NFC') !== one)).toEqual([]);
});

test('20,000 small indexes each give their own answer, twice over', () => {
  const indexes = range(0, 20_000).map((i) => FuzzyIndex.build([`name ${i}`, `other ${i}`]));
  for (let round = 0; round < 2; round++) {
    const wrong = indexes.filter((index, i) => index.search(`nime ${i}`, { maxEdits: 1 })[0]?.text !== `name ${i}`);
    expect(wrong).toEqual([]);
  }
});

test.each([
  ['without WebAssembly', '', ['--jitless']],
  ['with no address space for its memory', 'ulimit -v 4000000;', []],
])('a process %s searches and joins all the same', (_, limit, flags) => {
  const script = `import { duplicatePairs, FuzzyIndex } from './dist/lib/index.js';
    const rows = Array.from({ length: 6000 }, (_, i) => 'row ' + i * i);
    const pairs = [];
    for await (const { left, right } of duplicatePairs(rows.slice(0, 4), { maxEdits: 1 })) pairs.push(left + ' ' + right);
    console.log(JSON.stringify([FuzzyIndex.build(rows).search('rw 35988001', { maxEdits: 1 })[0].id, pairs.length]));`;
  const command = ['-c', `${limit} exec "$@"`, 'sh', process.execPath, ...flags, '--input-type=module', '-e', script];
  expect(JSON.parse(execFileSync('sh', command, { stdio: ['ignore', 'pipe', 'ignore'] }))).toEqual([5999, 6]);
});
