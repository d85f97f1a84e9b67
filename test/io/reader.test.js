import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { OVERSIZED } from '../../dist/bench/support/damage.js';
import { workbook } from '../../dist/bench/support/workbooks.js';
import { openSource } from '../../dist/src/index.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { expectRejection } from '../support/expect.js';
import { collected } from '../support/joins.js';
import { forRandomAsync, randomText, range } from '../support/random.js';

const { path, write, run } = workspace();

async function readInput(input, options) {
  const notes = [];
  const source = await openSource(input, { ...options, onNote: (note) => notes.push(note) });
  const rows = await collected(source);
  return {
    columns: source.columns,
    cells: rows.map(({ cells }) => cells),
    lines: rows.map(({ line }) => line),
    notes: notes.join('\n'),
  };
}

const read = (name, contents, options) => readInput(path(write(name, contents)), options);
const COLUMNS = ['id', 'name', 'city'];
const CELLS = [
  ['007', 'Zoë O’Brien', 'Köln'],
  ['1e3', 'Šimon €', 'Œuf'],
];
const CSV = 'id,name,city\n007,Zoë O’Brien,Köln\n1e3,Šimon €,Œuf\n';
const RECORDS = CELLS.map((cells) => Object.fromEntries(COLUMNS.map((name, i) => [name, cells[i]])));

describe('a table gives the same rows when it is saved', () => {
  const encoded = (encoding, addBOM) => iconv.encode(CSV, encoding, { addBOM });
  test.each([
    ['plainly', CSV],
    ['with a byte-order mark', encoded('utf8', true)],
    ...['utf16le', 'utf16be'].flatMap((encoding) =>
      [true, false].map((mark) => [`as ${encoding}, mark ${mark}`, encoded(encoding, mark)]),
    ),
    ['as Windows-1252', encoded('win1252')],
    ['gzipped', gzipSync(CSV)],
    ['with CRLF', CSV.replaceAll('\n', '\r\n')],
    ['with CR', CSV.replaceAll('\n', '\r')],
    ['with mixed line ends and no last one', CSV.trim().replace('\n', '\r\n').replace('ln\n', 'ln\r')],
    ...[';', '\t', '|', ', ', '; '].map((separator) => [
      `with ${JSON.stringify(separator)}`,
      CSV.replaceAll(',', separator),
    ]),
    ["with Excel's sep= line", `sep=:\r\n${CSV.replaceAll(',', ':')}`],
    ['with every field quoted', CSV.replace(/[^,\n]+/g, '"$&"')],
    ['with empty rows', `\n${CSV.replaceAll('\n', '\n\n,,\n')}`],
    ['under a title', `Customers, spring\n\n${CSV}`],
    ['under a padded title', `Customers,,\nExported today,,\n${CSV}`],
    ['with spaces around the names', CSV.replace('id,name,city', ' id , name ,city ')],
    ['with a separator ending each row', CSV.replaceAll('\n', ',\n')],
    [
      'as a workbook',
      workbook({ Empty: [], Notes: [['Read me first']], People: [['Customers'], [], COLUMNS, ...CELLS] }),
    ],
  ])('%s', async (_, contents) => {
    for (const name of ['t.csv', 'unnamed'])
      expect(await read(name, contents), name).toMatchObject({ columns: COLUMNS, cells: CELLS });
  });

  test.each([
    ['t.json', JSON.stringify(RECORDS, null, 2).replace('"1e3"', '1e3')],
    ['t.json', JSON.stringify([COLUMNS, ...CELLS])],
    ['t.jsonl', `${RECORDS.map((record) => JSON.stringify(record)).join('\r\n\r\n')}\r\n`],
  ])('as JSON in %s', async (name, contents) => {
    for (const as of [name, 'unnamed'])
      expect(await read(as, contents)).toMatchObject({ columns: COLUMNS, cells: CELLS });
  });
});

