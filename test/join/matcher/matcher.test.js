import { expect, test } from 'vitest';
import { accuracyOfLabels } from '../../../dist/bench/support/accuracy.js';
import { findDuplicateRecords, learnModel, matchRecords, RecordMatcher } from '../../../dist/src/index.js';
import { ANA, BEN, CY, customers, FEW, groupsIn } from '../../support/customers.js';
import { expectError, expectRejection } from '../../support/expect.js';
import { range } from '../../support/random.js';

const build = (records, options) => RecordMatcher.build(records, { primaryKey: 'id', ...options });
const keysOf = (found) => found.map(({ key }) => key);
const { records, truth } = customers(150);

test('match gives the stored records with their groups, scores and reasons, and changes nothing', async () => {
  const matcher = await build(FEW);
  const before = matcher.toBytes();
  const [best, next, ...rest] = matcher.match({ name: 'Ana Ruiz', phone: '202 555 0143' });
  expect([best, next, rest]).toMatchObject([{ key: 1, group: 1, record: FEW[0] }, { key: 3, group: 1 }, []]);
  expect(best.score).toBeGreaterThan(0.9);
  expect(best.reasons.map(({ column, verdict }) => `${column} ${verdict}`)).toEqual([
    'name agrees',
    'phone agrees',
    'town missing',
  ]);
  expect(keysOf(matcher.match(ANA, { limit: 1 }))).toEqual([1]);
  expect(matcher.match({ name: 'Di Marsh', phone: '(505) 555-0199' })).toEqual([]);
  expect(matcher.match({ ...ANA, town: 'Boise' }, { minScore: 0 }).length).toBeGreaterThan(2);
  expect(matcher.toBytes()).toEqual(before);
});

test.each([
  ['no options', {}],
  ['a higher cut', { minScore: 0.95 }],
  ['blocks', { blocks: 'town' }],
  ['a rule', { rules: [{ column: 'street', maxEdits: 0 }] }],
  ['columns', { columns: ['name', 'mail'] }],
  [
    'decisions',
    {
      decisions: [
        { decision: 'accept', left: records[0], right: records[1] },
        { decision: 'reject', left: records[2], right: records[truth.lastIndexOf(truth[2])] },
      ],
    },
  ],
])('with %s, it starts from the groups of findDuplicateRecords', async (_, options) => {
  const expected = await findDuplicateRecords(records, options);
  expect(expected.length).toBeGreaterThan(20);
  expect(groupsIn(await build(records, options))).toEqual(expected.map(({ ids }) => ids.map((id) => records[id].id)));
});

test('under a model, match finds what a join finds, with the same scores and reasons', async () => {
  const [stored, fresh] = [records.slice(0, 220), records.slice(220)];
  const model = await learnModel(stored);
  const matcher = await build(stored.slice(0, 100), { model });
  matcher.upsert(stored.slice(100));
  const expected = await matchRecords(fresh, stored, { model, keep: 'all' });
  const found = fresh.flatMap((record, left) =>
    matcher
      .match(record)
      .map(({ key, score, reasons }) => ({
        left,
        right: Number(key.slice(1)),
        score: expect.closeTo(score, 5),
        reasons,
      }))
      .sort((a, b) => a.right - b.right),
  );
  expect(expected.length).toBeGreaterThan(50);
  expect(expected).toEqual(found);
});

test.each([0, 1, 5, 150])('from %i records, upserts one by one end near one run on all', async (first) => {
  const matcher = await build(records.slice(0, first));
  for (const record of records.slice(first)) matcher.upsert([record]);
  const numbers = new Map();
  const labels = records.map(
    ({ id }, at) => numbers.get(matcher.groupOf(id)) ?? numbers.set(matcher.groupOf(id), at).get(matcher.groupOf(id)),
  );
  expect(accuracyOfLabels(labels, truth).f1).toBeGreaterThan(0.98);
});

test('an edit moves a record, and the same record again changes nothing', async () => {
  const matcher = await build(FEW);
  expect(matcher.upsert([{ id: 3, ...BEN }])).toEqual([{ key: 3, group: 2 }]);
  expect(matcher.upsert([{ id: 3, ...BEN, note: 'rang twice' }, FEW[0]])).toEqual([]);
  expect(keysOf(matcher.match(ANA))).toEqual([1]);
  expect(matcher.match(BEN).map(({ record }) => record.note)).toEqual([undefined, 'rang twice']);
  expect(matcher.size).toBe(4);
});

