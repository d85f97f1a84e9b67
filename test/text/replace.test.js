import { expect, test } from 'vitest';
import { FuzzyIndex, similarity } from '../../dist/src/index.js';
import { NORMALIZE_MODES } from '../../dist/src/text/normalize.js';
import { traceText } from '../../dist/src/text/origins.js';
import { textOf } from '../../dist/src/text/points.js';
import { checkReplace } from '../../dist/src/text/replace.js';
import { prepared } from '../reference/text.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { expectError } from '../support/expect.js';
import { forRandom, randomText, range } from '../support/random.js';

const { write, run, jsonl } = workspace();
const exact = { maxEdits: 0 };
const typed = { match: 'typeahead' };

test.each([
  [['Jo-Ann', 'Jo Anh'], { normalize: 'compact' }, 'Jo Ann', exact, 0, ['Jo-Ann']],
  [['202.555.0143', '(202) 555-0178'], { normalize: 'compact' }, '(202) 555-0143', exact, 0, ['202.555.0143']],
  [['カメラ'], { normalize: 'compact' }, 'かめら', exact, 0, ['カメラ']],
  [['Katherine Smyth', 'Katrina Stone'], { normalize: 'sound' }, 'Catherine Smith', exact, 0, ['Katherine Smyth']],
  [['5 Birch Street', '5 Birch Road'], { replace: 'address' }, '5 Birch St.', exact, 0, ['5 Birch Street']],
  [['Taco Baron Corp.'], { replace: 'company' }, 'Taco Baron Corporation', exact, 0, ['Taco Baron']],
  [['9 N. Elm St., Apt 4'], { replace: 'address' }, 'street', { match: 'words' }, 0, ['St.']],
  [
    ['Harbor Tales 17', 'Harbour Tales 07'],
    {},
    'Harbor Tales 7',
    { maxEdits: 2, exactNumbers: true },
    1,
    ['Harbo', 'r Tales ', '7'],
  ],
  [['Steel Watch Strap', 'Stainless Steel Water Bottle'], {}, 'steel bot', typed, 1, ['Steel', 'Bot']],
  [
    ['Steel Watch Strap', 'Stainless Steel Water Bottle'],
    {},
    'bottle stai',
    { ...typed, limit: 1 },
    1,
    ['Stai', 'Bottle'],
  ],
  [['Al Marsh', 'Theodora Marsh'], {}, 'T Marsh', typed, 1, ['T', 'Marsh']],
  [['Annabel', 'Mary Ann Lee'], {}, 'ann', { ...typed, limit: 1 }, 1, ['Ann']],
])('in %j with %j, %s finds its row and marks the original', (rows, building, query, options, id, marked) => {
  const index = FuzzyIndex.fromBytes(FuzzyIndex.build(rows, building).toBytes());
  const matches = index.search(query, options);
  expect(matches.map((match) => match.id)).toEqual([id]);
  expect(index.highlight(query, matches[0], options).map(({ start, end }) => rows[id].slice(start, end))).toEqual(
    marked,
  );
});

test.each([
  ['MARTHA', 'MARHTA', 0.961],
  ['DIXON', 'DICKSONX', 0.813],
  ['DWAYNE', 'DUANE', 0.84],
  ['abcd', 'abxyzw', 0.611],
])('%s and %s have the Jaro-Winkler score %d', (a, b, score) => {
  expect(similarity(a, b, { metric: 'jaro-winkler' })).toBeCloseTo(score, 3);
});

test.each([
  ['Acme, Inc.', 'company', 'acme'],
  ['ACME L.L.C.', 'company', 'acme'],
  ['Ott & Co', 'company', 'ott'],
  ['Ott&Roe Bros.', 'company', 'ott and roe brothers'],
  ['The Limited', ['company', { the: '' }], 'the limited'],
  ["Macy's, U.S.A., St.John St", 'address', "macy's, u.s.a., street john street"],
  ['First Straße', { st: 'x', 'STRASSE.': 'str' }, 'first str'],
  ['New  York, new yorker', { 'new york': 'NY', new: 'old' }, 'ny, old yorker'],
  ['constructor a', JSON.parse('{"__proto__":"x","a":"b","b":"c"}'), 'constructor b'],
])('%s with %j becomes %s', (text, replace, expected) => {
  expect(prepared(text, 'fold', replace)).toBe(expected);
});

test('replacing equals going through the words one by one', () => {
  const list = { a: 'x y', 'a b': 'z', é: '', 'b b b': 'a' };
  forRandom(500, (random) => {
    const words = range(0, random.below(7)).map(() => random.pick(['a', 'A.', 'b', 'E', 'ab', 'é.']));
    const keys = words.map((word) => prepared(word).replace('.', ''));
    const out = [];
    for (let at = 0; at < words.length; ) {
      const [phrase, text] = [
        ['b b b', 'a'],
        ['a b', 'z'],
        ['a', 'x y'],
        ['e', ''],
      ].find(([key]) => keys.slice(at, at + key.split(' ').length).join(' ') === key) ?? ['', words[at]];
      out.push(text);
      at += phrase.split(' ').length;
    }
    expect(prepared(words.join(' '), 'fold', list)).toBe(prepared(out.join(' ')) || prepared(words.join(' ')));
  });
});

test('a traced text is the compared text, from ascending parts of the original', () => {
  const list = { a: 'long ß', 'b a': '', '&': 'and', th: '' };
  forRandom(2000, (random) => {
    const text = randomText(random, ['a', 'b', ' ', ' ', '.', ',', '&', 'É', 'th', 'カ', '😀', '7'], random.below(12));
    const [normalize, replace] = [random.pick(NORMALIZE_MODES), random.pick([list, undefined])];
    const { points, starts, ends } = traceText(text, { normalize, replace: checkReplace(replace) });
    expect(textOf(points.view())).toBe(prepared(text, normalize, replace));
    for (const at of range(0, points.length)) {
      expect(starts.items[at] >= (starts.items[at - 1] ?? 0) && starts.items[at] < ends.items[at]).toBe(true);
      expect(ends.items[at]).toBeLessThanOrEqual(text.length);
    }
  });
});

test('bad lists are refused', () => {
  for (const replace of ['street', new Map(), { a: 1 }, { '.': 'x' }, [null]])
    expectError(() => FuzzyIndex.build([], { replace }), 'INVALID_ARGUMENT');
  const rows = write('rows.txt', 'a\n');
  expectOneLineError(
    run(['search', rows, 'a', '--replace', write('one.txt', 'a\nb\n')]),
    /line 1 is not a replacement/,
  );
});

test.each([
  ['bare.csv', 'intl,international\nltd,\n'],
  ['headed.tsv', 'from\tto\nintl\tinternational\nltd\t\n'],
  ['objects.json', '[{"a":"intl","b":"international"},{"a":"ltd","b":""}]'],
  ['map.json', '{"intl":"international","ltd":""}'],
])('--replace reads %s, and an index keeps it', (name, contents) => {
  run([
    'index',
    write('firms.txt', 'Ott Intl. Ltd\nfrom\nto\n'),
    '--replace',
    write(name, contents),
    '-o',
    'firms.gsi',
  ]);
  const found = jsonl(['search', 'firms.gsi', 'ott international', 'from', '-k', '0']);
  expect(found.map(({ text }) => text)).toEqual(['Ott Intl. Ltd', 'from']);
});
