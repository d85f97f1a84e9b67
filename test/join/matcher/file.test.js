import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { hostname } from 'node:os';
import { expect, test } from 'vitest';
import { FuzzyIndex, loadMatcher, RecordMatcher, saveMatcher } from '../../../dist/src/index.js';
import { whileLocked } from '../../../dist/src/io/store/file-lock.js';
import { workspace } from '../../support/cli.js';
import { ANA, CY, FEW } from '../../support/customers.js';
import { expectError, expectRejection } from '../../support/expect.js';
import { forRandom } from '../../support/random.js';

const { path, write, folder } = workspace();
const build = () => RecordMatcher.build(FEW, { primaryKey: 'id' });
const lockOf = (name, pid) => write(`.${name}.lock.${hostname().replace(/\W/g, '_').slice(0, 64)}.${pid}.x`, '');

test('any changed, missing or extra byte is refused', async () => {
  const bytes = (await build()).toBytes();
  const open = (own) => () => RecordMatcher.fromBytes(own);
  const flipped = (place) => bytes.map((byte, at) => (at === place ? byte ^ 4 : byte));
  for (let place = 0; place < 24; place++)
    expectError(
      open(flipped(place)),
      place < 4 ? 'NOT_AN_INDEX' : place >= 8 && place < 12 ? 'UNSUPPORTED_VERSION' : 'CORRUPT_INDEX',
    );
  forRandom(20, (random) => {
    expectError(
      open(flipped(random.between(24, bytes.length - 1))),
      'CORRUPT_INDEX',
      /matcher is damaged: its checksum/,
    );
    expectError(open(bytes.subarray(0, random.between(4, bytes.length - 1))), 'CORRUPT_INDEX', /truncated/);
  });
  expectError(open(Buffer.concat([bytes, Buffer.of(0)])), 'CORRUPT_INDEX', /too long/);
  for (const foreign of [new Uint8Array(0), FuzzyIndex.build(['a']).toBytes()])
    expectError(open(foreign), 'NOT_AN_INDEX', /not a gramsieve matcher/);
  await expectRejection(
    loadMatcher(path(write('cut.gsm', bytes.subarray(0, 99)))),
    'CORRUPT_INDEX',
    /cut\.gsm: .*truncated/,
  );
});

test('fromBytes takes a copy, from any offset', async () => {
  const bytes = Buffer.concat([Buffer.of(1), (await build()).toBytes()]).subarray(1);
  const matcher = RecordMatcher.fromBytes(bytes);
  bytes.fill(0);
  expect(matcher.match(CY)).toMatchObject([{ key: 4, group: 3 }]);
});

test('a matcher of format version 1 opens, and goes on where it was', async () => {
  const matcher = await loadMatcher('test/fixtures/matcher-1.gsm');
  expect(matcher.entries().map(({ key, group }) => `${key}:${group}`)).toEqual(['1:1', '2:2', '3:1', '5:4']);
  const found = matcher.match({ ...ANA, phone: '202 555 0144', name: 'Anna Ruiz' });
  expect(found.map(({ key, score }) => [key, score.toFixed(5)])).toEqual([
    [1, '0.99385'],
    [3, '0.99385'],
  ]);
  expect(
    matcher.upsert([
      { id: 6, ...CY },
      { ...FEW[1], id: 5, town: 'Taos' },
    ]),
  ).toEqual([{ key: 6, group: 5 }]);
});

test('a save never writes over an update that it has not seen', async () => {
  const file = path('both.gsm');
  await saveMatcher(await build(), file);
  const [one, other] = [await loadMatcher(file), await loadMatcher(file)];
  one.remove([1]);
  other.remove([2]);
  await saveMatcher(one, file);
  await expectRejection(saveMatcher(other, file), 'FILE_CHANGED', /Load it again/);
  one.remove([3]);
  await saveMatcher(one, file);
  await saveMatcher(other, path('copy.gsm'));
  expect((await loadMatcher(file)).entries().map(({ key }) => key)).toEqual([2, 4]);
  expect(readdirSync(folder).filter((name) => name[0] === '.')).toEqual([]);
});

test("a save waits for a living process's lock, and clears a dead one's", async () => {
  const file = path(write('locked.gsm', 'old'));
  lockOf('locked.gsm', spawnSync(process.execPath, ['-e', '']).pid);
  const held = lockOf('locked.gsm', process.pid);
  await expectRejection(
    whileLocked(file, () => write('locked.gsm', 'new'), 30),
    'WRITE_FAILED',
    /another process.*remove .*lock/,
  );
  const saving = saveMatcher(await build(), file);
  expect(readFileSync(file, 'utf8')).toBe('old');
  rmSync(path(held));
  await saving;
  expect([(await loadMatcher(file)).size, readdirSync(folder).filter((name) => name[0] === '.')]).toEqual([4, []]);
});