test('the number of a removed group is not given again, even after a save', async () => {
  const matcher = await build(FEW);
  expect([matcher.groupOf(4), matcher.remove([4]), matcher.groupOf(4)]).toEqual([3, [], undefined]);
  expect(RecordMatcher.fromBytes(matcher.toBytes()).upsert([{ id: 4, ...CY }])).toEqual([{ key: 4, group: 4 }]);
});

test('the older number survives a merge, and the oldest record keeps it in a split', async () => {
  const bridge = { id: 9, name: 'Di Marsh', phone: '(505) 555-0199', town: 'Taos' };
  const matcher = await build(FEW, {
    decisions: [FEW[1], FEW[3]].map((right) => ({ decision: 'accept', left: bridge, right })),
  });
  expect(matcher.upsert([bridge])).toEqual([
    { key: 4, group: 2 },
    { key: 9, group: 2 },
  ]);
  expect(matcher.remove([9])).toEqual([{ key: 4, group: 4 }]);
});

test('decisions hold through edits, saves, later records and a new learning', async () => {
  const decisions = [
    { decision: 'reject', left: FEW[0], right: FEW[2] },
    { decision: 'accept', left: FEW[1], right: FEW[3] },
  ];
  const matcher = RecordMatcher.fromBytes((await build(FEW, { decisions })).toBytes());
  expect(keysOf(matcher.match(FEW[0]))).toEqual([1]);
  expect(keysOf(matcher.match(FEW[1]))).toEqual([2, 4]);
  matcher.upsert([
    { ...FEW[0], id: 3 },
    { ...FEW[0], id: 5 },
    { ...FEW[3], town: 'Taos' },
  ]);
  expect(groupsIn(matcher)).toEqual([
    [1, 5],
    [2, 4],
  ]);
  await matcher.relearn();
  expect(groupsIn(matcher)).toEqual([
    [1, 5],
    [2, 4],
  ]);
  expect(matcher.decide([{ decision: 'reject', left: FEW[1], right: FEW[3] }])).toEqual([{ key: 4, group: 4 }]);
  await expectRejection(
    build(FEW, { decisions: [...decisions, { ...decisions[0], decision: 'accept' }] }),
    'INVALID_ARGUMENT',
    /contradict/,
  );
});

test('blocks and rules bind later records, whose dates are read as the whole table wrote them', async () => {
  const dated = FEW.map((record, at) => ({
    ...record,
    seen: ['03/04/2024', '25/04/2024', '04/04/2024', '13/01/2024'][at],
  }));
  const matcher = await build(dated, { blocks: 'town', rules: [{ column: 'seen', days: 2 }] });
  expect(keysOf(matcher.match({ ...ANA, seen: '06/04/2024' }))).toEqual([3]);
  for (const other of [{ seen: '03/05/2024' }, { seen: 'soon' }, {}, { seen: '03/04/2024', town: 'Taos' }])
    expect(matcher.match({ ...ANA, ...other })).toEqual([]);
  // It matches the third, but is too far from the first to be in their group.
  matcher.upsert([{ ...ANA, name: 'Anna Ruis', id: 5, seen: '06/04/2024' }]);
  expect(matcher.groupOf(5)).not.toBe(matcher.groupOf(1));
});

test('a small matcher starts to compare a column once that varies', async () => {
  const shirts = ['Oxford', 'Polo', 'Flannel', 'Linen'].map((name, id) => ({ id, name, size: 'M', colour: '' }));
  const matcher = await build(shirts);
  const compared = () => matcher.match({ name: 'Oxford' })[0].reasons.map(({ column }) => column);
  matcher.upsert([{ id: 4, name: 'Denim', size: 'm', colour: 'N/A' }]);
  expect(compared()).toEqual(['name']);
  matcher.upsert([{ id: 5, name: 'Jersey', size: 'M', colour: 'red' }]);
  expect(compared()).toContain('colour');
});

test('each value of a list is matched by itself', async () => {
  const matcher = await build(
    FEW.map((record) => ({ ...record, phone: `555 0${record.id}99 777; ${record.phone}` })),
    { split: { phone: ';' } },
  );
  const [{ key, reasons }] = matcher.match({ name: 'Ben Ot', phone: ['999 888 7777', '303 555 0178'] });
  expect([key, reasons[1].verdict]).toEqual([2, 'agrees']);
});

