import { expect, test } from 'vitest';
import { Bitmap, createPool, FuzzyIndex, RecordIndex } from '../../dist/src/index.js';
import { normalize } from '../../dist/src/text/normalize.js';
import { rankedScores } from '../reference/ranked.js';
import { expectError } from '../support/expect.js';
import { forRandom, mutate, randomText, range } from '../support/random.js';

const RANKED = { match: 'ranked' };
/** The query, the row that must come first, what is highlighted in it, and rows that must not. */
const CASES = [
  [
    'the university of michigan',
    'University of Michigan',
    'University|of|Michigan',
    'The University of Chicago',
    'Michigan State University',
    'University of Michigan Press',
    'Michigan',
  ],
  ['Mr Robert McDonald', 'Robert McDonald', 'Robert|McDonald', 'Mr Robert Smith', 'Mr McDonald', 'Ronald McDonald'],
  ['harddrive', 'Hard Drive', 'Hard|Drive', 'Drive Hard', 'Hardware', 'Hard Hat', 'Flash Drive'],
  ['harddrve', 'Hard Drive', 'Hard|Drive', 'Hard Hat', 'Hardware'],
  ['head phones', 'Headphones', 'Headphones', 'Phones', 'Head Lamp', 'Head Office Phones'],
  ['webserial', 'Web Serial API', 'Web|Serial', 'Web Share API', 'Serial Port', 'WebSocket'],
  ['4155550143', '(415) 555-0143', '415|555|0143', '(415) 555-0134', '4155550148', '(212) 555-0143'],
  ['415 555 01', '4155550143', '41555501', '415', '555 0100'],
  ['profile', 'UserProfile.tsx', 'Profile', 'ProductList.tsx', 'file.ts', 'profit.ts'],
  ['蓝牙', '无线蓝牙耳机', '蓝牙', '蓝色牙刷', '牙膏', '蓝'],
  ['蓝牙', '蓝色的无线蓝牙耳机', '蓝牙', '蓝色牙刷'],
  ['학교', '서울초등학교', '학교', '학생'],
  ['tset', 'test', 'test', 'set', 'text', 'reset', 'tsar'],
  ['lsit', 'list', 'list', 'lit', 'sit', 'last'],
  ['york', 'New York', 'York', 'Yorkton'],
  ['head pho', 'Headphones', 'Headpho', 'Head Office Phones', 'Head'],
  ['san f', 'San Francisco', 'San|F', 'Sanford'],
  ['john j', 'John Jones', 'John|J', 'John', 'John Smith'],
  ['sony dvpcx995v', 'Sony DVP-CX995V Changer', 'Sony|DVP|CX995V', 'Sony DVP-CX985V', 'Sony'],
  ['zurich air', 'Zürich Airport', 'Zürich|Air', 'Zürich', 'Air Base'],
];
const marked = (text, ranges) => ranges.map(({ start, end }) => text.slice(start, end)).join('|');

test.each(CASES)('"%s" finds "%s" first, in both indexes', (query, first, parts, ...others) => {
  const index = FuzzyIndex.build([...others, first]);
  const [match] = index.search(query, RANKED);
  expect(match).toEqual({ id: others.length, text: first, score: expect.any(Number) });
  expect(marked(first, index.highlight(query, match, RANKED))).toBe(parts);
  const records = RecordIndex.build(
    [...others, first].map((name) => ({ name })),
    { keys: ['name'] },
  );
  const [{ score, matches }] = records.search(query, RANKED);
  expect([score, marked(matches[0].text, matches[0].ranges)]).toEqual([match.score, parts]);
});

test('a query that shares nothing gives nothing, an equal row scores 1, and ten rows come unless told', () => {
  const index = FuzzyIndex.build([...range(0, 30).map((n) => `Room ${n}`), 'Z', '', '!!!']);
  for (const query of ['zzzqqq', 'xylophone', '', '!!!', '蓝']) expect(index.search(query, RANKED)).toEqual([]);
  expect(index.search('room 17', RANKED)[0]).toEqual({ id: 17, text: 'Room 17', score: 1 });
  const counts = [undefined, 0, 3, Number.POSITIVE_INFINITY].map(
    (limit) => index.search('room', { ...RANKED, limit }).length,
  );
  expect(counts).toEqual([10, 0, 3, 30]);
  expect(index.search('rom 017', { ...RANKED, exactNumbers: true }).map(({ id }) => id)).toEqual([17]);
  expect(index.nearest('room 1', RANKED)).toEqual(index.search('room 1', RANKED));
  expect(index.explain('room 17', RANKED)).toMatchObject({
    plan: [{ inputs: ['room', '17'] }],
    counts: { matches: 10 },
  });
  expectError(() => index.search('room', { ...RANKED, metric: 'jaccard' }), 'INVALID_ARGUMENT', /whole texts/);
});

test('weights choose among rows that match alike, and a row counts once, by its best name', () => {
  const places = FuzzyIndex.build(['Los Santos', 'Los Angeles', 'Santos', ['Paris', 'Parigi']], {
    weights: [1, 9, 1, 1],
  });
  expect(places.search('los', RANKED).map(({ id }) => id)).toEqual([1, 0]);
  expect(places.search('parig', RANKED)).toMatchObject([{ id: 3, text: 'Paris', alias: 'Parigi' }]);
});

test('the heavier key wins, and a long text in another key costs an item nothing', () => {
  const books = [
    { title: 'Sand', about: 'Dune' },
    { title: 'Dune Messiah Returns', about: '' },
    { title: 'Dune', about: 'A long account of a desert planet and its spice' },
  ];
  const order = (weight) =>
    RecordIndex.build(books, { keys: [{ name: 'title', weight }, 'about'] })
      .search('dune', RANKED)
      .map(({ id }) => id);
  expect([order(2), order(1), order(0.5)]).toEqual([
    [2, 1, 0],
    [0, 2, 1],
    [0, 2, 1],
  ]);
});

