import { describe, expect, test } from 'vitest';
import { createPool, FuzzyIndex } from '../../dist/src/index.js';
import { checkScanOptions, toFind } from '../../dist/src/search/finds.js';
import { collectionOf } from '../../dist/src/search/fuzzy-index.js';
import { scanWindows } from '../../dist/src/search/pooled/scan-windows.js';
import { Workers } from '../../dist/src/verify/pool/workers.js';
import { editDistance } from '../reference/metrics.js';
import { prepared } from '../reference/text.js';
import { workspace } from '../support/cli.js';
import { forRandom, forRandomAsync, mutate, randomText, range } from '../support/random.js';

const { write, run, jsonl } = workspace();
const ALPHABETS = [[...'ab  '], [...'abcdE .1\n'], [...'aéßЖя😀𠮷 -2'], [...'abcdefghij ']];
const BOUNDS = [
  {},
  { maxEdits: 0 },
  { maxEdits: 1 },
  { maxEdits: 2 },
  { maxEdits: 3 },
  { minScore: 0.75 },
  { minScore: 0.4 },
];

/** Every span against every name. */
function everySpan(rows, text, { maxEdits, minScore, metric, exactNumbers, overlaps }, { normalize, transliterate }) {
  const key = (own) => [...prepared(own, normalize, undefined, transliterate)];
  const numbers = (own) => String(own.join('').match(/\d+/g));
  const names = rows.map((row) => [...new Set([row].flat())].filter((name) => !Array.isArray(row) || name.trim()));
  const words = [...text.matchAll(/[\p{L}\p{N}\p{M}]+/gu)];
  const finds = words.flatMap(({ index: start }, first) =>
    words.slice(first).flatMap((last) => {
      const end = last.index + last[0].length;
      const span = key(text.slice(start, end));
      return names.flatMap((own, id) =>
        own
          .map((alias) => {
            const name = key(alias);
            const distance = editDistance(name, span, metric === 'osa');
            const longer = Math.max(name.length, span.length);
            const score = (longer - distance) / longer;
            const edits = maxEdits ?? [4, 11, Infinity].findIndex((most) => name.length <= most);
            const fits = minScore === undefined ? distance <= edits : score >= minScore - 1e-12;
            const find = { id, text: own[0], start, end, score, distance, ...(own.length > 1 && { alias }) };
            return (
              name.length > 0 &&
              fits &&
              (!exactNumbers || numbers(name) === numbers(span)) && { find, cover: name.length - distance }
            );
          })
          .filter(Boolean)
          .sort(
            ({ find: a }, { find: b }) =>
              (minScore === undefined ? 0 : b.score - a.score) || a.distance - b.distance || b.score - a.score,
          )
          .slice(0, 1),
      );
    }),
  );
  const winners = [];
  for (const one of finds.toSorted(
    (a, b) => b.cover - a.cover || a.find.start - b.find.start || a.find.distance - b.find.distance,
  ))
    if (overlaps || winners.every(({ find }) => find.end <= one.find.start || one.find.end <= find.start))
      winners.push(one);
  return finds.filter((one) => winners.includes(one)).map(({ find }) => find);
}

function randomCase(random, pieces) {
  const alphabet = random.pick(ALPHABETS);
  const name = () => randomText(random, alphabet, 1 + random.below(random.pick([4, 9, 16])));
  const rows = range(0, 1 + random.below(8)).map(() => (random.chance(0.2) ? [name(), name()] : name()));
  const text = range(0, pieces)
    .map(() => mutate(random, random.pick(rows.flat()), random.below(3), alphabet))
    .join(' ');
  const settings = {
    normalize: random.pick(['fold', 'fold', 'case', 'none', 'compact', 'sound']),
    transliterate: random.chance(0.2),
  };
  const options = {
    ...random.pick(BOUNDS),
    metric: random.pick(['levenshtein', 'osa']),
    exactNumbers: random.chance(0.2),
    overlaps: random.chance(0.5),
  };
  return { rows, text, settings, options };
}

