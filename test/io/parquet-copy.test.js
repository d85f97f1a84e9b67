import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { DuckDBInstance } from '@duckdb/node-api';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, test } from 'vitest';
import { reopened } from '../../dist/bench/support/workbooks.js';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readParquet } from '../../dist/src/io/formats/parquet/read.js';
import { unpackZstd } from '../../dist/src/io/formats/parquet/zstd.js';
import { Reading } from '../../dist/src/io/formats/types.js';
import { GramsieveError } from '../../dist/src/support/errors.js';
import { workspace } from '../support/cli.js';
import { expectRejection } from '../support/expect.js';
import { forRandomAsync, range } from '../support/random.js';

const { path, write, run } = workspace();
const duck = await (await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })).connect();
const query = async (sql) => (await duck.runAndReadAll(sql)).getRowsJson();
const fixture = (name) => readFileSync(new URL(`../fixtures/cases/${name}.parquet`, import.meta.url));
const SMALL = ['types', 'variant', 'mapnames', 'mapstruct', 'mapproto', 'dots', 'timetz'];
const MIXED = `select i, i % 3 = 0 b, i::tinyint t, i::double d, (i / 7)::float f, 'n' || i % 3 s, 'u' || i u, null::int z,
  if(i % 4 = 0, null, [[i, null], [], null]) l, map {i: {a: [i::decimal(30,2)]}} m, make_timestamp_ns(i) ns,
  if(i % 2 = 0, {a: i, b: [1.5]}::variant, i::variant) v from range(40) t(i)`;

async function fromDuck(select, options = 'compression snappy') {
  await duck.run(`copy (${select}) to '${path('duck.parquet')}' (format parquet, ${options})`);
  return readFileSync(path('duck.parquet'));
}

async function open(bytes) {
  const { rows, notes, write: copy } = await reopened(bytes);
  return { cells: rows.map(({ cells }) => cells), copy, notes };
}

async function seenByDuck(bytes) {
  const file = `'${path(write('seen.parquet', bytes))}'`;
  return {
    columns: await query(`describe from ${file}`),
    schema: await query(`select * exclude (file_name) from parquet_schema(${file})`),
    metadata: await query(`select decode(key), decode(value) from parquet_kv_metadata(${file})`),
    rows: await query(`select columns(*)::varchar from ${file}`),
  };
}

test.each(SMALL)('a copy of %s.parquet has its schema and values', async (name) => {
  expect(await seenByDuck(await (await open(fixture(name))).copy())).toEqual(await seenByDuck(fixture(name)));
});

test.each(['v1', 'v2'])('any rows of a %s file are copied, in the order given', async (version) => {
  const bytes = await fromDuck(MIXED, `parquet_version ${version}, kv_metadata {owner: 'é'}`);
  const [before, { copy }] = [await seenByDuck(bytes), await open(bytes)];
  const merged = range(0, 12).map((column) => 1 + ((column * 7) % 40));
  for (const kept of [[], [2, merged, 5, 3, 3, 40]]) {
    const rows = kept.map((row) => merged.map((_, column) => before.rows[(row[column] ?? row) - 1][column]));
    expect(await seenByDuck(await copy(kept))).toEqual({ ...before, rows });
  }
});

test('rows are copied across row groups and pages', async () => {
  const { copy } = await open(await fromDuck('select i, [i] l from range(140000) t(i)', 'row_group_size 50000'));
  const file = path(write('long.parquet', await copy([[139999, 139999], ...range(2, 139999)])));
  expect(
    await query(
      `select count(*), count(distinct i), bool_and(l = [i]), (select i from '${file}' limit 1) from '${file}'`,
    ),
  ).toEqual([['139998', '139998', true, '139998']]);
});

test.each([
  ['DELTA_BYTE_ARRAY', 'STRING', (i) => `name ${i}`],
  ['DELTA_LENGTH_BYTE_ARRAY', 'STRING', (i) => `name ${i}`],
  ['DELTA_BINARY_PACKED', 'INT32', (i) => i * i - 99],
  ['BYTE_STREAM_SPLIT', 'DOUBLE', (i) => i / 7],
  ['RLE', 'BOOLEAN', (i) => i % 3 === 0],
])('the encoding %s is read and copied', async (encoding, type, valueAt) => {
  const data = range(0, 300).map((i) => (i % 5 === 0 ? null : valueAt(i)));
  const { cells, copy } = await open(
    Buffer.from(parquetWriteBuffer({ columnData: [{ name: 'c', data, type, encoding }] })),
  );
  expect(cells.flat()).toEqual(data.filter((value) => value !== null).map(String));
  expect((await open(await copy())).cells).toEqual(cells);
});

test('INT96 timestamps are read and copied', async () => {
  const moment = Buffer.alloc(12);
  moment.writeBigInt64LE(1_000_001_000n);
  moment.writeInt32LE(2_440_589, 8);
  const element = { name: 't', type: 'FIXED_LEN_BYTE_ARRAY', type_length: 12, repetition_type: 'REQUIRED' };
  const columnData = [{ name: 't', data: [moment], encoding: 'PLAIN' }];
  const schema = [{ name: 'root', num_children: 1 }, element];
  const bytes = Buffer.from(parquetWriteBuffer({ columnData, schema, statistics: false }));
  // The writer has no INT96, so the type's number is changed in the schema and in the column's metadata.
  const [fixed, int96] = [Buffer.from([0x15, 14]), 6];
  for (const _place of ['schema', 'column']) bytes[bytes.indexOf(fixed, bytes.indexOf('root')) + 1] = int96;
  const { cells, copy } = await open(bytes);
  expect(cells).toEqual([['1970-01-02T00:00:01.000001']]);
  expect(await seenByDuck(await copy())).toEqual(await seenByDuck(bytes));
});

