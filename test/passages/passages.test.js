import { expect, test } from 'vitest';
import { findPassages, measureOverlaps } from '../../dist/src/browser.js';
import { searchPassages } from '../../dist/src/passages/find-passages.js';
import { foldedWords, placedWords, runsOf } from '../reference/passages.js';
import { expectRejection } from '../support/expect.js';
import { forRandomAsync, Random, randomText, range } from '../support/random.js';

const LETTERS = [...'abcdefghijklmnopqrstuvwxyz'];
const wordsOf = (random, count) => range(0, count).map(() => randomText(random, LETTERS, random.between(4, 8)));
const prose = (random, count) => wordsOf(random, count).join(' ');

async function* inPieces(random, text) {
  for (let at = 0, length = 0; at < text.length; at += length) {
    length = random.pick([0, 1, 2, 7, 90]);
    yield text.slice(at, at + length);
  }
}

test('every shared run lies in one passage with all its places, and every place has a shared run', async () => {
  await forRandomAsync(500, async (random) => {
    const minWords = random.pick([1, 2, 3, 5, 8, 20]);
    const vocabulary = [...wordsOf(random, random.pick([1, 2, 6, 400])), ...random.pick([[], [...'蓝牙ก𠮷']])];
    const drawn = [];
    const draw = () => {
      const words = [];
      for (let parts = random.below(6); parts > 0; parts--) {
        const from = random.pick([[], words, ...drawn, ...drawn]);
        const start = random.below(from.length + 1);
        words.push(...from.slice(start, start + random.below(random.pick([30, 300]))));
        words.push(...range(0, random.pick([0, 1, 3, 40])).map(() => random.pick(vocabulary)));
      }
      drawn.push(words);
      return words.map((word) => random.pick([word, word.toUpperCase()]) + random.pick([' ', ', ', '\r\n'])).join('');
    };
    const texts = range(0, random.below(7)).map(draw);
    const against = random.chance(0.4) ? range(0, random.below(4)).map(draw) : undefined;
    const given = random.chance(0.3) ? texts.map((text) => inPieces(random, text)) : texts;
    const found = await findPassages(given, { minWords, against });

    const all = [
      ...texts.map((text, source) => ({ text, source })),
      ...(against ?? []).map((text, source) => ({ text, source, against: true })),
    ];
    const isShared = (places) => new Set(places.map((place) => (against ? place.against : place.source))).size > 1;
    const holds = (a, b) => a.source === b.source && a.against === b.against && a.start <= b.start && b.end <= a.end;
    const shared = runsOf(all, minWords).filter(isShared);
    const holdsAll = (run) => found.some(({ places }) => run.every((one) => places.some((place) => holds(place, one))));
    expect(shared.filter((run) => !holdsAll(run))).toEqual([]);
    const runs = shared.flat();
    const isSound = ({ words, places }) => {
      const parts = places.map(({ source, start, end, against: other }) =>
        (other ? against : texts)[source].slice(start, end),
      );
      const own = parts.map(placedWords);
      return (
        isShared(places) &&
        places.every((place) => runs.some((run) => holds(place, run))) &&
        words === Math.min(...own.map(({ length }) => length)) &&
        own.every((list, at) => list[0].start === 0 && list.at(-1).end === parts[at].length)
      );
    };
    expect(found.filter((passage) => !isSound(passage))).toEqual([]);
  });
});

test('the words are those of the folded text, however it is cut into pieces', async () => {
  const alphabet = [
    ...'aZ9 \n-éÉßΣςİı’´™½ﬁ\u0301\u00ad\u200b\u200d\u00a0😀𠮷蓝かｶﾞ\u3099กัำ한\u1100\u1161\u11a8ㄱㅏמָـ',
    '\ud800',
  ];
  await forRandomAsync(600, async (random) => {
    const text = randomText(random, alphabet, random.pick([3, 12, 200]));
    const minWords = Math.max(1, foldedWords(text).length);
    const [passage] = await searchPassages([inPieces(random, text), text], { minWords });
    expect(passage?.opening(1000) ?? []).toEqual(foldedWords(text));
    if (passage === undefined) return;
    const [{ start, end }, other] = passage.places;
    expect([foldedWords(text.slice(start, end)), other]).toEqual([foldedWords(text), { source: 1, start, end }]);
  });
});