test('where the bytes are cut into pieces makes no difference', () =>
  forRandomAsync(30, async (random) => {
    const lines = range(0, 9000).map(() => `x${randomText(random, [...'aé€😀'], random.below(12))}`);
    const text = lines.map((line) => line + random.pick(['\n', '\r\n', '\r'])).join('');
    const bytes = iconv.encode(text, random.pick(['utf8', 'utf16be']));
    const cuts = [
      0,
      ...range(0, 300)
        .map(() => random.below(bytes.length))
        .sort((a, b) => a - b),
    ];
    const found = await readInput(Readable.from(cuts.map((cut, i) => bytes.subarray(cut, cuts[i + 1]))));
    expect([found.cells.join('\n'), found.lines.at(-1)]).toEqual([lines.join('\n'), lines.length]);
  }));

test('a legacy encoding gets a note, however late it shows, and others can be named', async () => {
  const late = await read('late.txt', iconv.encode(`${'plain\n'.repeat(80_000)}café`, 'win1252'));
  expect([late.cells.at(-1), late.notes]).toEqual([['café'], expect.stringMatching(/Windows-1252.*--encoding/)]);
  expect((await read('ru.txt', iconv.encode('Москва\n', 'win1251'), { encoding: 'windows-1251' })).cells).toEqual([
    ['Москва'],
  ]);
  expect((await read('zh.txt', iconv.encode('北京\n一丁目\n', 'utf16le'))).cells).toEqual([['北京'], ['一丁目']]);
});

test('rows are traced to the lines that they start on', async () => {
  expect(
    await read('a.csv', 'name,note\r\n\r\nAnn,"two\r\nlines, ""quoted"""\r\nDwayne "The Rock",x\r\n'),
  ).toMatchObject({
    cells: [
      ['Ann', 'two\r\nlines, "quoted"'],
      ['Dwayne "The Rock"', 'x'],
    ],
    lines: [3, 5],
  });
  expect((await read('a.txt', 'Ann\n\n  \nBob')).lines).toEqual([1, 4]);
  expect(await read('a.xlsx', workbook({ S: [[], [null, 'name', 'n'], [], [null, 'Ann', 0.1 + 0.2]] }))).toMatchObject({
    cells: [['Ann', '0.3']],
    lines: [4],
  });
});

test.each([
  ['names.txt', 'Streep, Meryl\nBrando, Marlon\nDavis, Sammy\n'],
  ['names.csv', 'Streep, Meryl\nBrando, Marlon\n'],
  ['names.txt', 'Cher\nStreep, Meryl\nBrando, Marlon\nDavis, Sammy, Jr.\n'],
  ['names.txt', '[unknown]\n"Weird Al" Yankovic\n007\n'],
  ['names.txt', 'Key, Francis\nLine, Anne\n'],
  ['names.csv', 'Key, Francis\nLine, Anne\n'],
  ['names.txt', 'name\nAnn\n'],
])('%s with %j is a list', async (name, contents) => {
  expect(await read(name, contents)).toMatchObject({
    columns: [],
    cells: contents
      .trim()
      .split('\n')
      .map((line) => [line]),
  });
});

test('a table of one column keeps its commas', async () => {
  expect(await read('one.csv', 'name\nStreep, Meryl\n"Brando, Marlon"\nDavis, Sammy\n')).toMatchObject({
    columns: ['name'],
    cells: [['Streep, Meryl'], ['Brando, Marlon'], ['Davis, Sammy']],
  });
});

test('a column that is asked for shows which of two heading rows is the header', async () => {
  expect(await read('two.csv', 'Person,,Place\nid,who,where\n1,Ann,Oslo\n', { columns: ['who'] })).toMatchObject({
    lines: [3],
  });
});

test('a header with only its first column named is not a title', async () => {
  expect(await read('half.csv', 'name,\nAnn,Oslo\nBob,Rome\n')).toMatchObject({
    columns: ['name', '2'],
    lines: [2, 3],
  });
});

