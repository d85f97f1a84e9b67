import { readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import iconv from 'iconv-lite';
import { describe, expect, test } from 'vitest';
import { GramsieveError } from '../../dist/src/index.js';
import { openBytes } from '../../dist/src/io/formats/bytes.js';
import { readContents } from '../../dist/src/io/formats/contents.js';
import { readDocument } from '../../dist/src/io/formats/text.js';
import { Reading } from '../../dist/src/io/formats/types.js';
import { expectOneLineError, workspace } from '../support/cli.js';
import { contentsOf, recordsOf } from '../support/contents.js';
import { expectRejection } from '../support/expect.js';
import { forRandomAsync, range } from '../support/random.js';

const { write, path, run, jsonl } = workspace();
const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
const CARD = [
  'BEGIN:VCARD',
  'VERSION:2.1',
  'N;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:M=C3=BCl=',
  'ler;J=C3=B6rg;;;',
  'item1.TEL;TYPE="cell:x":tel:555',
  'TEL:556',
  'ADR:;;1 Elm\\,',
  ' rear;Köln;;;',
  'PHOTO;ENCODING=BASE64:AAAA',
  'END:VCARD',
  '',
].join('\r\n');
const REFERENCE =
  'TY  - JOUR\nT1  - Counting\nswifts\nAU  - Lee, A.\nAU  - Ray, B.\nY1  - 2020/05//\nSP  - 3\nEP  - 9\nER  - \n\n';
const ENTRY = String.raw`@Article{lee20,
  title = {The {DNA} of \emph{Stra{\ss}e} \& co},
  author = "M{\"u}ller, J. and Gar\c{c}on, {\'I}. and Mart\'\i n, A.",
  journal = nat # { Genetics}, pages = {3--9}, year = 2020,
}
`;
const MACRO = '% @misc{old, title = {x}}\n@string{nat = "Nature"}\n';
const SAMPLES = {
  vcf: ['', CARD],
  ris: ['Provider: A library\n\n', REFERENCE],
  bib: [MACRO, ENTRY],
  nbib: ['\n', 'PMID- 7\nTI  - Counting\n      swifts\nFAU - Lee, Ann\n\n'],
  ciw: ['FN Web of Science\nVR 1.0\n', 'PT J\nAU Lee, A\n   Ray, B\nTI Counting\n   swifts\nER\n\n'],
};

describe('cards and references', () => {
  test.each([
    [
      CARD,
      {
        name: 'Jörg Müller',
        'family name': 'Müller',
        'given name': 'Jörg',
        phone: '555; 556',
        address: '1 Elm, rear, Köln',
      },
    ],
    [REFERENCE, { type: 'JOUR', title: 'Counting swifts', author: 'Lee, A.; Ray, B.', year: '2020', pages: '3-9' }],
    [
      MACRO + ENTRY,
      {
        'citation key': 'lee20',
        'entry type': 'article',
        title: 'The DNA of Straße & co',
        author: 'Müller, J. and Garçon, Í. and Martín, A.',
        journal: 'Nature Genetics',
        pages: '3-9',
        year: '2020',
      },
    ],
  ])('each is one row: %#', async (text, record) => expect(await recordsOf(text + text)).toEqual([record, record]));

  test.each(Object.entries(SAMPLES))(
    '--unique writes .%s back byte for byte, in its own encoding',
    (extension, [top, entry]) => {
      const other = entry.replace(/M=C3=BCl|Counting|The \{DNA\}/, 'Quite another né');
      for (const encoding of ['utf-8', 'windows-1252']) {
        const files = [
          write(`a.${extension}`, iconv.encode(top + other + entry + entry, encoding)),
          write(`b.${extension}`, iconv.encode(other + entry, encoding)),
        ];
        const column = extension === 'vcf' ? 'FN' : 'title';
        expect(run(['dedupe', ...files, '-c', column, '-k', '0', '--unique', '-o', `out.${extension}`]).status).toBe(0);
        expect(readFileSync(path(`out.${extension}`))).toEqual(iconv.encode(top + other + entry, encoding));
      }
    },
  );

  test('rows that share no lines stay whole', () => {
    for (const name of ['contacts.vcf', 'papers.ris'])
      expect(run(['dedupe', fixture(`cases/${name}`), '--unique']).stdout).toBe(
        readFileSync(fixture(`cases/${name}`), 'utf8'),
      );
  });

  test('merged references are refused under a name that promises references', () =>
    expectOneLineError(
      { ...run(['dedupe', write('c.ris', REFERENCE), '-c', 'title', '--merge', '-o', 'm.ris']) },
      /cannot be written as cards/,
    ));

  test.each([
    [CARD.replace('END:VCARD', '') + CARD, /line 1 starts an entry that has no end/],
    [CARD + CARD.replace('BEGIN', ''), /line 20 ends an entry that has no start/],
    [ENTRY.replace('co}', 'co'), /line 1 starts an entry/],
  ])('a broken entry is an error that names its line: %#', (text, message) =>
    expectRejection(contentsOf(Buffer.from(text)), 'MALFORMED_INPUT', message),
  );
});

test.each([
  ['<?xml version="1.0"?>\n<people>\n<p>Ann</p>\n</people>\n', 'XML'],
  ['- name: Ann\n  city: Oslo\n- name: Bo\n  city: Oslo\n', 'YAML'],
  ['BEGIN:VCALENDAR\nBEGIN:VEVENT\n', 'iCalendar'],
  ['%0 Journal Article\n%T Tides\n', 'EndNote'],
])('other structured text is refused by name: %#', async (text, name) => {
  await expectRejection(contentsOf(Buffer.from(text)), 'MALFORMED_INPUT', new RegExp(name));
  expect((await contentsOf(Buffer.from(text), { format: 'list' })).format).toBe('list');
});

describe('no row goes missing', () => {
  test.each([
    ['trailing-tab.txt', ['PT', 'AU', 'TI', 'PY'], 2],
    ['ragged.txt', ['Account', 'Date', 'Payee', 'Amount', 'Code', 'Ref'], 3],
    ['spaced.csv', ['billed to', 'street'], 2],
    ['unnamed-notes.xlsx', ['Firma', '2'], 6],
    ['two-tables.csv', ['name', 'city'], 10],
    ['markdown-cell.csv', ['id', 'comment'], 3],
    ['late-note.xlsx', ['name', 'city', '3'], 250],
    ['late-extra.csv', ['name', 'city', '3', '4'], 211],
  ])('%s', async (name, columns, rows) => {
    const found = await contentsOf(fixture(`cases/${name}`));
    expect([found.columns, found.cells.length]).toEqual([columns, rows]);
  });

  test('a header may be shorter than its rows', async () =>
    expect((await contentsOf(Buffer.from('name,city\nAnn,Oslo,1\nBo,Rome,2\n'))).columns).toEqual([
      'name',
      'city',
      '3',
    ]));

  test.each([
    ['Measure,2021,2022,2023\nVisits,120,140,150\nLoans,80,75,90\n', ['Measure', '2021', '2022', '2023']],
    ['Parish,2011,2001,1991\nEly,120,140,150\nSoham,80,75,90\n', ['Parish', '2011', '2001', '1991']],
  ])('a header may be of years: %#', async (text, columns) =>
    expect((await contentsOf(Buffer.from(text), { format: 'csv' })).columns).toEqual(columns),
  );

  test.each(['Ann,2021,2022\nBo,2019,2023\nCy,2001,2004\n', 'Ann,1950,2020\nBo,80,75\nCy,3,4\n'])(
    'years over years, or far apart, are not taken for a header: %#',
    (text) => expectRejection(contentsOf(Buffer.from(text), { format: 'csv' }), 'AMBIGUOUS_INPUT', /looks like data/),
  );

  test('a second table stays in its own format, and is counted in another', () => {
    const file = fixture('cases/two-tables.csv');
    expect(run(['dedupe', file, '-c', 'name', '-k', '0', '--unique']).stdout).toBe(readFileSync(file, 'utf8'));
    expect(run(['dedupe', file, '-c', 'name', '-k', '0', '--unique', '--format', 'json']).stderr).toContain(
      '4 rows above the header or below the table',
    );
  });

  test('a guessed column does not delete rows that differ in all else', () => {
    expectOneLineError(run(['dedupe', fixture('cases/job-titles.csv'), '--unique']), /--column.*--auto/);
    expect(
      jsonl(['dedupe', write('same.csv', 'name,city\nAnn,Oslo\nAnn,Oslow\nAnn,\nBo,Rome\n'), '--unique']),
    ).toHaveLength(2);
  });
});

describe('encodings', () => {
  const documentOf = async (bytes, options = {}) =>
    readDocument(await openBytes(Readable.from([bytes])), new Reading('page', options));

  test.each([
    ['iso-8859-9', 'windows-1254', '“Işık”'],
    ['tis-620', 'windows-874', '…ไทย'],
    ['gb2312', 'gb18030', '朱镕基𠮷'],
    ['ks_c_5601-1987', 'cp949', '똠방'],
  ])("a page's label %s means what it does in a browser", async (label, encoding, text) =>
    expect(
      (await documentOf(iconv.encode(`<!doctype html><meta charset="${label}"><p>${text}</p>`, encoding))).trim(),
    ).toBe(text),
  );

  test.each(['gb18030', 'utf-32le'])('U+FFFD is a character in %s, and bad bytes are not', async (encoding) => {
    const bytes = iconv.encode('a\ufffd', encoding);
    expect(await documentOf(bytes, { encoding })).toBe('a\ufffd');
    await expectRejection(documentOf(Buffer.concat([bytes, Buffer.alloc(4, 0xff)]), { encoding }), 'MALFORMED_INPUT');
  });
});

test('an altered text gives its rows and all its text, however it is cut, or an error of ours', () =>
  forRandomAsync(500, async (random) => {
    const [top, entry] = random.pick([
      ...Object.values(SAMPLES),
      ['Title\n\nname,city\n', '"Lee, A",Oslo\n'],
      ['id\tname\n', '1\tAnn\t\n'],
      ['', '{"a":[1,{"b":"c\\n"}]}\n'],
    ]);
    const bytes = [...Buffer.from(top + entry.repeat(3))];
    for (let edits = random.below(5); edits > 0; edits--) {
      const from = random.below(bytes.length);
      const added = random.pick([
        [],
        [random.below(128)],
        [...Buffer.from(random.pick([...'{}"@=\\\n\r;:,(']))],
        bytes.slice(from, from + 30),
      ]);
      bytes.splice(random.below(bytes.length), random.below(random.pick([2, 20])), ...added);
    }
    const read = async (size) => {
      const pieces = range(0, Math.ceil(bytes.length / size)).map((at) =>
        Buffer.from(bytes.slice(at * size, (at + 1) * size)),
      );
      try {
        const reading = new Reading('altered', {}, { raw: true });
        const { batches, after, format } = await readContents(await openBytes(Readable.from(pieces)), reading);
        const rows = [];
        for await (const batch of batches) rows.push(...batch);
        if (!format.startsWith('json') && (reading.holdsBytes || !reading.encoding))
          expect(rows.map(({ before, raw }) => before + raw).join('') + after()).toBe(
            Buffer.from(bytes).toString(reading.holdsBytes ? 'latin1' : 'utf8'),
          );
        return rows.map(({ cells, line }) => [line, cells.filter(Boolean)]);
      } catch (error) {
        if (!(error instanceof GramsieveError)) throw error;
        return error.code;
      }
    };
    expect(await read(1 + random.below(40))).toEqual(await read(bytes.length + 1));
  }));

test('a stray zero byte does not make a short file UTF-16', () => {
  const { status, stderr } = run(['search', write('zero.txt', 'Anna Smith\0\nBo Li\n'), 'Bo Li']);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/line 1 has a zero byte/)]);
});

test('a cell of several lines with \\" is read alike wherever its bytes are cut', async () => {
  const bytes = Buffer.from('name,city\n"Lee, \\",Oslo\nLee, A",Oslo\n"Ray, B",Rome\n');
  for (const cut of range(1, bytes.length)) {
    const source = await openBytes(Readable.from([bytes.subarray(0, cut), bytes.subarray(cut)]));
    const cells = [];
    for await (const batch of (await readContents(source, new Reading('cut', { format: 'csv' }))).batches)
      cells.push(...batch.map((row) => row.cells));
    expect(cells).toEqual([
      ['Lee, ",Oslo\nLee, A', 'Oslo'],
      ['Ray, B', 'Rome'],
    ]);
  }
});