test('a pandas range index is cut to the rows that are kept', async () => {
  const pandas = (stop) =>
    `{"index_columns": [{"kind": "range", "name": null, "start": 0, "stop": ${stop}, "step": 1}]}`;
  const metadata = `kv_metadata {pandas: '${pandas(12)}', 'ARROW:schema': '${btoa(pandas(12))}'}`;
  const { copy } = await open(await fromDuck('from range(12)', metadata));
  expect((await seenByDuck(await copy([1, 5]))).metadata).toEqual([
    ['pandas', pandas(' 2')],
    ['ARROW:schema', btoa(pandas(' 2'))],
  ]);
});

test.each([
  ['--unique', null],
  ['--merge', '1.50'],
])('%s keeps the schema and the blank rows', async (flag, amount) => {
  const bytes = await fromDuck("from (values ('anna', null), (null, null), ('bob', 2.25), ('anna', 1.50)) t(name, n)");
  const before = await seenByDuck(bytes);
  const { stderr } = run(['dedupe', 'duck.parquet', '-c', 'name', flag, '-o', `${flag.slice(2)}.parquet`]);
  expect(stderr).toContain('1 blank row is kept');
  const rows = [['anna', amount], ...before.rows.slice(1, 3)];
  expect(await seenByDuck(readFileSync(path(`${flag.slice(2)}.parquet`)))).toEqual({ ...before, rows });
});

test.each([
  ['mapnames', ['{"x":1}']],
  ['mapstruct', ['{"{\\"x\\":1}":"one","{\\"x\\":2}":"two"}']],
  ['mapproto', ['{"__proto__":"one","b":"two","2":"x","1":"y"}', '{"__proto__":1,"b":2}']],
  ['dots', ['{"a.b":1,"a":{"b":2}}', '3']],
  ['timetz', ['07:30:00Z']],
])('%s.parquet reads as DuckDB reads it', async (name, cells) => {
  expect((await open(fixture(name))).cells[0].slice(1, 1 + cells.length)).toEqual(cells);
});

test('a variant reads as its own type does, shredded or not', async () => {
  const values = [
    '12345678901234567.89',
    '-0.05',
    "timestamp '2024-01-02 03:04:05.123456'",
    "timestamptz '2024-01-02 03:04:05+00'",
    "'2024-01-02 03:04:05.123456789'::timestamp_ns",
    "date '2024-01-02'",
    "time '03:04:05.25'",
    "'123e4567-e89b-12d3-a456-426614174000'::uuid",
    '0.1::float',
    'false',
    "repeat('é', 70)",
    "{__proto__: [{value: {c: 'x'}}, null]}",
  ];
  const [plain] = (await open(await fromDuck(`select ${values}`))).cells;
  const variants = values.map((value) => `(${value})::variant`);
  expect((await open(await fromDuck(`select ${variants}`))).cells).toEqual([plain]);
  expect((await open(await fromDuck(`select unnest([${variants}])`))).cells.flat()).toEqual(plain);
});

test('wide lists and many columns are read, and an enormous list is not', async () => {
  const { cells } = await open(fixture('embeddings'));
  expect([cells.length, JSON.parse(cells[4999][1]).length]).toEqual([5000, 384]);
  const wide = await fromDuck(`select ${range(0, 150).map((i) => `(i + ${i})::int c${i}`)} from range(122880) t(i)`);
  const { batches } = await readParquet(await openBytes(Readable.from([wide])), new Reading('in', {}));
  expect((await batches.next()).value[1].cells[149]).toBe('150');
  const bomb = await fromDuck("select [repeat('a', 1000000) for x in range(17)]");
  await expectRejection(open(bomb), 'LIMIT_EXCEEDED', /16,777,216/);
});

test('a struct with a negative number of fields is refused', async () => {
  const bytes = await fromDuck('select {a: 1} nest');
  bytes[bytes.indexOf('nest\x15') + 5] = 1;
  await expectRejection(open(bytes), 'MALFORMED_INPUT', /number of fields/);
});

test('an altered file gives rows or an error of our own', async () => {
  const files = SMALL.map(fixture);
  for (const codec of ['uncompressed', 'uncompressed, parquet_version v2', 'zstd', 'lz4_raw'])
    files.push(await fromDuck(MIXED, `compression ${codec}`));
  await forRandomAsync(400, async (random) => {
    const bytes = Buffer.from(random.pick(files));
    for (let edits = 1 + random.below(3); edits > 0; edits--) {
      const at = random.below(bytes.length);
      const byte = random.pick([0, 0xff, 0x7f, bytes[at] ^ (1 << random.below(8)), random.below(256)]);
      bytes.fill(byte, at, Math.min(bytes.length, at + random.pick([1, 1, 1, 4])));
    }
    try {
      await (await open(bytes)).copy();
    } catch (error) {
      if (!(error instanceof GramsieveError)) throw error;
    }
  });
}, 600_000);

test('a Zstandard frame gets no more memory than its page needs', () => {
  const frame = (header) => Buffer.from(`28b52ffd${header}1b000061`, 'hex');
  expect(Buffer.from(unpackZstd(frame('00f8'), 3)).toString()).toBe('aaa');
  expect(() => unpackZstd(frame('a0ffffff7f'), 3)).toThrow(/larger than its header/);
});
