import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { workbook, zip } from '../../dist/bench/support/workbooks.js';
import { parquetWriter } from '../../dist/src/io/formats/parquet/write.js';
import { contentsOf, written } from '../support/contents.js';
import { expectRejection } from '../support/expect.js';

const { CFB } = createRequire(import.meta.url)('@e965/xlsx');
const CLUTTER = { 'd/': '', '__MACOSX/d/._a.csv': 'x', '.DS_Store': 'x', 'README.txt': 'Hello' };

test.each([
  ['d/a.csv', 'name\nAnn\n', 'csv'],
  ['a.tsv.gz', gzipSync('name\nAnn\n'), 'tsv'],
  ['a.jsonl', '{"name":"Ann"}', 'jsonl'],
  ['a.xlsx', workbook({ S: [['name'], ['Ann']] }), 'xlsx'],
  ['a.parquet', written(parquetWriter(['name']), [{ cells: ['Ann'], types: 's' }]), 'parquet'],
])('a zip that holds %s is that table', async (name, data, format) => {
  expect(await contentsOf(zip({ ...CLUTTER, [name]: data }))).toMatchObject({
    format,
    columns: ['name'],
    cells: [['Ann']],
  });
});

test('a zip without exactly one sound table is refused', async () => {
  await expectRejection(contentsOf(zip({ 'a.csv': 'a', 'b.xlsx': 'b' })), 'AMBIGUOUS_INPUT', /a\.csv, b\.xlsx/);
  await expectRejection(contentsOf(zip(CLUTTER)), 'MALFORMED_INPUT', /no table/);
  await expectRejection(contentsOf(zip({})), 'MALFORMED_INPUT', /no table/);
  await expectRejection(contentsOf(zip({ 'a.zip': zip({ 'a.csv': 'a' }) })), 'MALFORMED_INPUT', /another/);
  const altered = (field, value) => {
    const bytes = zip({ 'a.csv': 'name\nAnn\n' });
    bytes.writeUInt32LE(value, bytes.indexOf('PK\x01\x02') + field);
    return contentsOf(bytes);
  };
  await expectRejection(altered(24, 2 ** 31), 'LIMIT_EXCEEDED', /expands/);
  await expectRejection(altered(24, 3), 'MALFORMED_INPUT', /longer than it says/);
  await expectRejection(altered(16, 0), 'MALFORMED_INPUT', /checksum/);
  await expectRejection(altered(8, 1), 'MALFORMED_INPUT', /password/);
});

function office(stream) {
  const container = CFB.utils.cfb_new();
  CFB.utils.cfb_add(container, stream, Buffer.from('x'));
  return Buffer.from(CFB.write(container, { type: 'buffer' }));
}

test.each([
  ['SQLite', 'SQLite format 3\0'],
  ['PDF', '%PDF-1.7\n'],
  ['Feather', 'ARROW1\0\0'],
  ['7z', '7z\xbc\xaf\x27\x1c\0\x04'],
  ['bzip2', 'BZh91AY&SY\x01'],
  ['xz', '\xfd7zXZ\0'],
  ['zstd', '\x28\xb5\x2f\xfd\x04'],
  ['tar', `${'a.csv'.padEnd(257, '\0')}ustar\0`],
  ['PNG', '\x89PNG\r\n\x1a\n\0'],
  ['docx', zip({ 'word/document.xml': '' })],
  ['pptx', zip({ 'ppt/presentation.xml': '' })],
  ['Numbers', zip({ 'Index/Document.iwa': '' })],
  ['Word', office('WordDocument')],
  ['password', office('EncryptedPackage')],
])('%s is called by its name', (name, bytes) =>
  expect(contentsOf(Buffer.from(bytes, 'latin1'))).rejects.toMatchObject({
    message: expect.stringContaining(name),
    details: { binary: true },
  }),
);

test('Excel 2003 XML is called by its name', () => {
  const xml = '<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">';
  return expectRejection(contentsOf(Buffer.from(xml)), 'MALFORMED_INPUT', /Excel 2003 XML/);
});

test.each(['PAR1', 'PARE', 'BZh9', 'MZ', 'PK', 'GIF89a', 'BM', 'ORC', 'ARROW1'])(
  'a list may start with %s',
  async (word) => {
    for (const encoding of ['utf8', 'utf16le'])
      expect((await contentsOf(Buffer.from(`${word}\nAnn\n`, encoding))).cells).toEqual([[word], ['Ann']]);
  },
);

const casePath = (name) => fileURLToPath(new URL(`../fixtures/cases/${name}`, import.meta.url));

test("a zipped table's name may be in Shift JIS", async () =>
  expect((await contentsOf(casePath('sjis.zip'))).cells).toEqual([['anna']]));

test('gzip members are all read, whatever zeros come between them', async () => {
  expect((await contentsOf(casePath('padmid.csv.gz'))).cells.flat().slice(-2)).toEqual(['anna', 'anne']);
  const [first, second] = [gzipSync('name,n\nAnn,1\n'), gzipSync('Bob,2\n')];
  for (const zeros of [0, 1, 2 ** 15 - first.length, 100_000]) {
    const padding = Buffer.alloc(zeros);
    expect((await contentsOf(Buffer.concat([first, padding, second, padding]))).cells).toHaveLength(2);
    await expectRejection(
      contentsOf(Buffer.concat([first, padding, second.subarray(0, 15)])),
      'MALFORMED_INPUT',
      /gzip/,
    );
  }
});
