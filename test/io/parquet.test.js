import { readFileSync } from 'node:fs';
import { DuckDBInstance } from '@duckdb/node-api';
import { expect, test } from 'vitest';
import { parquetWriter } from '../../dist/src/io/formats/parquet/write.js';
import { workspace } from '../support/cli.js';
import { contentsOf, written } from '../support/contents.js';
import { expectRejection } from '../support/expect.js';
import { forRandomAsync, randomText, range } from '../support/random.js';

const { path, write } = workspace();
const duck = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
const query = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();

async function fromDuck(select, options = '') {
  await duck.run(`copy (${select}) to '${path('duck.parquet')}' (format parquet, ${options || 'compression snappy'})`);
  return readFileSync(path('duck.parquet'));
}

test('every type is read without loss', async () => {
  const cases = [
    ["'\ufeff𠮷'", '\ufeff𠮷', 's'],
    ['9223372036854775807', '9223372036854775807', 'n'],
    ['18446744073709551615::ubigint', '18446744073709551615', 'n'],
    ["'-12345678901234567890.120'::decimal(38,3)", '-12345678901234567890.120', 'n'],
    ['0.05::decimal(4,2)', '0.05', 'n'],
    ['0.1::float', '0.1', 'n'],
    ["'nan'::double", 'NaN', 'n'],
    ['true', 'true', 'b'],
    ['null::int', '', 'z'],
    ["date '1850-01-15'", '1850-01-15', 'd'],
    ["timestamp '1969-12-31 23:59:59.999999'", '1969-12-31T23:59:59.999999', 'd'],
    ["'2024-01-15 10:00:00.123456789'::timestamp_ns", '2024-01-15T10:00:00.123456789', 'd'],
    ["timestamptz '2024-01-15 10:00:00+02'", '2024-01-15T08:00:00Z', 'd'],
    ["time '09:30:00.25'", '09:30:00.250', 't'],
    ['interval 36 hour', '36:00:00', 't'],
    ["'\\xFF\\x00'::blob", '0xff00', 's'],
    ["'123e4567-e89b-12d3-a456-426614174000'::uuid", '123e4567-e89b-12d3-a456-426614174000', 's'],
    [
      "{a: [9007199254740993, null], b: {c: date '2024-01-15'}}",
      '{"a":[9007199254740993,null],"b":{"c":"2024-01-15"}}',
      'j',
    ],
    ["map {'k': 1.50}", '{"k":1.50}', 'j'],
    ['[]::int[]', '[]', 'j'],
  ];
  const { format, cells, types } = await contentsOf(
    await fromDuck(`select ${cases.map(([sql], i) => `${sql} c${i}`)}`),
  );
  expect([format, cells, types]).toEqual(['parquet', [cases.map((c) => c[1])], [cases.map((c) => c[2]).join('')]]);
});

test.each(['uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw', 'zstd, parquet_version v2'])(
  'row groups packed with %s are read',
  async (codec) => {
    const select = "select i, 'n' || i % 7 s, if(i % 3 = 0, null, [i, 1]) l, 'u' || i u from range(5000) t(i)";
    const { cells, lines } = await contentsOf(await fromDuck(select, `compression ${codec}, row_group_size 2048`));
    const expected = range(0, 5000).map((i) => [i, `n${i % 7}`, i % 3 ? `[${i},1]` : '', `u${i}`].join('|'));
    expect([cells.map((row) => row.join('|')).join(), lines.at(-1)]).toEqual([expected.join(), 5000]);
  },
);

test('a file that is cut short, or expands enormously, is refused', async () => {
  await expectRejection(contentsOf((await fromDuck('select 1')).subarray(0, -3)), 'MALFORMED_INPUT', /cut short/);
  for (const select of ['select null::int from range(20000000)', "select repeat('a', 20000) from range(5000)"])
    await expectRejection(contentsOf(await fromDuck(select, 'compression zstd')), 'LIMIT_EXCEEDED', /expands/);
});

test('a written file reads back the same', () =>
  forRandomAsync(40, async (random) => {
    const iso = () => new Date((random.below(2e9) - 1e9) * 4000 + 1 + random.below(999)).toISOString();
    const kinds = [
      ['s', () => randomText(random, [...'a \0\n𠮷\ufeff'], random.below(5))],
      ['n', () => String(BigInt(random.below(2e9) - 1e9) * 9007199254n)],
      ['n', () => String(random.pick([random.below(1e9) / 7, Number.NaN, 1e300]))],
      ['n', () => `${random.pick(['-', ''])}1234567890123456789${random.below(1e9)}.${random.below(10)}0`],
      ['b', () => random.pick(['true', 'false'])],
      ['d', () => iso().slice(0, 10)],
      ['d', iso],
      ['d', () => iso().replace('Z', '000001')],
      ['t', () => iso().slice(11, -1)],
      ['j', () => `{"a": [1.0, ${random.below(9)}]}`],
    ];
    const chosen = range(0, random.below(8)).map(() => random.pick(kinds));
    const rows = range(0, random.below(40)).map((i) => {
      const cells = chosen.map(([type, draw]) => (random.chance(0.2) ? ['z', ''] : [type, draw()]));
      return { cells: [`r${i}`, ...cells.map(([, text]) => text)], types: `s${cells.map(([type]) => type).join('')}` };
    });
    const columns = range(0, chosen.length + 1).map((i) => `c.${i}`);
    expect(await contentsOf(written(parquetWriter(columns), rows))).toMatchObject({
      columns,
      cells: rows.map(({ cells }) => cells),
      types: rows.map(({ types }) => types),
    });
  }));

test('DuckDB opens a written file, with or without rows', async () => {
  const columns = ['a', 'a', 'a (2)', '', 'e', 'f', 'g', 'h', 'i'];
  const rows = [
    { cells: ['1', '1.50', 'TRUE', '2024-01-15', '09:30:00', '7', '36:00:00', '[1]', '0.5'], types: 'nnbdtntjn' },
    { cells: ['', '-2.25', 'FALSE', '2024-01-15T10:00:00', '', 'x'], types: 'znbdzs' },
  ];
  const file = path(write('out.parquet', written(parquetWriter(columns), rows)));
  expect((await query(`describe from '${file}'`)).map(([name, type]) => `${name}:${type}`).join()).toBe(
    'a:BIGINT,a (3):DECIMAL(38,2),a (2):BOOLEAN,4:TIMESTAMP,e:TIME,f:VARCHAR,g:VARCHAR,h:JSON,i:DOUBLE',
  );
  expect(await query(`from '${file}'`)).toEqual([
    ['1', '1.50', true, '2024-01-15 00:00:00', '09:30:00', '7', '36:00:00', '[1]', 0.5],
    [null, '-2.25', false, '2024-01-15 10:00:00', null, 'x', null, null, null],
  ]);
  for (const names of [['a'], []])
    expect(await query(`from '${path(write('none.parquet', written(parquetWriter(names), [])))}'`)).toEqual([]);
});
