import { expect, test } from 'vitest';
import { RecordMatcher } from '../../../dist/src/index.js';
import { findNearest } from '../../../dist/src/join/matcher/nearest-rows.js';
import { contentsOf } from '../../../dist/src/join/matcher/record-matcher.js';
import { mutate, Random, randomText, range } from '../../support/random.js';

const LETTERS = [...'abcdefghij'];

/** The cosine of the first row with each of the others. */
function cosinesByScan({ corpus, features: { starts, features, weights } }) {
  const entries = (row) => range(starts[row], starts[row + 1]).map((at) => [features[at], weights[at] / 0xffff]);
  const [own, ...others] = corpus.sides[0].rowOf;
  const vector = new Map(entries(own));
  return others.map((row) =>
    entries(row).reduce((sum, [feature, weight]) => sum + weight * (vector.get(feature) ?? 0), 0),
  );
}

test('the lists lead to the row that a scan finds nearest, when all words are common and not all lists are read', async () => {
  const random = new Random(5);
  const words = range(0, 40).map(() => randomText(random, LETTERS, 7));
  const phrase = () =>
    range(0, 3)
      .map(() => random.pick(words))
      .join(' ');
  const all = range(0, 1600).map((id) => ({ id, a: phrase(), b: phrase() }));
  const matcher = await RecordMatcher.build(all.slice(0, 1500), { primaryKey: 'id', threads: 1 });
  matcher.upsert(all.slice(1500));
  matcher.remove(range(0, 100));
  const live = all.slice(100);
  const { stored, records } = contentsOf(matcher);
  for (let round = 0; round < 20; round++) {
    const { a, b } = random.pick(round % 2 ? live : live.slice(-100));
    const probe = stored.probe({ a: mutate(random, a, 2, LETTERS), b: b.replace(/\S+/, random.pick(words)) });
    expect(probe.rows.features.holders.reduce((sum, rows) => sum + rows)).toBeGreaterThan(8000);
    const cosines = cosinesByScan(stored.read(stored.tableOf([probe.record, ...live]), probe.rows));
    const near = findNearest(stored, records, probe).near.map(({ row, cosine }) => [stored.firstOf(row) - 100, cosine]);
    for (const [at, cosine] of near) expect(cosine).toBeCloseTo(cosines[at], 5);
    expect(near.map(([at]) => at)).toContain(cosines.indexOf(Math.max(...cosines)));
  }
});
