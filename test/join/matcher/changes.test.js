import { expect, test } from 'vitest';
import { RecordMatcher } from '../../../dist/src/index.js';
import { contentsOf } from '../../../dist/src/join/matcher/record-matcher.js';
import { customers } from '../../support/customers.js';
import { shuffled } from '../../support/people.js';
import { forRandomAsync, range } from '../../support/random.js';

const numbersIn = (matcher) => new Map(matcher.entries().map(({ key, group }) => [key, group]));

/** The promises, for one change. Both maps have the oldest key first. `used` are all the numbers that have been seen. */
function expectLasting(before, after, used) {
  const heirs = new Map();
  for (const [key, number] of before) if (after.has(key) && !heirs.has(number)) heirs.set(number, key);
  for (const number of new Set(after.values())) {
    const inherited = [...heirs].filter(([, key]) => after.get(key) === number).map(([own]) => own);
    if (inherited.length > 0) expect(number).toBe(Math.min(...inherited));
    else expect(number).toBeGreaterThan(Math.max(0, ...used));
  }
  for (const number of after.values()) used.add(number);
}

test('group numbers last and decisions hold, through random upserts, removals, saves and loads', async () => {
  const seen = { merges: 0, splits: 0 };
  await forRandomAsync(10, async (random) => {
    const { records } = customers(25, () => random.between(1, 4), random.below(1e6));
    const [a, b, c, d] = records;
    const twin = { ...a, id: 'twin' };
    const decisions = [
      { decision: 'reject', left: a, right: twin },
      { decision: 'accept', left: b, right: c },
      { decision: 'reject', left: c, right: d },
    ];
    const stored = new Map([twin, ...records.slice(0, random.pick([4, 30]))].map((record) => [record.id, record]));
    const options = { primaryKey: 'id', decisions };
    // One is never saved, and so shows that saving changes no later answer.
    const steady = await RecordMatcher.build(stored.values(), options);
    let saved = await RecordMatcher.build(stored.values(), options);
    const [used, gone] = [new Set(numbersIn(steady).values()), new Set()];
    const some = (items) => shuffled(random, items).slice(0, random.between(1, 3));
    const mixed = (id) => {
      const [one, other] = [random.pick(records), random.pick(records)];
      return random.pick([
        { ...one, id },
        { ...one, id },
        { ...one, mail: other.mail, street: other.street, id },
        { id, name: '' },
      ]);
    };
    for (let step = 0; step < 40; step++) {
      const before = numbersIn(steady);
      const removed = random.chance(0.3) ? some([...stored.keys()]) : [];
      const added = removed.length > 0 ? [] : some(range(0, 80)).map((at) => mixed(`c${at}`));
      const [changes, others] = [steady, saved].map((one) =>
        removed.length > 0 ? one.remove(removed) : one.upsert(added),
      );
      for (const key of removed) stored.delete(key) && gone.add(key);
      for (const record of added) stored.set(record.id, record);
      if (random.chance(0.3)) saved = RecordMatcher.fromBytes(saved.toBytes());

      const after = numbersIn(steady);
      expect(steady.entries().map(({ record }) => record)).toEqual([...stored.values()]);
      expect([steady.size, removed.map((key) => steady.groupOf(key))]).toEqual([
        stored.size,
        removed.map(() => undefined),
      ]);
      expect(changes).toEqual(
        [...after].filter(([key, group]) => before.get(key) !== group).map(([key, group]) => ({ key, group })),
      );
      expect(others).toEqual(changes);
      expectLasting(before, after, used);
      for (const { decision, left, right } of decisions)
        if (!gone.has(left.id) && !gone.has(right.id))
          expect(after.get(left.id) === after.get(right.id)).toBe(decision === 'accept');
      const probe = random.pick(records);
      expect(saved.match(probe, { minScore: 0 })).toEqual(steady.match(probe, { minScore: 0 }));
      for (const { key, group } of changes)
        seen[[...before.values()].includes(group) ? 'merges' : 'splits'] += Number(before.has(key));
    }
  });
  expect(Math.min(seen.merges, seen.splits)).toBeGreaterThan(5);
});

test('removals leave nothing behind, in memory or in the bytes', async () => {
  const { records } = customers(150);
  const matcher = await RecordMatcher.build(records.slice(0, 200), { primaryKey: 'id' });
  matcher.upsert(records.slice(200));
  matcher.upsert(records.slice(0, 20).map((record, at) => ({ ...records[at + 20], id: record.id })));
  matcher.remove(records.slice(1).map(({ id }) => id));
  expect(contentsOf(matcher).records.idCount).toBe(1);
  expect(matcher.match(records[20]).map(({ key }) => key)).toEqual(['c0']);
  matcher.remove(['c0']);
  const bytes = matcher.toBytes();
  expect(Buffer.from(bytes).includes('example.org')).toBe(false);
  const { postings, countedRows } = contentsOf(RecordMatcher.fromBytes(bytes)).stored.index;
  expect([postings.records.length, countedRows]).toEqual([0, 0]);
});