test('finds what trying every span against every name finds, through add, remove, save and load', () =>
  forRandom(600, (random) => {
    const { rows, text, settings, options } = randomCase(random, 4);
    let index = FuzzyIndex.build(rows.slice(0, -1), settings);
    index.scan(text, options);
    index.add(rows.at(-1));
    if (random.chance(0.3) && index.remove(0)) delete rows[0];
    if (random.chance(0.3)) index = FuzzyIndex.fromBytes(index.toBytes());
    expect(index.scan(text, options)).toEqual(everySpan(rows, text, options, settings));
  }));

test('a text in small windows gives the finds of the whole', () =>
  forRandomAsync(25, async (random) => {
    const { rows, text, settings, options } = randomCase(random, 600);
    const index = FuzzyIndex.build(rows, settings);
    const finds = [];
    for await (const some of scanWindows(collectionOf(index), [text], checkScanOptions(options), new Workers(1), {
      length: 99,
    }))
      finds.push(...some.map(({ window: _, ...find }) => toFind(find)));
    expect(finds).toEqual(index.scan(text, options));
  }));

test('the longer name wins, and a short one must be equal', () => {
  expect(FuzzyIndex.build(['Royal Gala', 'Gala', 'Tea']).scan('Two crates of Royal Galla for the team')).toEqual([
    { id: 0, text: 'Royal Gala', start: 14, end: 25, score: 10 / 11, distance: 1 },
  ]);
});

test('offsets point into the original under replace', () => {
  const text = 'We met at 5 Birch St. today';
  const [{ start, end }] = FuzzyIndex.build(['5 Birch Street'], { replace: 'address' }).scan(text, { maxEdits: 0 });
  expect(text.slice(start, end)).toBe('5 Birch St.');
});

describe('a long text', () => {
  const text = 'Nothing here, or there.\r\nAsk Nora Quil.\r\n'.repeat(30_000);

  test('is scanned by a pool', async () => {
    const pool = createPool(FuzzyIndex.build(['Nora Quill']), { threads: 2 });
    const finds = [];
    for await (const { source, start } of pool.scanMany(['Nora Quill', text])) finds.push([source, start]);
    await pool.close();
    expect(finds).toEqual([[0, 0], ...range(0, 30_000).map((at) => [1, 41 * at + 29])]);
  });

  test('has each find in its line', () => {
    const finds = jsonl(['scan', write('names.txt', 'Nora Quill\n'), write('long.txt', text), '--threads', '2']);
    expect(finds.map(({ line }) => line)).toEqual(range(1, 30_001).map((at) => 2 * at));
    expect(finds.at(-1)).toMatchObject({ file: 'long.txt', found: 'Nora Quil', context: 'Ask Nora Quil.' });
  });
});

test('the command reads folders, standard input and a column', () => {
  write('people.csv', 'name,aliases\nLena Marsh,Helena Brandt; L. Moor\n');
  write('mail/a.txt', 'Dear Helena Brant,\n');
  write('mail/b.png', Buffer.from([0x89, 0x50, 0x4e, 0x47, 13, 10, 26, 10, 0, 0, 0, 0]));
  expect(jsonl(['scan', 'people.csv', 'mail', '-', '--split', 'aliases=;'], { input: 'lena marsh' })).toMatchObject([
    { file: 'mail/a.txt', text: 'Lena Marsh', alias: 'Helena Brandt', start: 5, end: 17 },
    { alias: 'Lena Marsh', start: 0 },
  ]);
  write('notes.csv', 'who,body\nLena Marsh,nothing\nTom,"from Lena Marsh"\n');
  expect(jsonl(['scan', 'people.csv', 'notes.csv', '--text-column', 'body'])).toMatchObject([{ line: 3, start: 5 }]);
  expect(run(['scan', 'people.csv', '-'], { input: 'nobody' }).status).toBe(1);
});

test('under minScore, a find names the alias with the best score, and under maxEdits that with the fewest edits', () => {
  const other = FuzzyIndex.build([['aXcYeZ', 'abcdefWXYZ']]);
  expect(other.scan('abcdef', { minScore: 0.5 })).toMatchObject([{ alias: 'abcdefWXYZ', distance: 4 }]);
  expect(other.scan('abcdef', { maxEdits: 4 })).toMatchObject([{ alias: 'aXcYeZ', distance: 3 }]);
});
