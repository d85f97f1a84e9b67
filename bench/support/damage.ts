/** Damaged files, and files that expand enormously. The tests check how each ends, and a benchmark what it costs. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { PROJECT_ROOT } from '../../corpora/folder.js';
import type { Random } from '../../corpora/random.js';
import { GramsieveError } from '../../src/support/errors.js';
import { reopened, workbook, zip } from './workbooks.js';

const sheetJs = createRequire(import.meta.url)('@e965/xlsx');
const fixture = (name: string): Buffer => readFileSync(join(PROJECT_ROOT, 'test/fixtures/cases', name));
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

function made(bookType: string): Buffer {
  const rows = [
    ['name', 'when', 'n'],
    ['Ann', { t: 'n', v: 45418.5, z: 'd/m/yy' }, 0.5],
    ['Bö 山', true, { t: 'n', v: 7, f: '3+4' }],
  ];
  const book = sheetJs.utils.book_new(sheetJs.utils.aoa_to_sheet(rows), 'People');
  book.Props = { CreatedDate: new Date(0) };
  return sheetJs.write(book, { type: 'buffer', bookType, bookSST: true });
}

function alterBytes(random: Random, original: Uint8Array): Buffer {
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
function alterXml(random: Random, bytes: Uint8Array): string {
  const [pattern, replace] = random.pick<[RegExp, (found: string) => string]>([
    [/(?<==")[^"]*(?=")/g, () => random.pick(VALUES)],
    [/(?<=>)[^<]+(?=<\/)/g, () => random.pick(VALUES)],
    [/ [\w:-]+="[^"]*"/g, () => ''],
    [/<[^<>]*\/>|<(c|row|si|table:table-cell)\b[^<>]*(?<!\/)>.*?<\/\1>/g, (found) => found.repeat(random.below(3))],
  ]);
  const xml = Buffer.from(bytes).toString();
  const share = (1 + random.below(3)) / (xml.match(pattern)?.length ?? 1);
  return xml.replace(pattern, (found) => (random.chance(share) ? replace(found) : found));
}

function alterPart(random: Random, parts: Record<string, Uint8Array>): Buffer {
  const name = random.pick(Object.keys(parts).filter((part) => /sheet|workbook|styles|strings|content\./i.test(part)));
  const { [name]: part, ...others } = parts;
  if (random.chance(0.05)) return zip(others);
  const alter = name.endsWith('.bin') || random.chance(0.15) ? alterBytes : alterXml;
  return zip({ ...others, [name]: alter(random, part) });
}

const ZIPPED = {
  xlsx: fixture('workbook.xlsx'),
  'xlsx with shared texts': made('xlsx'),
  xlsb: made('xlsb'),
  ods: fixture('dates.ods'),
};
const TABLE = 'name,city\nAnn,Oslo\nBob,Rome\n';
export const FILES: Record<string, Buffer> = {
  ...ZIPPED,
  xls: made('xls'),
  'Excel 95': made('biff5'),
  'Excel 2': made('biff2'),
  zip: zip({ 'a.csv': TABLE, README: 'Hello' }),
  gzip: Buffer.concat([gzipSync(TABLE), Buffer.alloc(4), gzipSync(TABLE)]),
};

/** Ways to draw a damaged file, by name. */
export const DAMAGE: Record<string, (random: Random) => Buffer> = {};
for (const [kind, bytes] of Object.entries(FILES))
  DAMAGE[`${kind} with altered bytes`] = (random) => alterBytes(random, bytes);
for (const [kind, bytes] of Object.entries(ZIPPED))
  DAMAGE[`${kind} with an altered part`] = (random) => alterPart(random, unzipSync(bytes));
for (const kind of ['xls', 'Excel 95']) {
  const container = sheetJs.CFB.read(FILES[kind], { type: 'buffer' });
  const { content } = sheetJs.CFB.find(container, '/Workbook') ?? sheetJs.CFB.find(container, '/Book');
  DAMAGE[`${kind} with altered records`] = (random) => alterBytes(random, content);
}

/** Reads a file, writes it back with some rows merged, and reads that. Throws unless it gets through or is refused by an error of ours. */
export async function readOrRefuse(bytes: Uint8Array): Promise<void> {
  const options = { sheet: '1', header: true };
  let copy: Buffer | undefined;
  try {
    const { write, rows } = await reopened(bytes, options);
    copy = await write?.(rows.map(({ line }, i) => (i % 2 === 0 ? line : [line, rows[0].line])));
  } catch (error) {
    if (error instanceof GramsieveError) return;
    throw error;
  }
  if (copy !== undefined) await reopened(copy, { ...options, header: false });
}

function bomb(start: string, unit: string): Buffer {
  return Buffer.concat([gzipSync(start), ...Array(600).fill(gzipSync(unit.repeat(2 ** 24 / unit.length)))]);
}

/** Files that pass one of the readers' limits, by name. */
export const OVERSIZED: [string, () => string | Buffer][] = [
  ['line.txt.gz', () => bomb('', 'a')],
  ['rows.txt.gz', () => bomb('', 'a\n')],
  ['blank.csv.gz', () => bomb('name\n', '\n')],
  ['text.xlsx', () => workbook({ S: ' '.repeat(2 ** 27) })],
  ['cells.xlsx', () => workbook({ S: '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>' })],
  ['plain.txt', () => 'a'.repeat(2 ** 25)],
  ['commas.csv', () => `a,b\n${','.repeat(2 ** 25)}`],
  ['string.json', () => `["${'a'.repeat(2 ** 25)}"]`],
];
