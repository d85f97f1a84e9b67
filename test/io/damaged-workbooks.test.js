import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { GramsieveError } from '../../dist/src/support/errors.js';
import { forRandomAsync } from '../support/random.js';
import { reopened, zip } from '../support/xlsx.js';

const sheetJs = createRequire(import.meta.url)('@e965/xlsx');
const fixture = (name) => readFileSync(new URL(`../fixtures/cases/${name}`, import.meta.url));
const MAX_MILLISECONDS = 5000;
const MAX_GROWTH_KB = 500_000;
const TIMEOUT = 30_000 * Number(process.env.RUNS ?? 1);
const NUMBERS = [0, 1, 2, 3, 0x7f, 0xff, 0x4000, 0xffff, 0x100000, 0x7fffffff, 0xfffffffe, 0xffffffff];
const VALUES = [
  '',
  '0',
  '-1',
  '1.5',
  '1e308',
  'NaN',
  '999999',
  '99999999999',
  'A1:XFD1048576',
  'ZZZZZZ9',
  'XFD1',
  'e',
  'd',
  's',
  'b',
  '__proto__',
  '&#0;',
  '&lt;&amp;',
  '../..',
  'PT99999999999H',
  '9999-12-31T23:59:59.9999',
];

function made(bookType) {
  const rows = [
    ['name', 'when', 'n'],
    ['Ann', { t: 'n', v: 45418.5, z: 'd/m/yy' }, 0.5],
    ['Bö 山', true, { t: 'n', v: 7, f: '3+4' }],
  ];
  const book = sheetJs.utils.book_new(sheetJs.utils.aoa_to_sheet(rows), 'People');
  book.Props = { CreatedDate: new Date(0) };
  return sheetJs.write(book, { type: 'buffer', bookType, bookSST: true });
}

function alterBytes(random, original) {
  let bytes = Buffer.from(original);
  for (let edits = 1 + random.below(3); edits > 0 && bytes.length > 8; edits--) {
    // Headers and directories are at the ends.
    const near = random.below(Math.min(bytes.length - 4, 700));
    const at = random.pick([random.below(bytes.length - 4), near, bytes.length - 5 - near]);
    const kind = random.below(10);
    if (kind < 3) bytes[at] ^= 1 << random.below(8);
    else if (kind < 5) bytes.writeUInt16LE(random.pick(NUMBERS) & 0xffff, at);
    else if (kind < 8) bytes.writeUInt32LE(random.pick(NUMBERS), at & ~3);
    else if (kind < 9) bytes = bytes.subarray(0, at);
    else bytes = Buffer.concat([bytes.subarray(0, at), bytes.subarray(Math.max(0, at + random.below(40) - 20))]);
  }
  return bytes;
}

/** Leaves the XML well-formed, so that the change gets past the parser. */
function alterXml(random, bytes) {
  const [pattern, replace] = random.pick([
    [/(?<==")[^"]*(?=")/g, () => random.pick(VALUES)],
    [/(?<=>)[^<]+(?=<\/)/g, () => random.pick(VALUES)],
    [/ [\w:-]+="[^"]*"/g, () => ''],
    [/<[^<>]*\/>|<(c|row|si|table:table-cell)\b[^<>]*(?<!\/)>.*?<\/\1>/g, (found) => found.repeat(random.below(3))],
  ]);
  const xml = Buffer.from(bytes).toString();
  const share = (1 + random.below(3)) / (xml.match(pattern)?.length ?? 1);
  return xml.replace(pattern, (found) => (random.chance(share) ? replace(found) : found));
}

function alterPart(random, parts) {
  const name = random.pick(Object.keys(parts).filter((part) => /sheet|workbook|styles|strings|content\./i.test(part)));
  const { [name]: part, ...others } = parts;
  if (random.chance(0.05)) return zip(others);
  const alter = name.endsWith('.bin') || random.chance(0.15) ? alterBytes : alterXml;
  return zip({ ...others, [name]: alter(random, part) });
}

async function expectRowsOrRefusal(bytes) {
  const [start, { maxRSS }] = [performance.now(), process.resourceUsage()];
  const options = { sheet: '1', header: true };
  let copy;
  try {
    const { write, rows } = await reopened(bytes, options);
    copy = await write?.(rows.map(({ line }, i) => (i % 2 === 0 ? line : [line, rows[0].line])));
  } catch (error) {
    if (!(error instanceof GramsieveError)) throw error;
  }
  if (copy !== undefined) await reopened(copy, { ...options, header: false });
  expect(performance.now() - start).toBeLessThan(MAX_MILLISECONDS);
  expect(process.resourceUsage().maxRSS - maxRSS).toBeLessThan(MAX_GROWTH_KB);
}

const ZIPPED = {
  xlsx: fixture('workbook.xlsx'),
  'xlsx with shared texts': made('xlsx'),
  xlsb: made('xlsb'),
  ods: fixture('dates.ods'),
};
const TABLE = 'name,city\nAnn,Oslo\nBob,Rome\n';
const FILES = {
  ...ZIPPED,
  xls: made('xls'),
  'Excel 95': made('biff5'),
  'Excel 2': made('biff2'),
  zip: zip({ 'a.csv': TABLE, README: 'Hello' }),
  gzip: Buffer.concat([gzipSync(TABLE), Buffer.alloc(4), gzipSync(TABLE)]),
};

test.each(Object.keys(FILES))(
  '%s with altered bytes gives rows or a refusal',
  (kind) => forRandomAsync(30, (random) => expectRowsOrRefusal(alterBytes(random, FILES[kind]))),
  TIMEOUT,
);

test.each(Object.keys(ZIPPED))(
  '%s with an altered part gives rows or a refusal',
  (kind) => {
    const parts = unzipSync(ZIPPED[kind]);
    return forRandomAsync(30, (random) => expectRowsOrRefusal(alterPart(random, parts)));
  },
  TIMEOUT,
);

test.each(['xls', 'Excel 95'])(
  '%s with altered records gives rows or a refusal',
  (kind) => {
    const container = sheetJs.CFB.read(FILES[kind], { type: 'buffer' });
    const { content } = sheetJs.CFB.find(container, '/Workbook') ?? sheetJs.CFB.find(container, '/Book');
    return forRandomAsync(30, (random) => expectRowsOrRefusal(alterBytes(random, content)));
  },
  TIMEOUT,
);

test('an xls file whose sectors form a loop is refused', async () => {
  const bytes = Buffer.from(FILES.xls);
  const [table, directory] = [bytes.readInt32LE(76), bytes.readInt32LE(48)];
  bytes.writeInt32LE(directory, 512 * (table + 1) + 4 * directory);
  await expect(reopened(bytes)).rejects.toThrow(/form a loop/);
});

test('an xls file is read when its table of sectors is too long for the header to list', async () => {
  const container = sheetJs.CFB.read(FILES.xls, { type: 'buffer' });
  sheetJs.CFB.utils.cfb_add(container, '/Pad', Buffer.alloc(8 * 2 ** 20));
  const { rows } = await reopened(Buffer.from(sheetJs.CFB.write(container, { type: 'buffer' })));
  expect(rows).toHaveLength(2);
});

test('an old workbook with an empty record where a text should be is refused', async () => {
  const records = Buffer.from('0908080000050500000000001e0000000a000000', 'hex');
  await expect(reopened(records)).rejects.toThrow(/a record is cut short/);
});