test('a large group holds together when all but two of its records go', async () => {
  const copies = range(0, 60).map((at) => ({
    ...records[0],
    id: at,
    street: `${records[0].street} ${'abcdef'[at % 6].repeat(2)}${'ghijklmnop'[Math.floor(at / 6)]}`,
  }));
  const matcher = await build([...copies, ...records.filter((_, at) => truth[at] !== truth[0])]);
  expect(groupsIn(matcher)[0]).toHaveLength(60);
  expect(matcher.remove(range(1, 59))).toEqual([]);
  expect(matcher.groupOf(59)).toBe(1);
});

test('it keeps copies, with their dates and big integers', async () => {
  const record = { id: 'x\ud800', ...ANA, since: new Date(0), points: 2n ** 70n, tags: { vip: true } };
  const given = structuredClone(record);
  const matcher = await build([given, FEW[1]]);
  given.name = matcher.match(ANA)[0].record.name = 'Someone Else';
  expect(RecordMatcher.fromBytes(matcher.toBytes()).entries()[0]).toEqual({ key: record.id, group: 1, record });
});

test('a key is not compared, unless it says something', async () => {
  const named = await build(
    FEW.map(({ id, ...rest }) => ({ ...rest, ref: `A-${7 ** id}` })),
    { primaryKey: 'ref' },
  );
  expect(named.match(ANA)[0].reasons.map(({ column }) => column)).not.toContain('ref');
  const mailed = await build(
    FEW.map(({ id, ...rest }) => ({ ...rest, mail: `${rest.name.replace(' ', '.')}@example.org` })),
    { primaryKey: 'mail' },
  );
  expect(mailed.match(ANA)[0].reasons.map(({ column }) => column)).toContain('mail');
});

test('a bad key or record is refused, and nothing changes', async () => {
  const matcher = await build(FEW);
  const [before, good] = [matcher.toBytes(), { id: 7, ...CY }];
  expectError(() => matcher.upsert([good, CY]), 'INVALID_ARGUMENT', /records\[1\] has no key, "id"/);
  for (const id of ['', ' ', Number.NaN, true, {}])
    expectError(() => matcher.upsert([good, { ...CY, id }]), 'INVALID_ARGUMENT', /key of records\[1\]/);
  expectError(
    () => matcher.upsert([good, good]),
    'INVALID_ARGUMENT',
    /records\[0\] and records\[1\] have the same key, 7/,
  );
  expectError(
    () => matcher.upsert([good, { id: 8, nom: 'Cy' }]),
    'UNKNOWN_COLUMN',
    /records\[1\] has none of .*"name", "phone", "town"/,
  );
  expectError(() => matcher.upsert([good, { ...CY, id: 8, call() {} }]), 'INVALID_ARGUMENT', /cannot be stored/);
  expectError(() => matcher.match({ nom: 'Cy' }), 'UNKNOWN_COLUMN', /It has: nom/);
  expectError(() => matcher.remove([1, '2']), 'INVALID_ARGUMENT', /No record has the key "2"/);
  expectError(() => matcher.remove([1, 1]), 'INVALID_ARGUMENT', /given twice/);
  for (const call of [
    () => matcher.upsert(good),
    () => matcher.remove('1'),
    () => matcher.match('Cy'),
    () => matcher.match(CY, { limt: 1 }),
    () => matcher.decide([{}]),
    () => RecordMatcher.fromBytes('x'),
  ])
    expectError(call, 'INVALID_ARGUMENT');
  expect(matcher.toBytes()).toEqual(before);
  for (const options of [
    { primaryKey: undefined },
    { primaryKey: 'town' },
    { blocks: ['a'] },
    { rules: [{ column: 'name', metric: 'tfidf' }] },
  ])
    await expectRejection(build(FEW, options), 'INVALID_ARGUMENT');
});

test('a change while it learns again is kept', async () => {
  const matcher = await build(FEW);
  const learning = matcher.relearn();
  matcher.remove([1]);
  await expectRejection(learning, 'INVALID_ARGUMENT', /changed while/);
  expect(keysOf(matcher.match(ANA))).toEqual([3]);
});
