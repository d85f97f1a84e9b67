import { readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { crc32 } from 'node:zlib';
import { expect, test } from 'vitest';
import { FORCED } from '../../dist/src/filter/query.js';
import { Bitmap, FuzzyIndex, GramsieveError, loadIndex, saveIndex } from '../../dist/src/index.js';
import { portableCrc32 } from '../../dist/src/indexer/checksum.js';
import { FORMAT_VERSION } from '../../dist/src/indexer/index-bytes.js';
import { scan } from '../reference/scan.js';
import { EXECUTABLE, expectOneLineError, until, workspace } from '../support/cli.js';
import { errorOf, expectError, expectRejection } from '../support/expect.js';
import { ALPHABETS, forRandom, Random, randomText, range } from '../support/random.js';

const { folder, path, write, exec, start, jsonl } = workspace();

function sample(count) {
  const random = new Random(5);
  const texts = [
    'Zürich',
    ALPHABETS[6].slice(0, 99).join(''),
    ...range(0, count).map(() => randomText(random, [...'abcD '], random.below(9))),
  ];
  const index = FuzzyIndex.build(texts, { q: 2, normalize: 'case', weights: texts.map((_, id) => id % 3) });
  index.remove(3);
  index.add('added');
  return index;
}

test('a saved index keeps its rows, options and changes', async () => {
  const index = sample(50);
  await saveIndex(index, path('a.gsi'));
  for (const loaded of [
    await loadIndex(path('a.gsi'), { verify: true }),
    FuzzyIndex.fromBytes(index.toBytes().buffer),
  ]) {
    expect([loaded.size, loaded.q, loaded.normalize]).toEqual([52, 2, 'case']);
    expect(loaded.search('abc', { minScore: 0 })).toEqual(index.search('abc', { minScore: 0 }));
    expect(loaded.add('next')).toBe(53);
  }
  expect(FuzzyIndex.fromBytes(FuzzyIndex.build([]).toBytes()).search('a')).toEqual([]);
});

test('the portable checksum is the native one', () => {
  const bytes = sample(5).toBytes();
  expect(portableCrc32(bytes.subarray(100), portableCrc32(bytes.subarray(0, 100), 0))).toBe(crc32(bytes));
});

test('every cut and a flip of every byte are refused with their cause', () => {
  const bytes = FuzzyIndex.build(['Anna', 'Bob']).toBytes();
  for (let at = 1; at < bytes.length; at++)
    expectError(() => FuzzyIndex.fromBytes(bytes.subarray(0, at)), 'CORRUPT_INDEX', /truncated/);
  for (let at = 0; at < bytes.length; at++) {
    const code = at < 8 ? 'NOT_AN_INDEX' : at < 12 ? 'UNSUPPORTED_VERSION' : 'CORRUPT_INDEX';
    expectError(() => FuzzyIndex.fromBytes(bytes.with(at, bytes[at] ^ (1 << (at % 8)))), code);
  }
});

test('a foreign, newer, damaged or missing file is refused by name', async () => {
  const bytes = sample(5).toBytes();
  await expectRejection(
    loadIndex(path(write('text.gsi', 'Anna\nBob\n'))),
    'NOT_AN_INDEX',
    /text\.gsi: This is not a gramsieve index/,
  );
  await expectRejection(loadIndex(path(write('empty.gsi', ''))), 'NOT_AN_INDEX', /empty/);
  await expectRejection(
    loadIndex(path(write('new.gsi', bytes.with(8, 9)))),
    'UNSUPPORTED_VERSION',
    /version 9.*Upgrade/,
  );
  await expectRejection(loadIndex(path(write('flip.gsi', bytes.with(900, ~bytes[900])))), 'CORRUPT_INDEX', /checksum/);
  await expectRejection(loadIndex(path('none.gsi')), 'READ_FAILED', /no such file/);
});

test('forged bytes with a right checksum cannot crash or hang a query, and cannot pass verification with a wrong answer', () => {
  const original = sample(400).toBytes();
  const outcomes = { refused: 0, caughtByVerifying: 0, sound: 0 };
  const within = Bitmap.from(range(0, 200));
  forRandom(1200, (random) => {
    const bytes = Buffer.from(original);
    for (let changes = random.between(1, 3); changes > 0; changes--) {
      const at = 4 * random.between(6, random.pick([60, bytes.length / 4 - 1]));
      const values = [
        0,
        -1,
        2 ** 31 - 1,
        -(2 ** 31),
        random.below(70_000),
        bytes.readInt32LE(at) ^ (1 << random.below(32)),
      ];
      bytes.writeInt32LE(random.pick(values), at);
    }
    bytes.writeUInt32LE(crc32(bytes.subarray(16)), 12);
    const refusal = errorOf(() => FuzzyIndex.fromBytes(bytes));
    if (refusal !== undefined) return expect([refusal.code, outcomes.refused++][0]).toBe('CORRUPT_INDEX');

    const index = FuzzyIndex.fromBytes(bytes);
    for (const plan of ['grams', 'thirds', 'letters', undefined]) {
      const forced = { [FORCED]: { search: plan } };
      for (const algorithm of ['hybrid', 'rbmrg', 'dsk'])
        index.search('abcd ab', { maxEdits: 1, algorithm, ...forced });
    }
    index.search('zürich', { metric: 'cosine', within });
    index.nearest('ab c', { match: 'words' });
    index.mostShared('abcd');
    const doubt = errorOf(() => FuzzyIndex.fromBytes(bytes, { verify: true }));
    if (doubt !== undefined) return expect([doubt, outcomes.caughtByVerifying++][0]).toBeInstanceOf(GramsieveError);

    outcomes.sound++;
    const texts = [];
    for (const { id, text } of index.search('', { minScore: 0 })) texts[id] = text;
    const ids = (matches) => matches.map(({ id }) => id).sort();
    expect(ids(index.search('abcd', { maxEdits: 1 }))).toEqual(ids(scan(texts, 'abcd', { maxEdits: 1 }, index)));
  });
  expect(Math.min(...Object.values(outcomes))).toBeGreaterThan(0);
});

test('a full disk leaves the old file whole, and nothing beside it', () => {
  write(
    'full/names.txt',
    range(0, 5000)
      .map((i) => `name ${i}`)
      .join('\n'),
  );
  for (const command of ['index full/names.txt', 'dedupe full/names.txt']) {
    write('full/out', 'old');
    // A limit on file size fails a write as a full disk does.
    const result = exec('sh', ['-c', `ulimit -f 16; "$0" "$1" ${command} -o full/out`, process.execPath, EXECUTABLE]);
    expectOneLineError(result, /Cannot write full\/out/);
    expect([readFileSync(path('full/out'), 'utf8'), readdirSync(path('full'))]).toEqual(['old', ['names.txt', 'out']]);
  }
});

test('a kill during a write leaves the old file whole', async () => {
  write('killed/out.tsv', 'old');
  const { child, ended } = start([
    'dedupe',
    write('same.txt', 'Anna\n'.repeat(30_000)),
    '--pairs',
    '-o',
    'killed/out.tsv',
  ]);
  await until(() =>
    readdirSync(path('killed')).some(
      (name) =>
        name.endsWith('.tmp') &&
        errorOf(() => expect(readFileSync(path(`killed/${name}`)).length).toBeGreaterThan(0)) === undefined,
    ),
  );
  child.kill('SIGKILL');
  await ended;
  expect(readFileSync(path('killed/out.tsv'), 'utf8')).toBe('old');
});

test('saving through a link replaces the file that it points to', async () => {
  symlinkSync(path(write('target.gsi', 'old')), path('link.gsi'));
  await saveIndex(FuzzyIndex.build(['a']), path('link.gsi'));
  expect((await loadIndex(path('target.gsi'))).size).toBe(1);
  await expectRejection(
    saveIndex(FuzzyIndex.build([]), `${folder}/no/folder.gsi`),
    'WRITE_FAILED',
    /no such file or folder/,
  );
});

test.each(range(1, FORMAT_VERSION + 1))('an index of format version %i opens whole', async (version) => {
  const fixture = (name) => fileURLToPath(new URL(`../fixtures/${name}`, import.meta.url));
  const file = fixture(`format-${version}.gsi`);
  // The fixture is `gramsieve index places.csv --column name --weight weight`, then remove(1) and add('Reykjavík').
  // From version 2 on, it has --replace address too. From version 3 on, it has --transliterate, and Reykjavík an alias.
  const transliterate = version > 2;
  const replace = version > 1 ? 'address' : undefined;
  const rows = readFileSync(fixture('places.csv'), 'utf8')
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
  const texts = [...rows.map(([name]) => name), 'Reykjavík'];
  const weights = rows.map(([, , weight]) => Number(weight));
  delete texts[1];
  const index = await loadIndex(file, { verify: true });
  expect(index.size).toBe(rows.length);
  for (const plan of ['grams', 'thirds', 'letters', undefined]) {
    const forced = { [FORCED]: { search: plan } };
    for (const query of ['zurick', 'reykjavik', '𠮷野家', 'harbour 17']) {
      for (const options of [{ maxEdits: 1 }, { metric: 'dice' }])
        expect(index.search(query, { ...options, ...forced })).toEqual(
          scan(texts, query, options, { weights, replace, transliterate }).map((match) =>
            transliterate && match.id === rows.length ? { ...match, alias: match.text } : match,
          ),
        );
    }
  }
  expect(index.explain('5 Birch St.').normalized).toBe(version > 1 ? '5 birch street' : '5 birch st.');
  expect(index.search('Smoky Bay').map(({ text }) => text)).toEqual(transliterate ? ['Reykjavík'] : []);
  expect(jsonl(['info', file])[0].formatVersion).toBe(version);
  expect(jsonl(['search', file, 'lodz'])[0]).toMatchObject({
    line: 4,
    record: { name: 'Łódź', country: 'PL', weight: '7' },
  });
});

test.each([
  [3, 4],
  [4, 3],
])('an index of version %i whose header says %i is refused', (version, claimed) => {
  const bytes = readFileSync(new URL(`../fixtures/format-${version}.gsi`, import.meta.url));
  bytes[8] = claimed;
  expectError(() => FuzzyIndex.fromBytes(bytes), 'CORRUPT_INDEX', /different versions/);
});
