import { expect, test } from 'vitest';
import { chunkText } from '../../dist/src/browser.js';
import { NORMALIZE_MODES, normalize } from '../../dist/src/text/normalize.js';
import { traceOrigins } from '../../dist/src/text/origins.js';
import { pointsOf, textOf } from '../../dist/src/text/points.js';
import { forRandom, randomText, range } from '../support/random.js';

test.each([
  ['Großstraße', 'grossstrasse'],
  ['GROẞ', 'gross'],
  ['Łódź', 'lodz'],
  ['İzmir ısı', 'izmir isi'],
  ['Tromsø Đakovo Æsir Ǿ', 'tromso dakovo aesir o'],
  ['Nguyễn', 'nguyen'],
  ['Zu\u0308rich', 'zurich'],
  ['ΟΔΌΣ οδός', 'οδοσ οδοσ'],
  ['ﬁｎｅ ² ㎒', 'fine 2 mhz'],
  ['O’Brien O´Neil “x” a–b', 'o\'brien o\'neil "x" a-b'],
  ['  a\t\u00a0b\r\n\u200b c\u00add\ufeff ', 'a b cd'],
  ['שָׁלוֹם', 'שלום'],
  ['مُحَمَّد', 'محمد'],
  ['Йошкар Ёж', 'йошкар ёж'],
  ['किताब', 'किताब'],
  ['ที่นี่', 'ที่นี่'],
  ['がぎ ｶﾞ', 'がぎ ガ'],
  ['한국'.normalize('NFD'), '한국'],
])('fold turns %s into %s', (text, folded) => {
  expect(normalize(text, 'fold')).toBe(folded);
});

test('case ignores only case and composition, and none ignores nothing', () => {
  expect(normalize(' ZU\u0308RICH  Straße ΟΔΟΣ ı', 'case')).toBe(' zürich  strasse οδοσ ı');
  expect(normalize(' Zu\u0308 ', 'none')).toBe(' Zu\u0308 ');
});

const TRICKY = [...'aB z  \t\nßİıΣςﬁé\u0301\u0308\u200b\u00a0¨ｶﾞかㄱㅏ\u1100\u1161\u11a8😀\u200dЙᾳ¼-~', '\ud800'];

test('the ASCII shortcut and the traced text both equal plain normalization', () => {
  forRandom(3000, (random) => {
    const text = randomText(random, random.pick([TRICKY, [...'aZ@[`{ ~\t\x7f']]), random.below(9));
    const mode = random.pick(NORMALIZE_MODES);
    expect(textOf(pointsOf(text, mode).view())).toBe(normalize(text, mode));
    expect(textOf(traceOrigins(text, mode).points.view()), JSON.stringify([text, mode])).toBe(normalize(text, mode));
    expect(normalize(text.normalize('NFD'), 'fold')).toBe(normalize(text, 'fold'));
  });
});

test('chunks drop nothing but white space, and all but the last are long enough', () => {
  forRandom(200, (random) => {
    const text = randomText(random, ['a', 'b', '😀', 'cd', ' ', '\n', '\n', '\n \n'], random.below(300));
    const minLength = random.between(1, 60);
    const chunks = chunkText(text, { minLength });
    expect(
      chunks
        .map((chunk) => chunk.text)
        .join('')
        .replace(/\s/g, ''),
    ).toBe(text.replace(/\s/g, ''));
    for (const chunk of chunks)
      expect([chunk.text, chunk.text]).toEqual([text.slice(chunk.start, chunk.end), chunk.text.trim()]);
    for (const chunk of chunks.slice(0, -1)) expect([...chunk.text].length).toBeGreaterThanOrEqual(minLength);
    const fromWindows = chunkText(text.replaceAll('\n', '\r\n'), { minLength });
    expect(fromWindows.map((chunk) => chunk.text.replaceAll('\r', ''))).toEqual(chunks.map((chunk) => chunk.text));
  });
});

test('chunks end at paragraphs, keep the last short piece and split a huge paragraph', () => {
  const paragraph = `${'word '.repeat(119)}word.`;
  expect(chunkText([paragraph, paragraph, paragraph].join('\n\n')).map(({ text }) => text.length)).toEqual([1202, 600]);
  for (const huge of ['word '.repeat(9000).trim(), '😀'.repeat(45_000)]) {
    const chunks = chunkText(huge);
    expect(Math.max(...chunks.map(({ text }) => [...text].length))).toBeLessThan(1010);
    expect(chunks.map(({ text }) => text).join(huge.includes(' ') ? ' ' : '')).toBe(huge);
  }
  expect(chunkText(' \n\n ')).toEqual([]);
});

test('reading a text letter by letter gives what normalizing it whole does', () => {
  for (const letter of range(0, 0x260).map((unit) => String.fromCharCode(unit))) {
    for (const text of [`A${letter} b`, `${letter}\u0301`, `a ${letter}`, `${letter}Z`]) {
      for (const mode of ['fold', 'case', 'none'])
        expect(String.fromCodePoint(...pointsOf(text, mode).view()), text).toBe(normalize(text, mode));
    }
  }
});
