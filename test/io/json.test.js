import { Readable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { readJson } from '../../dist/src/io/formats/json.js';
import { jsonFormat } from '../../dist/src/io/formats/json-sniff.js';
import { Reading } from '../../dist/src/io/formats/types.js';
import { expectRejection } from '../support/expect.js';
import { collected } from '../support/joins.js';
import { forRandomAsync, range } from '../support/random.js';

async function drained(opening, reading) {
  const contents = await opening;
  const rows = (await collected(contents.batches)).flat();
  return {
    ...contents,
    rows,
    guesses: reading.guesses.join(),
    get cells() {
      return rows.map(({ cells }) => cells);
    },
  };
}

async function read(text, options = {}, needs = {}) {
  const reading = new Reading('input', options, needs);
  return drained(readContents(await openBytes(Readable.from([Buffer.from(text)])), reading), reading);
}

function readPieces(pieces, format = 'json', options = {}, needs = {}) {
  const reading = new Reading('input', options, needs);
  return drained(readJson(Readable.from(pieces), format, reading), reading);
}

const columns = ['name', 'n'];
const CELLS = [
  ['Ann', '1'],
  ['Bob', '2'],
  ['Cy', '3'],
];
const recordsOf = (rows) => rows.map(([name, n]) => ({ name, n: Number(n) }));
const RECORDS = recordsOf(CELLS);
const byNumber = (records, pick) => Object.fromEntries(records.map((record) => [record.n, pick(record)]));
const SPREAD = {
  columns: (rows) => ({ name: byNumber(rows, ({ name }) => name), n: byNumber(rows, ({ n }) => n) }),
  index: (rows) => byNumber(rows, (record) => record),
  split: (rows) => ({ columns, index: rows.map(({ n }) => n), data: rows.map(Object.values) }),
  lists: (rows) => ({ name: rows.map(({ name }) => name), n: rows.map(({ n }) => n) }),
  'wrapped columns': (rows) => ({ ok: true, data: SPREAD.columns(rows) }),
};
const features = RECORDS.map((properties) => ({ type: 'Feature', geometry: { coordinates: [[1, 2]] }, properties }));

describe('shapes', () => {
  test.each([
    ['a wrapper', { count: 3, tags: ['a'], errors: [], data: RECORDS }, /"data"/],
    ['nested wrappers', { result: { page: { n: 1 }, items: RECORDS } }, /"result.items"/],
    ['wrapped arrays', { values: [columns, ...CELLS] }, /"values"/],
    ['wrapped records by number', { users: SPREAD.index(RECORDS) }, /"users"/],
    ["pandas' table", { schema: { fields: [{ name: 'name' }] }, data: RECORDS }, /"data"/],
    ['GeoJSON', { links: [{ a: 1 }], features, type: 'FeatureCollection' }, /properties/],
    ...Object.entries(SPREAD).map(([name, make]) => [name, make(RECORDS), /as the rows/]),
  ])('finds the rows of %s', async (_, document, guess) => {
    for (const format of [undefined, 'json'])
      for (const indent of [0, 2]) {
        const found = await read(JSON.stringify(document, null, indent), { format });
        expect([found.columns, found.cells]).toEqual([columns, CELLS]);
        expect(found.guesses).toMatch(guess);
      }
  });

  test.each([
    ['{"name":"Ann","tags":["a","b"]}', {}],
    ['{"name":"Ann","items":["a","b"]}', {}],
    ['{\n"name":"Ann",\n"tags":["a","b"]\n}', {}],
    ['{"name":"Ann","pets":[{"kind":"cat"}]}\n', { format: 'jsonl' }],
    ['{"name":"Ann","pets":[{"kind":"cat"}]}', { columns: ['name'] }],
    ['{"name":"Ann","pets":[{"kind":"cat"}]}', { jsonPath: '$' }],
    ['{"name":"Ann","at":{"home":{"city":"A"},"work":{"city":"B"}}}', {}],
  ])('%j is one row under %j', async (text, options) => {
    const { cells, guesses } = await read(text, options);
    expect([cells.map(([name]) => name), guesses]).toEqual([['Ann'], '']);
  });

  test('tells JSON below the lines that are passed over', () => {
    expect(jsonFormat({ text: '# made up\r\n["a"]\n["b"]', complete: true }, undefined, 1)).toBe('jsonl');
  });

  test('a long first line does not hide JSON Lines', async () => {
    const line = JSON.stringify({ data: range(0, 9000).map((n) => ({ n })) });
    const found = await readPieces([line, '\n', line]);
    expect([found.format, found.rows.length]).toEqual(['jsonl', 2]);
  });

  test('row labels that are not numbers become a column', async () => {
    for (const text of [
      '{"name":{"a":"Ann"},"n":{"a":1}}',
      '{"columns":["name","n"],"index":["a"],"data":[["Ann",1]]}',
    ])
      expect((await read(text)).cells).toEqual([['a', 'Ann', '1']]);
    expect((await read('{"a":{"name":"Ann"},"b":{"name":"Bob"}}')).columns).toEqual(['index', 'name']);
  });

  const TWO = JSON.stringify({ result: { items: RECORDS }, 'a.b': [{ x: 1 }] });
  test.each(['result.items', '$.result.items[*]', '.result["items"]'])('follows the path %s', async (jsonPath) => {
    const { cells, guesses } = await read(TWO, { jsonPath });
    expect([cells, guesses]).toEqual([CELLS, '']);
  });

  test.each([
    [TWO, {}, 'AMBIGUOUS_INPUT', /result\.items, \["a\.b"\].*--json-path/],
    [TWO, { jsonPath: 'items' }, 'INVALID_ARGUMENT', /"items".*result\.items, \["a\.b"\]/],
    ['{"a":[1]}\n{"a":[2]}', { jsonPath: 'a' }, 'MALFORMED_INPUT', /one document/],
    ['{"data":[{"a":1}]', {}, 'MALFORMED_INPUT', /cut short/],
    ['{"data":[\n{"a":NaN}]}', {}, 'MALFORMED_INPUT', /"NaN".*line 2/],
    ['{"a":{"0":1,"1":2},"b":{"0":1}}', {}, 'MALFORMED_INPUT', /row 2/],
    ['["a"] x', {}, 'MALFORMED_INPUT', /"x"/],
  ])('refuses %j under %j', (text, options, code, message) => expectRejection(read(text, options), code, message));
});

test('accepts just what JSON.parse does', () =>
  forRandomAsync(400, async (random) => {
    const text = [...'[{"a":[-1.5e3,true,null,0],"b\\n":{"c":"\\u00e9"}}, {}]'];
    text.splice(1 + random.below(text.length - 1), random.below(2), random.pick(['', ...',:"\\{}[]0e.- \t']));
    const parses = await (async () => JSON.parse(text.join('')))().then(Boolean, () => false);
    const fault = await readPieces(text).then(
      () => '',
      ({ message }) => message,
    );
    if (!/same kind/.test(fault)) expect(fault, text.join('')).toMatch(parses ? /^$/ : /not valid|cut short/);
  }));

test('a cell and its type give back the value as it was typed', async () => {
  const text = '[{"__proto__":"1","7":12345678901234567890,"e":1e3,"t":true,"z":null,"j":{"b": 1.0,"2":[]}},{"e":-0}]';
  const found = await read(text, {}, { types: true });
  expect(found.columns).toEqual(['__proto__', '7', 'e', 't', 'z', 'j']);
  expect(found.cells[0]).toEqual(['1', '12345678901234567890', '1e3', 'true', '', '{"b":1.0,"2":[]}']);
  expect(found.rows.map(({ types }) => types)).toEqual(['snnbzj', '--n---']);
  expect((await read('["a",2]', {}, { types: true })).rows.map(({ types }) => types)).toEqual(['s', 'n']);
});

test('records with keys of their own are sparse', async () => {
  const text = range(0, 30_000).map((i) => `{"${i}":${i},"name":"a"}\n`);
  const { rows } = await read(text.join(''), {}, { types: true });
  const last = rows.at(-1);
  expect(rows.filter(({ sparse }) => sparse === undefined).length).toBeLessThan(100);
  expect(last.sparse).toEqual({ columns: [1, 30_000], cells: ['a', '29999'], types: 'sn' });
  expect([last.cells.length, last.cells[0], last.cells[30_000], last.types.slice(0, 3)]).toEqual([
    30_001,
    '',
    '29999',
    '-s-',
  ]);
  expect(Object.keys(last)).toEqual(['cells', 'line']);
});

describe('raw text', () => {
  const VALUES = ['"Zo\\u00eb"', '"a,]\\"}"', '1e3', '1.0', 'true', '[1, {"a": null}]'];
  const WRAPPERS = ['@', '{"n": 1.0, "data" : @ , "z":{}}', '{"a":{"items":@}}'];

  function randomInput(random) {
    const kind = random.pick(['text', 'object', 'array', 'feature']);
    const lines = kind !== 'feature' && random.chance(0.4);
    const space = () => random.pick(lines ? ['', ' '] : ['', ' ', '\r\n\t', '\n']);
    const value = () => random.pick(VALUES);
    const object = () => `{"name":${space()}${value()},"2":${value()}}`;
    const [make, blank] = {
      text: [() => random.pick(VALUES.slice(0, -1)), '" "'],
      object: [object, '{}'],
      array: [() => `[${value()},${space()}${value()}]`, '[]'],
      feature: [() => `{"type":"Feature","properties":${object()}}`, '{"type":"Feature","properties":null}'],
    }[kind];
    const items = range(0, random.below(8)).map(() => (random.chance(0.3) ? random.pick(['null', blank]) : make()));
    items.unshift(kind === 'array' ? '["name","n"]' : make());
    const skipLines = random.below(2);
    const array = `[${items.map((item) => space() + item + space()).join(',')}]`;
    const body = lines
      ? items.map((item) => space() + item + random.pick(['\n', '\r\n', '\r', '\n \n'])).join('')
      : (kind === 'feature' ? '{"type":"FeatureCollection","features":@}' : random.pick(WRAPPERS)).replace('@', array);
    const text = '# made up\r\n'.repeat(skipLines) + space() + body + space();
    return { text, format: lines ? 'jsonl' : 'json', options: { skipLines, header: true } };
  }

  test('adds up to the input, and less some rows it reads as the others', () =>
    forRandomAsync(300, async (random) => {
      const { text, format, options } = randomInput(random);
      const pieces = text.match(new RegExp(`.{1,${1 + random.below(30)}}`, 'gs'));
      const { rows, after: rest } = await readPieces(pieces, format, options, { raw: true });
      expect(rows.map(({ before, raw }) => before + raw).join('') + rest()).toBe(text);

      const kept = rows.filter(() => random.chance(0.5));
      const joined = rows.map((row) => row.before + (kept.includes(row) ? row.raw : '')).join('') + rest();
      const less = joined.replace(/\[\s*,/, '[');
      if (format === 'json') JSON.parse(less.replace(/^#.*/, ''));
      if (kept.length === 0) return;
      expect((await readPieces([less], format, options)).cells).toEqual(kept.map(({ cells }) => cells));
    }));

  test.each(Object.entries(SPREAD))('an excerpt of %s keeps its layout', async (_, make) => {
    for (const indent of [0, 2]) {
      const { excerpt } = await read(JSON.stringify(make(RECORDS), null, indent), {}, { raw: true });
      for (const lines of [[1, 2, 3], [1, 3], [2, 3], [3], [1]]) {
        const kept = RECORDS.filter(({ n }) => lines.includes(n));
        expect([...excerpt((line) => lines.includes(line))].join('')).toBe(JSON.stringify(make(kept), null, indent));
      }
    }
  });
});

describe('limits', () => {
  function* repeated(start, unit, count, end = '') {
    yield start;
    for (let i = 0; i < count; i++) yield unit;
    yield end;
  }
  const LONG = 'a'.repeat(2 ** 16);

  test.each([
    ['json', '['],
    ['json', '{"a":'],
    ['jsonl', '['],
  ])('%s nested two million deep in %s is refused', (format, unit) =>
    expectRejection(readPieces(repeated('', unit.repeat(10_000), 200), format), 'LIMIT_EXCEEDED', /nesting.*1,000/),
  );

  test('a layout that has to be held is refused past its limit', () =>
    expectRejection(readPieces(repeated('{"a":{', `"0":"${LONG}",`, Infinity)), 'LIMIT_EXCEEDED', /67,108,864/));

  test('a long wrapped array streams, and a second one after it is still noticed', async () => {
    const reading = new Reading('input', {});
    const endless = Readable.from(repeated('{"data":[', `{"a":"${LONG}"},`, Infinity));
    for await (const rows of (await readJson(endless, 'json', reading)).batches) if (rows[0]?.line > 1100) break;
    const two = repeated('{"data":[', `{"a":"${LONG}"},`, 300, '{}],"more":[{"a":1}]}');
    await expectRejection(readPieces(two), 'AMBIGUOUS_INPUT', /data, more/);
  });
});