test("IMDb's files have bare quotes and \\N", async () => {
  const text = 'nconst\tprimaryName\tdeathYear\nnm1\t"Weird Al\t\\N\nnm2\t"Giliap"\t1999\nnm3\tBob"\t\\N\n';
  expect((await read('name.basics.tsv.gz', gzipSync(text))).cells).toEqual([
    ['nm1', '"Weird Al', ''],
    ['nm2', '"Giliap"', '1999'],
    ['nm3', 'Bob"', ''],
  ]);
});

test('without a header, columns are numbered; JSON keys may come late', async () => {
  expect(await read('n.csv', '1,Ann\n2,Bob\n', { header: false })).toMatchObject({
    columns: ['1', '2'],
    cells: [
      ['1', 'Ann'],
      ['2', 'Bob'],
    ],
  });
  expect(await read('k.jsonl', '{"a":12345678901234567890}\n{"b":{"c":[1.0]},"a":null}')).toMatchObject({
    columns: ['a', 'b'],
    cells: [['12345678901234567890'], ['', '{"c":[1.0]}']],
  });
  expect(
    (await read('s.xlsx', workbook({ A: [['name'], ['a']], B: [['name'], ['b']] }), { sheet: 'b' })).cells,
  ).toEqual([['b']]);
});

test.each([
  ['a.csv', '1,Ann\n2,Bob\n', 'AMBIGUOUS_INPUT', /line 1 looks like data.*--no-header/],
  ['a.txt', 'Smith,John\nDoe,Jane\n', 'AMBIGUOUS_INPUT', /commas.*--input-format list/],
  ['a.xlsx', workbook({ A: [['a']], B: [['b']] }), 'AMBIGUOUS_INPUT', /--sheet.*A, B/],
  ['a.csv', 'id,name\n1,Ann\n2,Smith, Bob\n3,Cy\n', 'MALFORMED_INPUT', /line 3 has 3 fields/],
  ['a.csv', 'id,name\n1,Ann\n2,"Bob\n3,Cy\n', 'MALFORMED_INPUT', /line 3 is not closed.*--no-quotes/],
  ['a.csv', 'id,name\n1,"Ann\n2,Bob\n3,"Cy"\n', 'MALFORMED_INPUT', /line 2 is not closed/],
  [
    'a.txt',
    Buffer.concat([Buffer.from('Zoë\nRenée\n'), Buffer.from('José\n', 'latin1')]),
    'MALFORMED_INPUT',
    /line 3 is not UTF-8.*--encoding/,
  ],
  [
    'a.txt',
    Buffer.concat([Buffer.from('José\n', 'latin1'), Buffer.from(`${'Ann Lee\n'.repeat(20_000)}Zoë\nRenée\n`)]),
    'MALFORMED_INPUT',
    /line 1 is not UTF-8, though other lines are/,
  ],
  ['a.txt', Buffer.from([1, 2, 0, 0, 0, 0, 200, 0]), 'MALFORMED_INPUT', /not text/],
  ['a.xls', Buffer.from('d0cf11e0a1b11ae1', 'hex'), 'MALFORMED_INPUT', /old Excel/],
  ['a.gz', gzipSync('Ann\n'.repeat(999)).subarray(0, -9), 'MALFORMED_INPUT', /cut short/],
  ['a.xlsx', workbook({ A: [['a']] }).subarray(0, 300), 'MALFORMED_INPUT', /damaged/],
  ['a.json', '["a", "b"', 'MALFORMED_INPUT', /cut short/],
  ['a.json', '["a", {"b": 1}]', 'MALFORMED_INPUT', /item 2/],
  ['a.jsonl', '{"a":1}\n{"a":}\n', 'MALFORMED_INPUT', /line 2/],
])('%s is refused rather than misread (case %#)', (name, contents, code, message) =>
  expectRejection(read(name, contents), code, message),
);

test.each(OVERSIZED)('%s expands past a limit, and is refused before a small heap is full', (name, make) =>
  expectOneLineError(run(['search', write(name, make()), 'a'], { nodeFlags: ['--max-old-space-size=256'] }), /limit/),
);
