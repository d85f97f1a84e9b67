import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { parse } from 'csv-parse/sync';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { guessKeyColumn } from '../../dist/src/io/formats/columns.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { readDocument } from '../../dist/src/io/formats/text.js';
import { Reading } from '../../dist/src/io/formats/types.js';
import { expectRejection } from '../support/expect.js';
import { forRandomAsync, randomText, range } from '../support/random.js';

const fixture = (name) => readFileSync(new URL(`../fixtures/cases/${name}`, import.meta.url));
const open = async (name, pieces) => ({
  ...(await openBytes(Readable.from([pieces].flat().map((piece) => Buffer.from(piece))))),
  name,
});

async function read(name, pieces, options = {}) {
  const reading = new Reading(name, options, { raw: true });
  const contents = await readContents(await open(name, pieces), reading);
  const rows = [];
  for await (const batch of contents.batches) rows.push(...batch);
  const without = (dropped) =>
    rows.map((row) => row.before + (dropped.includes(row) ? '' : row.raw)).join('') + contents.after();
  return { ...contents, ...reading, rows, without, cells: rows.map(({ cells }) => cells), text: without([]) };
}

function cut(random, bytes) {
  const pieces = [];
  for (let at = 0; at < bytes.length; at += pieces.at(-1).length)
    pieces.push(bytes.subarray(at, at + 1 + random.below(9)));
  return pieces;
}

function randomTable(random, delimiter) {
  const lineEnd = () => random.pick(['\n', '\r\n', '\r']);
  const field = () =>
    random.chance(0.5)
      ? `"${randomText(random, [...'aé😀 \n\r', '""', delimiter], random.below(5))}"`
      : random.pick(['', 'b', 'Zoë', '5" disk', '"Al" Y', ' ']);
  const lines = range(0, random.below(12)).map(() =>
    random.chance(0.2) ? '' : range(0, 3).map(field).join(delimiter),
  );
  return [['id', 'name', 'city'].join(delimiter), ...lines].map((line) => line + lineEnd()).join('');
}

test('cells are those of a plain parser, wherever the bytes are cut', () =>
  forRandomAsync(150, async (random) => {
    const delimiter = random.pick([',', ';', '\t', '||']);
    const text = randomTable(random, delimiter);
    const rules = { delimiter, record_delimiter: ['\r\n', '\n', '\r'], relax_quotes: true, relax_column_count: true };
    const expected = parse(text, rules).filter((cells) => cells.join('').trim() !== '');
    const found = await read('t.csv', cut(random, Buffer.from(text)), { delimiter, quotes: true, header: false });
    const isSpaced = text.split(delimiter).some((piece) => piece.startsWith(' '));
    const settle = (rows) => (isSpaced ? rows.map((cells) => cells.map((cell) => cell.trimStart())) : rows);
    expect(settle(found.cells)).toEqual(settle(expected));
    let above = '';
    for (const { before, raw, line } of found.rows) {
      expect(line).toBe((above + before).split(/\r\n?|\n/).length);
      above += before + raw;
    }
  }));

test('the pieces add up to the input, and without some rows it reads as the others', () =>
  forRandomAsync(150, async (random) => {
    const isList = random.chance(0.3);
    const [top, skipLines] = random.pick([[''], ['sep=,\r\n'], ['Customers\n\n'], ['a "b\r\n"c,\n', 2]]);
    const mark = random.pick(['', '\ufeff']);
    const whole = mark + top + randomTable(random, ',');
    const text = random.chance(0.5) ? whole : whole.replace(/[\r\n]+$/, '');
    const options = isList ? { format: 'list', skipLines } : { delimiter: ',', columns: ['name'], skipLines };
    const bytes = iconv.encode(text, mark ? random.pick(['utf8', 'utf16le', 'utf16be', 'utf32le']) : 'utf8');
    const found = await read('t.csv', cut(random, bytes), options);
    expect(found.text).toBe(text);
    const dropped = found.rows.filter(() => random.chance(0.4));
    const kept = found.rows.filter((row) => !dropped.includes(row));
    const trimmed = (rows) => rows.map(({ cells }) => cells.join('|').replace(/ |\|+$/g, ''));
    expect(trimmed((await read('t.csv', found.without(dropped), options)).rows)).toEqual(trimmed(kept));
  }));

