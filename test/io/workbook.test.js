import { randomBytes } from 'node:crypto';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { workbook, zip } from '../../dist/bench/support/workbooks.js';
import { shownByCode } from '../../dist/src/io/formats/workbook/number-format.js';
import { numberCell } from '../../dist/src/io/formats/workbook/values.js';
import { xlsxWriter } from '../../dist/src/io/formats/workbook/write.js';
import { workspace } from '../support/cli.js';
import { contentsOf, written } from '../support/contents.js';
import { expectError, expectRejection } from '../support/expect.js';
import { hasReaders, python } from '../support/python.js';
import { forRandomAsync, randomText, range } from '../support/random.js';

const sheetJs = createRequire(import.meta.url)('@e965/xlsx');
const { path, write } = workspace();
const readCase = (name, options) =>
  contentsOf(fileURLToPath(new URL(`../fixtures/cases/${name}.xlsx`, import.meta.url)), options);

test.each([
  ['times', [['Aa', '2024-03-04T11:30:00', '09:30:00', '36:00:00', '#N/A']]],
  ['date-1904', [['n0', '2024-01-15']]],
  ['iso-time', [['Aa', '09:30:00']]],
  ['no-cell-references', [['Ann']]],
  ['number-styled-as-date', [['n0', '4155551234']]],
  ['hidden-sheet', [['n0', '1']]],
  ['cdata', [['Aa'], ['Bb']]],
  ['unsaved-formula', [['Aa', '']]],
])('%s.xlsx is read as Excel shows it', async (name, cells) => expect((await readCase(name)).cells).toEqual(cells));

test('rare characters, chart tabs, hidden sheets and unsaved formulas', async () => {
  expect((await readCase('rare-characters')).cells.flat()).toEqual(
    expect.arrayContaining(['𠮷田 太郎', 'Café 😀', '2024-01-15T10:00:00', '09:30:00']),
  );
  expect((await readCase('chart-tab')).cells.map(([name]) => name)).toEqual(['Ann', 'Bob']);
  expect((await readCase('hidden-sheet', { sheet: '2' })).notes).not.toMatch(/sheet/);
  expect((await readCase('unsaved-formula')).notes).toMatch(/formulas have no saved values in 1 cell/);
});

test.each([
  ['yyyy-mm-dd', '<v>1</v>', '1900-01-01'],
  ['yyyy-mm-dd', '<v>61</v>', '1900-03-01'],
  ['yyyy-mm-dd', '<v>-5</v>', '-5'],
  ['yyyy-mm-dd', '<v>45306.99999999999</v>', '2024-01-16'],
  ['[$-409]h:mm AM/PM;@', '<v>0.5</v>', '12:00:00'],
  ['mm:ss.000', '<v>0.0000144675925926</v>', '00:00:01.250'],
  ['[mm]:ss', '<v>-1.5</v>', '-36:00:00'],
  ['[Red]0.0 &quot;days&quot;', '<v>3</v>', '3'],
  ['General', '<v>2024-01-15T10:00:00.2496</v>', '2024-01-15T10:00:00.250', 'd'],
  ['General', '<v>2024-01-15T10:00:00+02:00</v>', '2024-01-15T08:00:00', 'd'],
  ['General', '<v>soon</v>', 'soon', 'd'],
  [
    'General',
    '<is><r><t>a_x000A_</t></r><r><t>_x005F_x0041_</t></r><rPh><t>no</t></rPh></is>',
    'a\n_x0041_',
    'inlineStr',
  ],
  ['General', '<is><t>a\x0bb&#x20BB7;</t></is>', 'a\x0bb𠮷', 'inlineStr'],
])('under %s, %s is %s', async (code, content, text, type = 'n') => {
  const styles = `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="${code}"/></numFmts><cellXfs><xf numFmtId="164"/></cellXfs></styleSheet>`;
  const bytes = workbook({ S: `<row><c t="${type}">${content}</c></row>` }, { 'xl/styles.xml': styles });
  expect((await contentsOf(bytes, { header: false })).cells).toEqual([[text]]);
});

test('skipLines passes over rows, and types follow the margin', async () => {
  const bytes = workbook({ S: [['a', 'b', 'c'], [], [null, 'name', 'n', 'note'], [null, 'Ann', 7]] });
  expect(await contentsOf(bytes, { skipLines: 2 })).toMatchObject({
    columns: ['name', 'n', 'note'],
    cells: [['Ann', '7', '']],
    types: ['snz'],
    lines: [4],
  });
});

