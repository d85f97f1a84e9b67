/** Every output is read by another program, and must have the types and values that the same program reads in the input. */
import { openSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { DuckDBInstance } from '@duckdb/node-api';
import { beforeAll, describe, expect, test } from 'vitest';
import { parquetWriter } from '../../dist/src/io/formats/parquet/write.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { contentsOf } from '../support/contents.js';
import { hasReaders, python } from '../support/python.js';

const { folder, path, write, run, jsonl } = workspace();
const SCRIPT = fileURLToPath(new URL('../support/readers.py', import.meta.url));
const duck = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
const query = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();
write('towns.csv', 'name,town\nBo Li,Oslo\nUna Kell,Rome\n');

/** Every input has the names Una, Ivo, Una and Bo. For each output, its command, and by prefix the input's rows that it has. */
const outputsOf = (input, other) => ({
  unique: [['dedupe', input, '--unique'], { '': [0, 1, 3] }],
  merged: [['dedupe', input, '--merge'], { '': [[0, 2], 1, 3] }],
  grouped: [['dedupe', input], { '': [0, 1, 2, 3] }],
  pairs: [['dedupe', input, '--pairs'], { left_: [0], right_: [2] }],
  added: [['join', input, 'towns.csv', '--add', 'town'], { '': [0, 1, 2, 3] }],
  unmatched: [['join', input, 'towns.csv', '--unmatched', '--keep', 'one-to-one'], { left_: [0, 1, 2, 3] }],
  second: [['join', other, input, '--keep', 'best'], { right_: [0, 1, 0, 3] }],
  gaps: [['join', 'people.csv', input, '--keep', 'best', '--unmatched'], { right_: [3, undefined, 1] }],
});
write('people.csv', 'name\nBo Li\nNobody\nIvo Marek\n');

function writeAll(input, other, extension) {
  return Object.entries(outputsOf(input, other)).map(([kind, [args, sides]]) => {
    const file = `${kind}-${input}.${extension}`;
    const { status, stderr } = run([...args, '-c', 'name', '-o', file]);
    expect(status, stderr).toBe(0);
    return { kind, file, sides };
  });
}

/** A merged row has the first cell that is not null. */
const pick = (cells, rows) =>
  rows.map(
    (row) =>
      [row]
        .flat()
        .map((at) => cells[at] ?? null)
        .find((cell) => cell !== null) ?? null,
  );

describe.runIf(hasReaders())('pyarrow, pandas and openpyxl', () => {
  beforeAll(() => void python(SCRIPT, folder));

  test.each([
    ['pandas.parquet', 'plain.parquet'],
    ['indexed.parquet', 'pandas.parquet'],
    ['arrow.parquet', 'pandas.parquet'],
    ['plain.parquet', 'pandas.parquet'],
    ['red.xlsx', 'mac.xlsx'],
    ['mac.xlsx', 'mac.xlsx'],
  ])(
    'read in each output what they read in %s',
    (input, other) => {
      const outputs = writeAll(input, other, input.split('.')[1]);
      const seen = JSON.parse(python(SCRIPT, folder, input, ...outputs.map(({ file }) => file)));
      for (const { kind, file, sides } of outputs) {
        for (const [prefix, rows] of Object.entries(sides)) {
          for (const [name, { look, cells }] of Object.entries(seen[input].columns)) {
            const found = seen[file].columns[prefix + name];
            expect(found.cells, `${file} ${name}`).toEqual(pick(cells, rows));
            // An index is a column like any other, except in the table itself.
            if (name !== 'key') expect(found.look, `${file} ${name}`).toEqual(look);
          }
        }
        if (/unique|merged|added/.test(kind)) expect(seen[file].title, file).toBe(seen[input].title);
      }
      expect(seen[`added-${input}.${input.split('.')[1]}`].columns.town.cells.map((cell) => [cell].flat()[0])).toEqual([
        'Rome',
        null,
        'Rome',
        'Oslo',
      ]);
    },
    60_000,
  );

  test('a partitioned folder keeps its types, and has its column', () => {
    expect(jsonl(['dedupe', 'folder', '-c', 'name', '--typed']).map(({ record }) => record.year)).toEqual([
      2023, 2023, 2024, 2024,
    ]);
    run(['dedupe', 'folder', '-c', 'name', '--unique', '-o', 'folder.parquet']);
    const seen = JSON.parse(python(SCRIPT, folder, 'pandas.parquet', 'folder.parquet'));
    const expected = Object.entries(seen['pandas.parquet'].columns).map(([name, { look, cells }]) => [
      name,
      { look, cells: pick(cells, [0, 1, 3]) },
    ]);
    expect(seen['folder.parquet'].columns).toEqual({
      ...Object.fromEntries(expected),
      year: { look: ['int64', null, null], cells: [2023, 2023, 2024] },
    });
  });

  test('a computed double is a number in a workbook, and a long id is not', () => {
    write('numbers.jsonl', '{"name":"a","x":0.30000000000000004,"y":3.3333333333333335e-05,"id":9007199254740993}\n');
    run(['dedupe', 'numbers.jsonl', '-c', 'name', '-o', 'numbers.xlsx']);
    const { columns } = JSON.parse(python(SCRIPT, folder, 'numbers.xlsx'))['numbers.xlsx'];
    expect(['x', 'y', 'id'].map((name) => columns[name].cells[0][0])).toEqual([
      0.1 + 0.2,
      1e-4 / 3,
      '9007199254740993',
    ]);
  });
});

test.each(['parquet', 'jsonl', 'csv'])(
  'DuckDB reads in each output what it reads in %s',
  async (extension) => {
    const input = `duck.${extension}`;
    await duck.run(`copy (select name, if(i = 0, null, i)::int n, (i + 0.25)::decimal(6, 2) price, i > 1 flag, [i, 7] list, {a: i} info,
    date '2024-03-01' + i since, '00' || i zip from (values (0, 'Una Kell'), (1, 'Ivo Marek'), (2, 'Una Kell'), (3, 'Bo Li')) t(i, name)) to '${path(input)}'`);
    const seen = async (file) => {
      const [columns, rows] = [
        await query(`describe from '${path(file)}'`),
        await query(`select columns(*)::varchar from '${path(file)}'`),
      ];
      return Object.fromEntries(columns.map(([name, type], at) => [name, { type, cells: rows.map((row) => row[at]) }]));
    };
    const given = await seen(input);
    for (const { kind, file, sides } of writeAll(input, input, extension)) {
      // Groups and pairs in JSON have a form of their own.
      if (extension === 'jsonl' && !/unique|merged|added/.test(kind)) continue;
      const found = await seen(file);
      for (const [prefix, rows] of Object.entries(sides)) {
        for (const [name, { type, cells }] of Object.entries(given)) {
          const expected = pick(cells, rows);
          expect(found[prefix + name].cells, `${file} ${name}`).toEqual(expected);
          // The type of a column of text is guessed from its values.
          if (extension === 'parquet' || expected.some(Boolean))
            expect(found[prefix + name].type, `${file} ${name}`).toBe(type);
        }
      }
    }
  },
  60_000,
);

test('a table that came in Windows-1252 goes to a file with a byte-order mark, unless Excel would ignore that', () => {
  const text = 'name;town\r\nZoë Müller;Köln\r\nZoë Müller;Köln\r\n';
  const file = write('ansi.csv', Buffer.from(text, 'latin1'));
  for (const [args] of Object.values(outputsOf(file, file)).slice(0, 7)) {
    run([...args, '-c', 'name', '-o', 'out.csv']);
    expect(readFileSync(path('out.csv'), 'utf8')).toMatch(/^\ufeff[^\ufeff]*Zoë Müller/);
  }
  const unique = ['dedupe', file, '-c', 'name', '--unique'];
  run(unique, { stdio: ['ignore', openSync(path('shell.csv'), 'w'), 'pipe'] });
  run([...unique, '--no-bom', '-o', 'bare.csv']);
  expect([readFileSync(path('shell.csv'))[0], readFileSync(path('bare.csv'))[0], run(unique).stdout[0]]).toEqual([
    0xef,
    110,
    'n',
  ]);
  const named = Buffer.from(`sep=;\r\n${text}`, 'latin1');
  run(['dedupe', write('sep.csv', named), '-c', 'name', '--unique', '-o', 'out.csv']);
  expect(readFileSync(path('out.csv'))).toEqual(named.subarray(0, named.lastIndexOf('Zo')));
});

test('a Parquet file that packs too well for our reader is padded until it opens', async () => {
  const writer = parquetWriter(['text']);
  writer.write(Array(100).fill({ cells: ['x'.repeat(2 ** 20)], types: 's' }));
  const file = path(write('packed.parquet', Buffer.concat(writer.end())));
  expect([(await contentsOf(file)).cells.length, await query(`select sum(length(text)) from '${file}'`)]).toEqual([
    100,
    [[String(100 * 2 ** 20)]],
  ]);
  const wide = parquetWriter(Array.from({ length: 16_385 }, (_, at) => `c${at}`));
  expect(() => wide.end()).toThrow(/would not open again: the number of columns/);
});

test("a folder's files may differ in their columns, and what is no such folder is refused", async () => {
  for (const [name, select] of [
    ['city=New%20York/a', "'Ann' as name"],
    ['city=__HIVE_DEFAULT_PARTITION__/b', "7 as n, 'Bo' as name"],
  ])
    await duck.run(`copy (select ${select}) to '${path(write(`mixed/${name}.parquet`, ''))}'`);
  write('mixed/_SUCCESS', 'done');
  expect(jsonl(['dedupe', 'mixed', '-c', 'name']).map(({ record }) => record)).toEqual(
    expect.arrayContaining([
      { name: 'Ann', city: 'New York', n: '' },
      { name: 'Bo', city: '', n: '7' },
    ]),
  );
  expectOneLineError(run(['dedupe', 'mixed', '-c', 'name', '-o', 'mixed/city=New%20York/a.parquet']), /also an input/);
  write('mixed/notes.txt', 'Ann\n');
  expectOneLineError(run(['dedupe', 'mixed', '-c', 'name']), /notes.txt is no Parquet file/);
  write('mixed/_delta_log/0.json', '{}');
  expectOneLineError(run(['dedupe', 'mixed', '-c', 'name']), /Delta/);
});

test('--merge takes N/A and its like for blanks', () => {
  const table = write('na.csv', 'name,city,note,mark\nUna,N/A,,✓\nUna,-,null,yes\nUna,Oslo,,\n');
  const { stdout, stderr } = run(['dedupe', table, '-c', 'name', '--merge']);
  expect([stdout, stderr]).toEqual([
    'name,city,note,mark\nUna,Oslo,,✓\n',
    expect.stringMatching(/filled 1 blank.*disagreed in 1 cell/),
  ]);
});

test('--merge to JSON has every cell, as text where its row had no types', () => {
  const table = write('plain.csv', 'name,zip,n\nUna,007,\nUna,,1\nBo,008,\n');
  const typed = write('typed.jsonl', '{"name":"Bo","zip":null,"n":2}\n');
  expect(jsonl(['dedupe', table, typed, '-c', 'name', '--merge'])).toEqual([
    { name: 'Una', zip: '007', n: '1' },
    { name: 'Bo', zip: '008', n: 2 },
  ]);
});

test('JSON has the columns in their order, though their names are numbers', () =>
  expect(
    run([
      'dedupe',
      write('years.csv', 'Measure,2022,2021\nLoans,80,75\n'),
      '-c',
      'Measure',
      '--unique',
      '--format',
      'jsonl',
    ]).stdout,
  ).toBe('{"Measure":"Loans","2022":"80","2021":"75"}\n'));