test('a prefix goes inside quotes, and changes nothing else', async () => {
  const guard = (cell) => (cell.startsWith('=') ? "'" : '');
  const { prefixCells } = await read('t.csv', 'id,name\n1,Ann\n');
  expect(prefixCells('\ufeff=a,"=b,\n=c"\r\n\n"=d"e,"=f\n', guard)).toBe('\ufeff\'=a,"\'=b,\n=c"\r\n\n"\'=d"e,"\'=f\n');
});

describe('awkward tables', () => {
  const lines = (count, make) => range(0, count).map(make).join('');
  const PEOPLE = 'name,city,age\nAnn,Oslo,1\nBob,Rome,2\n';

  test.each([
    ['blank-header.csv', ['1', 'name'], 1, ['0', 'Aa']],
    ['long-preamble.csv', ['name', 'city'], 20, ['Aa1', 'X']],
    ['trailing-tabs.csv', ['day', 'payee', 'sum'], 2, ['Mon\t', 'Aa\t', '1.00\t']],
    ['backslash-quotes.csv', ['id', 'name'], 1, ['1', 'Aa "B" Cc']],
    ['late-quote.tsv.gz', ['id', 'name'], 6003, ['1', 'Some place 1']],
  ])('%s', async (name, columns, count, first) => {
    const found = await read(name, fixture(name));
    expect([found.columns, found.cells.length, found.cells[0]]).toEqual([columns, count, first]);
    if (!name.endsWith('.gz')) expect(found.text).toBe(fixture(name).toString());
  });

  test.each([
    ['comments with commas', lines(300, (i) => `# note ${i}${', and'.repeat(i % 5)}\n`)],
    ['prose', lines(40, (i) => `Remark ${i}\n`)],
    ['thirteen lines', lines(13, (i) => `Remark ${i}\n`)],
    ['settings', `Name,Probe\n${lines(30, (i) => `gain${i},${i}\n`)}`],
    ['padded lines', lines(30, (i) => `Remark ${i},,\n`)],
  ])('the header is found below %s', async (_, top) => {
    expect(await read('t.csv', top + PEOPLE)).toMatchObject({
      columns: ['name', 'city', 'age'],
      guesses: [`line ${top.split('\n').length} as the header`],
    });
  });

  test.each([
    ['#,name\n1,Ann\n', ['#', 'name']],
    ['## made today\n#chrom,start\nx,1\ny,2\n', ['#chrom', 'start']],
    ['Country Name,2019,2020\nPeru,5,6\n', ['Country Name', '2019', '2020']],
    ['a,b\t\nx,1\t\ny,2\t\n', ['a', 'b']],
  ])('%j has its header', async (text, columns) => expect((await read('t.csv', text)).columns).toEqual(columns));

  test('skipped lines may hold anything, and still count', async () => {
    const found = await read('t.csv', `"open\n\na;b;c;d\n${PEOPLE}`, { skipLines: 3 });
    expect([found.columns, found.rows[0].line, found.guesses]).toEqual([['name', 'city', 'age'], 5, []]);
    expect(await read('t.txt', 'a\nb', { skipLines: 9 })).toMatchObject({ cells: [], text: 'a\nb' });
  });

  test.each([
    ['t.csv', '1,"a \\"b\\", c\\\\"\n', [['1', 'a "b", c\\']]],
    ['t.csv', '1,"C:\\dir\\"\n', [['1', 'C:\\dir\\']]],
    ['t.tsv', '1\t"a\nb"\n', [['1', 'a\nb']]],
    [
      't.tsv',
      '1\t"a\n2\tb\n',
      [
        ['1', '"a'],
        ['2', 'b'],
      ],
    ],
  ])('far into %s, %j is read as at its start', async (name, tail, expected) => {
    const start = `id,name\n${'0,Some place\n'.repeat(6000)}`.replaceAll(',', name === 't.tsv' ? '\t' : ',');
    expect((await read(name, start + tail)).cells.slice(6000)).toEqual(expected);
  });

  test.each([
    ['no-header.csv', 'AMBIGUOUS_INPUT', /--no-header/],
    ['html-table.xls', 'MALFORMED_INPUT', /is HTML/],
    ['windows-1251.csv', 'MALFORMED_INPUT', /--encoding windows-1251/],
    ['shift-jis.csv', 'MALFORMED_INPUT', /--encoding shift_jis/],
  ])('%s is refused', (name, code, message) => expectRejection(read(name, fixture(name)), code, message));
});