test.each(['xls', 'xlsb', 'xlsx', 'ods'])('%s gives the same cells', async (bookType) => {
  const number = (v, z) => ({ t: 'n', v, z });
  const row = ['𠮷田  é', 1.25, true, number(45306.5, 'm/d/yy'), -7];
  const book = sheetJs.utils.book_new();
  sheetJs.utils.book_append_sheet(book, sheetJs.utils.aoa_to_sheet([['name', 'a', 'b', 'c', 'd'], [], row]), 'Data');
  expect(await contentsOf(sheetJs.write(book, { bookType, type: 'buffer', bookSST: true }))).toMatchObject({
    format: 'xlsx',
    cells: [['𠮷田  é', '1.25', 'TRUE', '2024-01-15T12:00:00', '-7']],
    types: ['snbdn'],
    lines: [3],
  });
});

test.each(['xls', 'xlsb'])('%s has hidden sheets, errors, durations and the 1904 system', async (bookType) => {
  const row = [
    { t: 'e', v: 42 },
    { t: 'n', v: 43844, z: 'm/d/yy' },
    { t: 'n', v: 1.5, z: '[h]:mm:ss' },
  ];
  const book = {
    SheetNames: ['Old', 'New'],
    Sheets: {
      Old: sheetJs.utils.aoa_to_sheet([['name'], ['x']]),
      New: sheetJs.utils.aoa_to_sheet([['name', 'a', 'b'], row]),
    },
    Workbook: { WBProps: { date1904: true }, Sheets: [{ Hidden: 1 }, { Hidden: 0 }] },
  };
  const { cells } = await contentsOf(sheetJs.write(book, { bookType, type: 'buffer' }));
  expect(cells).toEqual([['#N/A', '2024-01-15', '36:00:00']]);
});

test.each([
  ['biff8', ['é', '田𠮷'], 1000],
  ['biff5', ['a', 'x'], 50],
  ['biff2', ['a', 'x'], 50],
])('%s texts are read, however they fall across records', async (bookType, letters, longest) => {
  const rows = range(0, 60).map((i) => [letters[i % 2].repeat(1 + ((i * 997) % longest)), i + 0.5]);
  const book = { SheetNames: ['S'], Sheets: { S: sheetJs.utils.aoa_to_sheet(rows) } };
  const { cells } = await contentsOf(sheetJs.write(book, { bookType, type: 'buffer', bookSST: bookType === 'biff8' }), {
    header: false,
  });
  expect(cells).toEqual(rows.map((row) => row.map(String)));
});

const ods = (rows) =>
  zip({
    mimetype: 'application/vnd.oasis.opendocument.spreadsheet',
    'content.xml': `<office:spreadsheet><table:table table:name="S">${rows}</table:table></office:spreadsheet>`,
  });
const repeated = (height, width, content) =>
  `<table:table-row table:number-rows-repeated="${height}"><table:table-cell table:number-columns-repeated="${width}">${content}</table:table-cell></table:table-row>`;

test('ods repeats filled cells, passes over empty ones and comments, and has a limit', async () => {
  const content =
    '<office:annotation><text:p>no</text:p></office:annotation><text:p>a<text:s text:c="2"/>b</text:p><text:p>c</text:p>';
  const { cells } = await contentsOf(ods(repeated(2, 2, content) + repeated(1e6, 16384, '')), { header: false });
  expect(cells).toEqual(Array(2).fill(['a  b\nc', 'a  b\nc']));
  await expectRejection(contentsOf(ods(repeated(1e6, 16384, content))), 'LIMIT_EXCEEDED', /number of cells/);
});

test('a written workbook reads back the same', () =>
  forRandomAsync(40, async (random) => {
    const moment = () =>
      new Date(Date.UTC(1900, 0, 1 + random.below(random.pick([90, 2e6]))) + 1 + random.below(864e5 - 1));
    const iso = () =>
      moment()
        .toISOString()
        .replace(/(\.000)?Z/, '');
    const draw = {
      s: () =>
        `${randomText(random, [...' =<&\r\n\t\0\x1f_é𠮷\uffff', '\ud800', '_x0041', '_x000D_'], random.below(6))}.`,
      n: () => String((random.below(2e9) - 1e9) / random.pick([1, 100, 1e12])),
      b: () => random.pick(['TRUE', 'FALSE']),
      d: () => iso().slice(0, random.pick([10, 30])),
      t: () => `${random.pick(['', '1', '-1'])}${iso().slice(11)}`,
      e: () => random.pick(['#N/A', '#DIV/0!']),
      z: () => '',
    };
    const columns = range(0, 1 + random.below(30)).map((i) => `name ${i}`);
    const rows = range(0, 1 + random.below(20)).map(() => {
      const types = columns.map((_, i) => (i === 0 ? 's' : random.pick(Object.keys(draw))));
      return { cells: types.map((type) => draw[type]()), types: types.join('') };
    });
    expect(await contentsOf(written(xlsxWriter(columns, { header: true }), rows), { header: true })).toMatchObject({
      columns,
      cells: rows.map(({ cells }) => cells),
      types: rows.map(({ types }) => types),
    });
  }));