test('planted passages are found exactly, at any offset and line width', async () => {
  const random = new Random(3);
  const planted = range(0, 20).map(() => wordsOf(random, 450));
  const places = [[], []];
  const texts = [0, 1].map((source) => {
    let text = '';
    planted.forEach((words, number) => {
      const width = random.pick([1, 7, 12, 1e9]);
      text += `${prose(random, random.between(30, 400))}. `;
      const start = text.length;
      text += words.map((word, at) => (at === 0 ? '' : at % width === 0 ? '\n' : ' ') + word).join('');
      places[source][number] = { source, start, end: text.length };
      text += ' ';
    });
    return text;
  });
  expect(await findPassages(texts)).toEqual(
    planted.map((_, at) => ({ words: 450, places: [places[0][at], places[1][at]] })),
  );
});

test('49 words are no passage, and runs that a few edits separate are one, but not those far apart', async () => {
  const random = new Random(4);
  const words = wordsOf(random, 300);
  const text = words.join(' ');
  const counts = await Promise.all(
    [49, 50].map(async (count) => (await findPassages([text, words.slice(9, 9 + count).join(' ')])).length),
  );
  expect(counts).toEqual([0, 1]);
  const edited = words
    .toSpliced(280, 1)
    .toSpliced(200, 0, 'three', 'new', 'words')
    .with(100, 'other')
    .with(103, 'more')
    .join(' ');
  expect(await findPassages([text, edited])).toEqual([
    { words: 300, places: [text, edited].map(({ length }, source) => ({ source, start: 0, end: length })) },
  ]);
  const apart = await findPassages([text, words.toSpliced(100, 0, prose(random, 40)).join(' ')]);
  expect(apart.map((passage) => passage.words)).toEqual([100, 200]);
  expect(await findPassages([`${text} ${text}`, 'unrelated'])).toEqual([]);
});

test('a licence in many files is one passage, though each has its own name and typo in it, and makes no pairs', async () => {
  const random = new Random(5);
  const licence = wordsOf(random, 170);
  const texts = range(0, 2000).map((at) => {
    const own = licence.with(80, `holder${at % 7}`).with(random.below(170), `typo${at}`);
    return `${prose(random, 20)} copyright ${2000 + (at % 20)} ${own.join(' ')} ${random.pick(['import', 'package'])} ${prose(random, 20)}`;
  });
  const found = await findPassages(texts);
  expect(found.map(({ places }) => places.map(({ source }) => source))).toEqual([range(0, 2000)]);
  expect(measureOverlaps(found)).toEqual([]);
});

test('a paragraph that a third text has too does not cut up the book that two share', async () => {
  const random = new Random(6);
  const [before, paragraph, after] = [500, 80, 500].map((count) => prose(random, count));
  const book = `${before} ${paragraph} ${after}`;
  const found = await findPassages([book, book, `${paragraph} ${prose(random, 50)}`]);
  expect(found.map(({ words, places }) => [words, places.length])).toEqual([
    [1080, 2],
    [80, 3],
  ]);
  const overlap = (left, right, length) => ({ left, right, leftLength: length, rightLength: length });
  expect(measureOverlaps(found)).toEqual([
    overlap(0, 1, book.length),
    overlap(0, 2, paragraph.length),
    overlap(1, 2, paragraph.length),
  ]);
  expect(measureOverlaps(await findPassages([after, book, book], { against: ['', paragraph] }))).toEqual([
    overlap(1, 1, paragraph.length),
    overlap(2, 1, paragraph.length),
  ]);
});

test('a wrong argument is named', async () => {
  await expectRejection(findPassages('one text'), 'INVALID_ARGUMENT', /texts cannot be/);
  await expectRejection(findPassages(['a', null]), 'INVALID_ARGUMENT', /texts\[1\] cannot be null/);
  await expectRejection(findPassages([], { against: [7] }), 'INVALID_ARGUMENT', /against\[0\]/);
  await expectRejection(findPassages([], { minWords: 0 }), 'INVALID_ARGUMENT', /minWords/);
});
