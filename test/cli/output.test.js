import { lstatSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { FormulaGuard } from '../../dist/src/io/formats/formulas.js';
import { Reading } from '../../dist/src/io/formats/types.js';
import { EXECUTABLE, expectOneLineError, workspace } from '../support/cli.js';
import { range } from '../support/random.js';

const { path, write, run, exec, jsonl } = workspace();
const example = (name) => resolve('test/fixtures/cases', name);
const unique = (file, ...flags) => run(['dedupe', file, '--unique', ...flags]);
const shell = (script) => exec('bash', ['-c', script.replaceAll('gramsieve', `"${process.execPath}" "${EXECUTABLE}"`)]);
const people = write('people.csv', 'name,zip\nAnna Smith,007\nAnna Smyth,1e3\nZoë,\n');

async function typedRows(file) {
  const { columns, batches } = await readContents(await openBytes(file), new Reading(file, {}, { types: true }));
  const rows = [];
  for await (const batch of batches) rows.push(...batch.map(({ cells, types }) => ({ cells, types })));
  return { columns, rows };
}

describe('--unique is the input less some rows', () => {
  test.each(['phones.csv', 'bom.csv', 'blank-header.csv', 'arrays.json', 'types.json'])(
    '%s comes back as it was',
    (name) => {
      expect(unique(example(name)).stdout).toBe(readFileSync(example(name), 'utf8'));
    },
  );

  test.each([
    ['a.csv', '\ufeffStaff\r\n\r\n"name" ;n\r\n"Ann";1\r\n', 'ANN;2\r\n', '\r\n"B\no";"3"'],
    ['a.txt', 'Ann\r\n\r\n', 'ann\r\n', '  Bo  '],
    ['a.jsonl', '\ufeff{"name": "Ann", "n": 1.50}\r\n', '{"name":"ann"}\r\n', '{"name":"\\u0042o"}'],
    [
      'a.json',
      '\ufeff{"data": [\n {"name": "Ann", "n": 1e3}',
      ',\n {"name": "ann"}',
      ',\n {"name": "Bo"}\n], "next": null}\n',
    ],
    ['columns.json', '{"name":{"0":"Ann"', ',"1":"ann"', ',"2":"Bo"}}'],
  ])('%s', (name, start, dropped, end) => {
    expect(unique(write(name, start + dropped + end)).stdout).toBe(start + end);
  });

  test('a header without rows stays, and later tables follow the form of the first', () => {
    expect(unique(write('none.csv', 'name,n\r\n')).stdout).toBe('name,n\r\n');
    const files = [write('one.csv', 'name;n\r\nAnn;1\r\nCy;3'), write('two.tsv', 'n\tname\n2\tann\n4\tB;o\n')];
    expect(unique(...files).stdout).toBe('name;n\r\nAnn;1\r\nCy;3\r\n"B;o";4\r\n');
  });

  test('a weak guess drops no row, and any other is told with the rows that went', () => {
    expectOneLineError(unique(example('title-column.csv')), /--column.*--auto/);
    expect(unique(people).stderr).toContain('1 row was dropped. This run had to guess the column "name".');
    expect(unique(people, '-c', 'name').stderr).not.toContain('guess');
  });
});

describe('the formula guard', () => {
  test.each(['+44 20 0000', '+1 (202) 555-0143 x12', '-$5.00', '-1 234,50 €', '-5 EUR', '-'])(
    'leaves %s in CSV, but not from elsewhere',
    (cell) => {
      expect([true, false].map((verbatim) => new FormulaGuard().prefixOf(cell, verbatim))).toEqual(['', "'"]);
    },
  );

  test.each([
    '=1',
    '+A1',
    '-$A$1',
    '+1:1',
    '-1-x12',
    '@SUM(1)',
    "-2+3+cmd|' /C calc'!A0",
    '+1 555\n=A1',
    '\t=A1',
    '-SUM(1)',
  ])('stops %j', (cell) => {
    expect(new FormulaGuard().prefixOf(cell, true)).toBe("'");
  });

  test('changes only those cells, the header included, and counts them', () => {
    const file = write('runs.csv', 'name,=B1\r\n"Ann","=A1"\r\nBo,+44 20\r\n');
    expect(unique(file)).toMatchObject({
      stdout: 'name,\'=B1\r\n"Ann","\'=A1"\r\nBo,+44 20\r\n',
      stderr: expect.stringContaining('2 cells that a spreadsheet could run'),
    });
    expect(run(['search', file, 'Bo']).stdout).toContain('\t+44 20\n');
  });
});

describe('-o writes what its name says', () => {
  test.each(['xlsx', 'parquet'])('%s, with texts as texts and our numbers as numbers', async (format) => {
    expect(run(['dedupe', people, '-o', `groups.${format}`]).status).toBe(0);
    const { columns, rows } = await typedRows(path(`groups.${format}`));
    expect(columns).toEqual(['group', 'line', 'name', 'zip']);
    expect(rows.slice(0, 2)).toEqual([
      { cells: ['1', '2', 'Anna Smith', '007'], types: 'nnss' },
      { cells: ['1', '3', 'Anna Smyth', '1e3'], types: 'nnss' },
    ]);
  });

  test('a workbook keeps its cell types', async () => {
    const before = await typedRows(example('times.xlsx'));
    unique(example('times.xlsx'), '-c', '1', '-k', '0', '-o', 'times.xlsx');
    expect(await typedRows(path('times.xlsx'))).toEqual(before);
  });

  test.each([
    ['o.ndjson', /^{"group":1,/],
    ['o.CSV.gz', /^group,line,/],
    ['o.gz', /^group\tline\t/],
    ['o.psv', /^group\|line\|/],
    ['o.out', /^group\tline\t/],
  ])('%s', (name, start) => {
    run(['dedupe', people, '-o', name]);
    expect(String((name.endsWith('.gz') ? gunzipSync : Buffer.from)(readFileSync(path(name))))).toMatch(start);
  });

  test.each([
    [['dedupe', 'missing.csv', '-o', 'no/x.xls'], /cannot be written as \.xls\. Name it .*\.xlsx/],
    [['search', 'missing.csv', 'a', '-o', 'no/x.html'], /cannot be written as \.html/],
    [['dedupe', 'missing.csv', '-o', 'no/x.xlsx', '--format', 'csv'], /named as xlsx/],
    [['dedupe', 'missing.csv', '-o', 'no/x.parquet.gz'], /compressed already/],
    [['dedupe', 'missing.csv', '-o', 'no/x.json', '--bom'], /--bom is for CSV/],
    [['index', 'missing.csv', '-o', 'no/x.csv'], /Name it \.gsi/],
  ])('%j is refused before the input is read', (args, message) => {
    expectOneLineError(run(args), message);
  });

  test('a cell that is too long for Excel leaves no file', () => {
    write('long/a.txt', 'x'.repeat(40_000));
    expectOneLineError(run(['dedupe', 'long/a.txt', '-o', 'long/a.xlsx']), /32,767/);
    expect(readdirSync(path('long'))).toEqual(['a.txt']);
  });

  test('--bom marks CSV once, and is offered for text from Windows', () => {
    const legacy = write('legacy.csv', Buffer.from('name\nZo\xeb\n', 'latin1'));
    expect(unique(legacy)).toMatchObject({ stdout: 'name\nZoë\n', stderr: expect.stringContaining('--bom') });
    expect(unique(legacy, '--bom')).toMatchObject({
      stdout: '\ufeffname\nZoë\n',
      stderr: expect.not.stringContaining('--bom'),
    });
    expect(unique(example('bom.csv'), '--bom').stdout).toBe('\ufeffname\r\nZoë\r\n');
    expect(unique(people).stderr).not.toContain('--bom');
  });

  test('/dev/stdout adds to the file that the shell appends to, and a dangling link is followed', () => {
    write('log.txt', 'before\n');
    shell('gramsieve dedupe people.csv --unique -o /dev/stdout >> log.txt');
    expect(readFileSync(path('log.txt'), 'utf8')).toBe('before\nname,zip\nAnna Smith,007\nZoë,\n');
    symlinkSync('target.csv', path('link.csv'));
    unique(people, '-o', 'link.csv');
    expect([
      lstatSync(path('link.csv')).isSymbolicLink(),
      readFileSync(path('target.csv'), 'utf8').slice(0, 4),
    ]).toEqual([true, 'name']);
  });

  test('writing every row to a file exits 0, duplicates or not', () => {
    const status = (...flags) => run(['dedupe', people, '-k', '0', '-o', 'all.csv', ...flags]).status;
    expect([status(), status('--only-duplicates')]).toEqual([0, 1]);
  });
});

test('--typed gives values as they were typed, and without it they stay strings', () => {
  const joined = (...flags) => jsonl(['join', example('types.json'), people, '-k', '9', '--keep', 'best', ...flags])[0];
  expect(joined().leftRecord).toEqual({ name: 'Aa', n: '1', ok: 'true', x: '', o: '{"c":2}' });
  expect(joined('--typed')).toMatchObject({
    leftRecord: { n: 1, ok: true, x: null, o: { c: 2 } },
    rightRecord: { zip: '' },
  });
  const file = write('ids.jsonl', '{"name":"Bo","id":12345678901234567890}\n{"name":"Al","n":1e3}\n');
  expect(run(['search', file, 'Bo', '--typed', '--format', 'jsonl']).stdout).toContain(
    '"record":{"name":"Bo","id":12345678901234567890}',
  );
});

test('records that each have a key of their own fit in a small heap', () => {
  const text = range(0, 30_000)
    .map((i) => `{"name":"n${i}","k${i}":1}\n`)
    .join('');
  const flags = { nodeFlags: ['--max-old-space-size=200'] };
  expect(run(['dedupe', write('keys.jsonl', text), '-k', '0', '--unique'], flags).stdout).toBe(text);
  const [match] = jsonl(['search', 'keys.jsonl', 'n29999', '-k', '0', '--typed'], flags);
  expect(match.record).toEqual({ name: 'n29999', k29999: 1 });
});

test('a switch takes no query for its value, and understands yes and no', () => {
  const words = write('words.txt', 'true\nBo\n');
  expect(jsonl(['search', words, '-n', '1', '--nearest', 'true', 'Bo']).map(({ text }) => text)).toEqual([
    'true',
    'Bo',
  ]);
  expect(['yes', 'no'].map((answer) => jsonl(['search', words, 'Bo', `--nearest=${answer}`]).length)).toEqual([2, 1]);
  expectOneLineError(run(['search', words, 'Bo', '--nearest=maybe']), /--nearest cannot be "maybe"/);
});

test('info reads a pipe and a gzipped index', () => {
  run(['index', people, '-o', 'people.gsi']);
  const expected = run(['info', 'people.gsi']).stdout;
  expect(expected).toContain(`bytes\t${readFileSync(path('people.gsi')).length}\n`);
  expect(shell('gramsieve info <(cat people.gsi) --verify').stdout).toBe(expected);
  expect(run(['info', write('people.gsi.gz', gzipSync(readFileSync(path('people.gsi'))))]).stdout).toBe(expected);
});

test('a table with accents is shown where Node cannot require an ES module', () =>
  expect(
    run(['search', write('l.txt', 'Łódź\n'), 'lodz', '--format', 'table'], {
      nodeFlags: ['--no-experimental-require-module'],
    }).stdout,
  ).toContain('Łódź'));