describe('code pages', () => {
  test.each([
    ['koi8-r', 'Иван Лосев\nМария Белова'],
    ['cp866', 'Иван Лосев\nМария Белова'],
    ['gbk', '王伟\n李娜\n张敏\n北京市'],
    ['big5', '陳大文\n林志明\n台北市'],
    ['euc-kr', '김민준\n이서연\n박지훈'],
    ['euc-jp', '山田 太郎\nさくら'],
    ['shift_jis', '山田太郎\n佐藤花子'],
    ['windows-1253', 'Γιώργος Παπαδόπουλος\nΑθήνα'],
    ['windows-1255', 'דוד כהן\nירושלים'],
    ['windows-1256', 'محمد علي\nالقاهرة'],
    ['windows-1250', 'Lech Wałęsa\nKraków\nŁódź'],
    ['windows-1250', 'Antonín Dvořák\nJan Novák\nPetr Černý'],
    ['windows-1250', 'Petőfi Sándor\nGyőr'],
    ['windows-1254', 'Ayşe Yılmaz\nGül Doğan'],
  ])('%s is named, and read when asked for', async (encoding, text) => {
    const bytes = iconv.encode(text, encoding);
    await expectRejection(read('t.txt', bytes), 'MALFORMED_INPUT', new RegExp(`--encoding ${encoding},`));
    expect(await read('t.txt', bytes, { encoding })).toMatchObject({ text, legacyEncoding: true });
  });

  test.each(
    `José|CONCEIÇÃO|Camões Sá|Þórður Guðmundsson|Hämäläinen Pää|Søren Bøe|Größe Füße|« Été » à l’œil|£5 ½ m³ 20°C 5µm
    ¿Qué? ¡Sí!|“Émile”—créée…|Tõnu Jõeäär|Škoda®™|Niccolò|1ª 2º €|———|Straße §3 ©2020|20×30×40`.split(/\||\n +/),
  )('%s is Windows-1252', async (text) => {
    const expected = { text, legacyEncoding: true, guesses: ['Windows-1252 as the encoding'] };
    expect(await read('t.txt', iconv.encode(text, 'win1252'))).toMatchObject(expected);
  });

  test.each([
    ['utf-8', '610aff0a'],
    ['utf-16le', '61000a0000d86200'],
    ['utf-32le', '610000000a000000ffffff7f'],
    ['shift_jis', '610a82'],
    ['ascii', '610ae9'],
  ])('bad bytes under %s are an error with their line', (encoding, hex) =>
    expectRejection(read('t.txt', Buffer.from(hex, 'hex'), { encoding }), 'MALFORMED_INPUT', /line 2/),
  );
});

test.each([
  [fixture('title-column.csv').toString().trim(), false],
  ['title,last name\nClerk,Aa\nClerk,Bb\nJudge,Cc', false],
  ['id,status\n1,open\n2,open\n3,shut', false],
  [
    `id,colour${range(0, 12)
      .map((i) => `\n${i},${i % 2 ? 'red' : 'blue'}`)
      .join('')}`,
    false,
  ],
  ['name,city\nAnn,Oslo\nAnn,Oslo\nBob,Bern', true],
  ['title,year\nHeat,1995\nHeat,1986\nUp,2009', true],
  ['id,firm\n1,Acme\n2,Acme\n3,Acme', true],
  ['title\nMr.\nMr.', true],
])('whether %j has a key: %s', (text, isKey) => {
  const [columns, ...sample] = text.split('\n').map((line) => line.split(','));
  const guess = () =>
    guessKeyColumn('t.csv', columns, sample, '--column', true, { count: sample.length, cells: (id) => sample[id] });
  if (isKey) expect(guess()).toBe(columns[0] === 'id' ? 1 : 0);
  else expect(guess).toThrow(/too few different values/);
});

test.each([
  [
    'page',
    '<!DOCTYPE html>\n<style>p{}</style>\n<p>A &amp; <b>B</b>c<!-- x --><script>1<2</script>\n\n\n<p>D<br>E',
    '\n\nA & Bc\n\n\nD\nE',
  ],
  ['a.htm', '<tr><td>a<td>b<tr><td>c', 'a b\n\nc'],
  ['a.html', iconv.encode('<meta charset="koi8-r"><p>Иван', 'koi8-r'), 'Иван'],
  ['a.txt', '<html> opens a page, and </html> ends it.', '<html> opens a page, and </html> ends it.'],
  ['a.md', '<p align="center">Logo</p>\n\n# Title', '<p align="center">Logo</p>\n\n# Title'],
])('the text of the document %s', async (name, contents, text) => {
  expect(await readDocument(await open(name, contents), new Reading(name, {}))).toBe(text);
});