test('what Excel would round is written as text', async () => {
  const cells = ['1234567890123456', '1e400', 'NaN', '1850-01-01', '2024-01-15T10:00:00Z', '09:30:00.000001'];
  const bytes = written(xlsxWriter(cells, { header: false }), [{ cells, types: 'nnnddt' }]);
  expect(await contentsOf(bytes, { header: false })).toMatchObject({ cells: [cells], types: ['ssssss'] });
});

test("the writer stops at Excel's limits", () => {
  const writer = () => xlsxWriter(['a'], { header: true });
  expectError(() => xlsxWriter(Array(16_385).fill('a'), { header: false }), 'LIMIT_EXCEEDED', /columns.*16,384/);
  expectError(() => writer().write([{ cells: ['a'.repeat(32_768)], types: 's' }]), 'LIMIT_EXCEEDED', /A2.*32,767/);
  expectError(() => writer().write(Array(2 ** 20).fill({ cells: [], types: '' })), 'LIMIT_EXCEEDED', /rows.*1,048,576/);
});

test.runIf(hasReaders())('openpyxl opens a written workbook', () => {
  const cells = ['=1+1', ' 007', '1.5', 'true', '2024-01-15T10:00:00', '09:30:00', '36:00:00', '#N/A'];
  const file = write(
    'out.xlsx',
    written(xlsxWriter([...'abcdefgh'], { header: true }), [{ cells, types: 'ssnbdtte' }]),
  );
  const script = `import sys, openpyxl
sheet = openpyxl.load_workbook(sys.argv[1]).active
print(sheet.freeze_panes, *(f"{cell.data_type}:{cell.value}" for cell in sheet[2]), sep="|")`;
  expect(python('-c', script, path(file)).trim()).toBe(
    'A2|s:=1+1|s: 007|n:1.5|b:True|d:2024-01-15 10:00:00|d:09:30:00|d:1 day, 12:00:00|e:#N/A',
  );
});

const casePath = (name) => fileURLToPath(new URL(`../fixtures/cases/${name}`, import.meta.url));

test("a phonetic guide and a drawing's text are no part of a cell", async () => {
  expect((await readCase('phonetic-runs')).cells).toEqual([['山田']]);
  expect((await contentsOf(casePath('shapes.ods'))).cells.map(([name]) => name)).toEqual([
    'Anna',
    'Bob',
    'Cleo',
    'Dan',
    'Eve',
  ]);
});

test('a date is a date under a conditional format, an era or a time of day', async () => {
  expect((await readCase('conditional')).cells.map(([, value]) => value)).toEqual(Array(3).fill('2024-05-06'));
  expect((await contentsOf(casePath('dates.ods'), { header: true })).cells.at(-1)[1]).toBe('2024-05-06T09:30:00');
});

test.each([
  ['[<1]h:mm;d/m/yyyy', 0.5, '12:00:00'],
  ['[>40000]yyyy-mm-dd;0', 7, '7'],
  ['[<=9999999]###-####;(###) ###-####', 45418, '45418'],
  ['0.00E+00', 45418, '45418'],
  ['G/標準', 45418, '45418'],
])('under the format %s, %d is %s', (code, value, text) =>
  expect(numberCell(String(value), shownByCode(code)).text).toBe(text),
);

test('a sheet is streamed, so it may state more than the 500 MiB that other parts may', async () => {
  const stating = (part) => {
    const bytes = workbook(
      { S: [['name'], ['Ann']] },
      { 'xl/sharedStrings.xml': '<sst/>', noise: randomBytes(2 ** 21) },
    );
    bytes.writeUInt32LE(700 * 2 ** 20, bytes.lastIndexOf(part) - 22);
    return contentsOf(bytes);
  };
  expect((await stating('xl/worksheets/sheet1.xml')).cells).toEqual([['Ann']]);
  await expectRejection(stating('xl/sharedStrings.xml'), 'LIMIT_EXCEEDED', /shared texts/);
});

test('a workbook with too many cells to be read is not written', () => {
  const writer = xlsxWriter(range(0, 16_384).map(String), { header: true });
  expectError(() => writer.write(Array(3100).fill({ cells: ['a'], types: '' })), 'LIMIT_EXCEEDED', /number of cells/);
});