/** Texts of a few words that recur, misspelt, cut short and parted in other places. */
function phrases(random) {
  const alphabet = [...random.pick(['ab', 'abc', 'abcdeé', 'ab12', 'a蓝牙𠮷', 'etaoinshrdlu', '학교생', 'aกั'])];
  const words = range(0, random.between(2, 25)).map(() => randomText(random, alphabet, random.between(1, 7)));
  const word = () => mutate(random, random.pick(words), Number(random.chance(0.2)), alphabet);
  const row = () =>
    range(0, random.below(5))
      .map(() => word() + random.pick([' ', ' ', '-', '']))
      .join('');
  const query = (texts) => {
    const letters = [
      ...mutate(random, `${random.pick([...texts, ''])}${random.chance(0.3) ? row() : ''}`, random.below(2), [
        ...alphabet,
        ' ',
      ]),
    ];
    const typed = letters.slice(0, random.chance(0.5) ? undefined : random.below(letters.length + 1)).join('');
    return random.chance(0.3) ? typed.replace(/[ -]/, '') : typed;
  };
  return { row, query };
}

function expectBest(found, scores, limit, minScore = 0) {
  const wanted = scores
    .filter((score) => score > 0 && score >= minScore)
    .sort((a, b) => b - a)
    .slice(0, limit);
  expect(found.length).toBe(wanted.length);
  const errors = found.flatMap(({ id, score }, at) => [score - wanted[at], score - scores[id]]);
  expect(errors.filter((error) => !(Math.abs(error) < 1e-6))).toEqual([]);
}

test('the best rows are those that scoring every row gives, also after changes', () => {
  forRandom(240, (random) => {
    const { row, query } = phrases(random);
    const texts = range(0, random.pick([3, 30, 120])).map(row);
    const isWeighted = random.chance(0.3);
    const weight = () => (isWeighted ? random.between(1, 3) : 0);
    const index = FuzzyIndex.build(texts, { weights: texts.map(weight) });
    for (let round = 0; round < 4; round++) {
      const live = range(0, texts.length).filter((id) => texts[id] !== undefined);
      const [typed, maxEdits] = [query(live.map((id) => texts[id])), random.pick([undefined, undefined, 0, 2])];
      const minScore = maxEdits === undefined && random.chance(0.2) ? 0.4321 : undefined;
      const within = random.chance(0.2) ? Bitmap.from(live.filter(() => random.chance(0.5))) : undefined;
      const rows = live.map((id) => [{ text: normalize(texts[id], 'fold'), tier: 0 }]);
      const own = rankedScores(rows, normalize(typed, 'fold'), { maxEdits, isWeighted });
      const scores = texts.map((_, id) => ((within?.has(id) ?? true) ? (own[live.indexOf(id)] ?? 0) : 0));
      const options = { ...RANKED, maxEdits, minScore, within };
      const all = index.search(typed, { ...options, limit: Number.POSITIVE_INFINITY });
      expectBest(all, scores, undefined, minScore);
      for (const limit of [1, 5]) expect(index.search(typed, { ...options, limit })).toEqual(all.slice(0, limit));
      for (const match of all.slice(0, 3)) expect(index.highlight(typed, match, options)).not.toEqual([]);
      for (let count = random.below(6); count > 0; count--)
        index.add(texts[texts.push(row()) - 1], { weight: weight() });
      for (const id of live) if (random.chance(0.15) && index.remove(id)) texts[id] = undefined;
    }
  });
});

test('items are scored by the same rules, across their keys', () => {
  forRandom(120, (random) => {
    const { row, query } = phrases(random);
    const item = () => ({ title: row(), tags: range(0, random.below(3)).map(row) });
    const items = range(0, random.pick([2, 30])).map(item);
    const weight = random.pick([1, 2]);
    let index = RecordIndex.build(items, { keys: [{ name: 'title', weight }, 'tags'] });
    for (let round = 0; round < 3; round++) {
      const live = items.filter(Boolean);
      const typed = query(live.map(({ title, tags }) => [title, ...tags].join(' ')));
      const rows = live.map(({ title, tags }) =>
        [title, ...tags].map((text, at) => ({ text: normalize(text, 'fold'), tier: at === 0 ? 0 : weight - 1 })),
      );
      const own = rankedScores(rows, normalize(typed, 'fold'), { tierCount: weight });
      const found = index.search(typed, { ...RANKED, limit: 4 });
      expectBest(
        found,
        items.map((one) => own[live.indexOf(one)] ?? 0),
        4,
      );
      for (const { matches } of found) expect(matches).not.toEqual([]);
      index.add(items[items.push(item()) - 1]);
      const id = random.below(items.length);
      if (index.remove(id)) items[id] = undefined;
      if (random.chance(0.3)) index = RecordIndex.fromBytes(index.toBytes());
    }
  });
});

test('a pool ranks as the index does', async () => {
  const index = FuzzyIndex.build(CASES.flatMap(([, first, , ...others]) => [first, ...others]));
  const pool = createPool(index, { threads: 2 });
  const queries = CASES.map(([query]) => query);
  try {
    for (const removed of [0, 5]) {
      index.remove(removed);
      const expected = queries.map((query) => index.search(query, RANKED));
      expect(await pool.searchMany(queries, RANKED)).toEqual(expected);
      expect(await pool.search(queries[0], RANKED)).toEqual(expected[0]);
    }
  } finally {
    await pool.close();
  }
});
