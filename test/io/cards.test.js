import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { workspace } from '../support/cli.js';
import { recordsOf } from '../support/contents.js';
import { forRandomAsync, randomText } from '../support/random.js';

const { write, path, run } = workspace();
const fixture = (name) => resolve(`test/fixtures/cases/${name}`);
const card = (version, ...lines) => ['BEGIN:VCARD', `VERSION:${version}`, ...lines, 'END:VCARD', ''].join('\r\n');
const bytesOf = (text, encoding) => iconv.encode(text, encoding).toString('latin1');

test('version 2.1 keeps the space of a fold, and a fold may cut a character', async () =>
  expect(await recordsOf(fixture('folded.vcf'))).toEqual([
    { name: 'Łucja Kell', notes: 'met at the fair' },
    { name: 'Zoë Marek' },
  ]));

test('a fold puts no space into an address', async () =>
  expect(await recordsOf(card('2.1', 'FN:Bo', 'EMAIL;WORK:bo@exa', ' mple.org'))).toEqual([
    { name: 'Bo', email: 'bo@example.org' },
  ]));

test('folds after any bytes give the value back', () =>
  forRandomAsync(200, async (random) => {
    const name = `a${randomText(random, [...'aé 語😀'], 1 + random.below(30))}a`;
    const folded = [...bytesOf(name, 'utf8')].map((byte) => (random.below(4) === 0 ? `\r\n ${byte}` : byte)).join('');
    expect(await recordsOf(Buffer.from(card('3.0', `FN:${folded}`), 'latin1'))).toEqual([{ name }]);
  }));

test('each property may name its encoding, and --unique keeps its bytes', async () => {
  const names = { 'ISO-8859-2': 'Łucja Kępa', SHIFT_JIS: '山田 能子', 'KOI8-R': 'Иван Марек', 'UTF-8': 'Zoë Li' };
  const cards = Object.entries(names).map(([charset, name]) =>
    Buffer.from(card('2.1', `FN;CHARSET=${charset}:${bytesOf(name, charset)}`), 'latin1'),
  );
  const file = write('charsets.vcf', Buffer.concat([...cards, cards[1]]));
  expect((await recordsOf(path(file))).map(({ name }) => name)).toEqual([...Object.values(names), names.SHIFT_JIS]);
  run(['dedupe', file, '-c', 'name', '--unique', '-o', 'unique.vcf']);
  expect(readFileSync(path('unique.vcf'))).toEqual(Buffer.concat(cards));
});

const merged = (text, ...flags) => run(['dedupe', write('in.vcf', text), '-c', 'name', '--merge', ...flags]).stdout;

test('--merge writes cards, with every different phone', () => {
  run(['dedupe', fixture('merge-cards.vcf'), '--auto', '--merge', '-o', 'merged.vcf']);
  expect(readFileSync(path('merged.vcf'), 'utf8').replace(/\r?\n/g, '\r\n')).toBe(
    card('3.0', 'FN:Una Kell', 'TEL;TYPE=CELL:202-555-0143', 'EMAIL:una@example.org', 'TEL;TYPE=WORK:202-555-0190') +
      card('3.0', 'FN:Ivo Marek', 'TEL:202-555-0178'),
  );
});

test('a merged card has each value once, its labels, and no blank that another card fills', () => {
  const own = ['FN:Una', 'item1.TEL:202-555-0143', 'item1.X-ABLabel:Boat', 'EMAIL:Una@example.org'];
  const other = [
    'FN:Una',
    'TEL:(202) 555 0143',
    'item1.EMAIL:u@example.net',
    'item1.X-ABLabel:Club',
    'EMAIL:una@example.org',
    'ORG:Fen Trust',
  ];
  const text = card('3.0', ...own, 'ORG:N/A') + card('3.0', ...other);
  expect(merged(text, '--survivor', 'first')).toBe(
    card('3.0', ...own, 'item2.EMAIL:u@example.net', 'ORG:Fen Trust', 'item2.X-ABLABEL:Club'),
  );
  expect(JSON.parse(merged(text, '--survivor', 'first', '--format', 'jsonl'))).toMatchObject({
    phone: '202-555-0143',
    email: 'Una@example.org; u@example.net',
    organization: 'Fen Trust',
  });
});

test.each([
  [
    'first',
    ['ADR;HOME:;;1 Elm;Oslo;;;', 'ADR;work;CHARSET=UTF-8;ENCODING=QUOTED-PRINTABLE:;;2=20Ash,=20rear;K=C3=B6ln;;;'],
    '2.1',
  ],
  ['max:updated', ['ADR;TYPE=work:;;2 Ash\\, rear;Köln;;;', 'REV:2024-05-01', 'ADR;TYPE=HOME:;;1 Elm;Oslo;;;'], '4.0'],
])('what is added takes the version of the card that survives: %s', (survivor, lines, version) => {
  const text =
    card('2.1', 'FN:Una', 'ADR;HOME:;;1 Elm;Oslo;;;') +
    card('4.0', 'FN:Una', 'ADR;TYPE=work:;;2 Ash\\, rear;Köln;;;', 'REV:2024-05-01');
  expect(merged(`\ufeff${text}`, '--survivor', survivor)).toBe(`\ufeff${card(version, 'FN:Una', ...lines)}`);
});
