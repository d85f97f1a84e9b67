import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { unzipSync } from 'fflate';
import { expect, test } from 'vitest';
import { reopened, workbook, zip } from '../../dist/bench/support/workbooks.js';
import { contentsOf } from '../support/contents.js';

const sheetJs = createRequire(import.meta.url)('@e965/xlsx');
const fixture = (name) => readFileSync(new URL(`../fixtures/cases/${name}`, import.meta.url));
const opened = (bytes) => sheetJs.read(bytes, { cellNF: true, cellStyles: true });

test('a workbook keeps its name, header, formats and links, and one note names the rest', async () => {
  const { write, notes } = await reopened(fixture('workbook.xlsx'), { sheet: 'Customers' });
  notes.length = 0;
  const { SheetNames, Sheets } = opened(await write([2, 4]));
  const sheet = Sheets.Customers;
  expect(SheetNames).toEqual(['Customers']);
  expect(['H1', 'I1', 'J1', 'K1'].map((at) => sheet[at]?.v)).toEqual(['phone', 'phone', undefined, 2024]);
  expect(['B2', 'C2', 'A3', 'B3', 'A4'].map((at) => sheet[at]?.w)).toEqual([
    '02134',
    '15%',
    'Bob Ray',
    '00501',
    undefined,
  ]);
  expect([sheet.F2.v, sheet.F2.f, sheet.L2.v]).toEqual([185.175, undefined, 1 / 3]);
  expect([sheet.G2.l.Target, sheet.G3.l.Target]).toEqual(['https://example.com/2', 'https://example.com/4']);
  expect(notes).toEqual([expect.stringMatching(/comments; formulas.*; the other sheet "/)]);
});

test('a merged row takes each cell with its link from the row that gives it', async () => {
  const { write } = await reopened(fixture('workbook.xlsx'), { sheet: 'Customers' });
  const sheet = opened(await write([[2, 4, 2, 2, 2, 2, 3]])).Sheets.Customers;
  expect([sheet.A2.v, sheet.B2.w, sheet.G2.l.Target]).toEqual(['Ann Lee', '00501', 'https://example.com/3']);
});

test('titles, widths and the place of a table stay, and text stays text', async () => {
  const rows = [[null, 'Report'], [], [null, 'name', 'city'], [null, '=1+1', null], [null, 'Bob', 'Oslo']];
  const parts = unzipSync(workbook({ 'A &amp; B': rows }));
  const part = 'xl/worksheets/sheet1.xml';
  const merges = '<mergeCells><mergeCell ref="B1:C1"/><mergeCell ref="B4:C4"/></mergeCells>';
  parts[part] = Buffer.from(parts[part])
    .toString()
    .replace('<sheetData>', '<cols><col min="2" max="2" width="40"/></cols>$&')
    .replace('</sheetData>', `$&${merges}<dataValidations><dataValidation/></dataValidations>`);
  const { write, notes } = await reopened(zip(parts), { skipLines: 2 });
  const sheet = opened(await write([[4, 5]])).Sheets['A & B'];
  expect(['B1', 'B3', 'B4', 'C4', 'B5'].map((at) => sheet[at]?.v)).toEqual([
    'Report',
    'name',
    '=1+1',
    'Oslo',
    undefined,
  ]);
  expect([sheet.B4.t, sheet['!cols'][1].width, sheet['!merges'].length]).toEqual(['s', 40, 1]);
  expect(notes.at(-1)).toMatch(/merged cells.*; data validation/);
});

test.each([
  'date-1904.xlsx',
  'times.xlsx',
  'iso-time.xlsx',
  'rare-characters.xlsx',
  'no-cell-references.xlsx',
  'dates.ods',
])('%s reads the same once it is written back', async (name) => {
  const again = await contentsOf(await (await reopened(fixture(name), { header: true })).write(), { header: true });
  const { columns, cells } = await contentsOf(fixture(name), { header: true });
  expect(again).toMatchObject({ columns, cells });
});

test.each(['xls', 'xlsb', 'ods'])('%s keeps its name, header and types', async (bookType) => {
  const rows = [
    ['name', 'name', 2024],
    ['Ann', true, { t: 'n', v: 7 }],
    ['007', false, { t: 'n', v: 0.15, z: '0%' }],
  ];
  const book = sheetJs.utils.book_new(sheetJs.utils.aoa_to_sheet(rows), 'People');
  const { write, notes } = await reopened(sheetJs.write(book, { type: 'buffer', bookType }), { header: true });
  const sheet = opened(await write([3])).Sheets.People;
  expect(sheetJs.utils.sheet_to_json(sheet, { header: 1 })).toEqual([rows[0], ['007', false, 0.15]]);
  if (bookType !== 'ods') expect(sheet.C2.w).toBe('15%');
  expect(notes.at(-1)).toMatch(/not kept.*links/);
});

test.each(['xlsx', 'xlsb', 'biff8', 'ods'])(
  'in %s, the rows of a merged range keep its value when its first row goes',
  async (bookType) => {
    const book = sheetJs.utils.book_new();
    const sheet = sheetJs.utils.aoa_to_sheet([
      ['team', 'name'],
      ['Web', 'Ann'],
      [null, 'Bo'],
      [null, 'Cy'],
      [null, 'Di'],
    ]);
    sheet['!merges'] = [sheetJs.utils.decode_range('A2:A4')];
    sheetJs.utils.book_append_sheet(book, sheet, 'Teams');
    const { rows, write } = await reopened(sheetJs.write(book, { type: 'buffer', bookType }));
    expect(rows.map(({ cells }) => cells[0])).toEqual(['Web', 'Web', 'Web', '']);
    expect(sheetJs.utils.sheet_to_json(opened(await write([3, 4, 5])).Sheets.Teams)).toEqual([
      { team: 'Web', name: 'Bo' },
      { team: 'Web', name: 'Cy' },
      { name: 'Di' },
    ]);
  },
);
