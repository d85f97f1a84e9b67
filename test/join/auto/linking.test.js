import { expect, test } from 'vitest';
import { findDuplicateRecords, linkRecords } from '../../../dist/src/index.js';
import { expectRejection } from '../../support/expect.js';
import { people } from '../../support/people.js';
import { range } from '../../support/random.js';

const crm = [
  { id: 1, first: 'Una', last: 'Kell', 'E-mail': 'una@example.org', Mobile: '202-555-0143' },
  { id: 2, first: 'Ivo', last: 'Marek', 'E-mail': 'ivo@example.com', Mobile: '202-555-0178' },
];
const shop = [
  { customer: 'Bo Li', email: 'bo@example.net', town: 'Soham' },
  { customer: 'Kell, Una', email: 'una@example.org', town: 'Ely' },
];
const cards = [{ name: 'Ivo Marek', tel: ['555 9999', '+1 202 555 0178'] }];

async function link(tables, options) {
  let paired;
  const groups = await linkRecords(tables, { ...options, onPaired: (fields) => (paired = fields) });
  return {
    groups: groups.map(({ members }) => members.map(({ table, id }) => `${table}:${id}`).join(' ')),
    paired: paired?.map((forms) => forms.map((form) => form.join('+')).join('=')),
  };
}

test('columns are paired across three tables, and the groups span them', async () => {
  expect(await link([crm, shop, [], cards])).toEqual({
    groups: ['0:0 1:1', '0:1 3:0'],
    paired: ['first+last=customer=name', 'E-mail=email', 'Mobile=tel'],
  });
  expect((await linkRecords([crm, shop]))[0].score).toBeGreaterThan(0.9);
  expect([await linkRecords([]), await linkRecords([[], []]), await linkRecords([crm])]).toEqual([[], [], []]);
});

test('same overrules the pairing', async () => {
  expect((await link([crm, shop], { same: [['Mobile', 'town'], ['email']] })).paired).toEqual([
    'first+last=customer',
    'Mobile=town',
  ]);
  await expectRejection(link([crm, shop], { same: [['E-mail', 'emial']] }), 'UNKNOWN_COLUMN', /"emial"/);
  for (const options of [{ same: 'a=b' }, { same: ['ab'] }, { keep: 'best' }, { rules: [null] }, { decisions: [1] }])
    await expectRejection(linkRecords([crm, shop], options), 'INVALID_ARGUMENT');
});

test('options and decisions name a column as any table does', async () => {
  const other = [{ ...shop[1], email: 'una@example.com' }];
  expect((await link([crm, other])).groups).toEqual(['0:0 1:0']);
  expect((await link([crm, other], { blocks: 'email' })).groups).toEqual([]);
  expect((await link([crm, other], { rules: [{ column: 'email', maxEdits: 1 }] })).groups).toEqual([]);
  const decisions = [
    { decision: 'reject', left: crm[0], right: shop[1] },
    { decision: 'accept', left: crm[1], right: shop[0] },
  ];
  expect((await link([crm, shop], { decisions })).groups).toEqual(['0:1 1:0']);
});

test('tables that write dates in different ways agree on them', async () => {
  const { records } = people(30, () => 1);
  const [dayFirst, monthFirst] = [0, 1].map((side) =>
    records.map(({ name }, at) => {
      const [day, month] = [1 + ((at * 5) % 28), 1 + (at % 12)];
      return side === 0 ? { name, born: `${day}/${month}/1980` } : { who: name, dob: `${month}/${day}/1980` };
    }),
  );
  expect(await link([dayFirst, monthFirst])).toEqual({
    groups: range(0, 30).map((id) => `0:${id} 1:${id}`),
    paired: ['name=who', 'born=dob'],
  });
});

test('things that one table keeps apart are not merged by way of another', async () => {
  const { records } = people(40, () => 1);
  const players = records.flatMap(({ name }, at) =>
    ['Green', 'White'].map((colour) => ({ item: `${name} player ${colour}`, code: `YP-${at}${colour[0]}` })),
  );
  const offers = records.map(({ name }, at) => ({ title: `${name} player YP-${at}` }));
  expect(await findDuplicateRecords(players)).toEqual([]);
  const groups = await linkRecords([players, offers]);
  expect(groups.length).toBeGreaterThan(10);
  expect(groups.filter(({ members }) => members.length > 2)).toEqual([]);
});
