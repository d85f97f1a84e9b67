import { PassThrough } from 'node:stream';
import { expect, test } from 'vitest';
import { openSource, writeRecords } from '../../dist/src/index.js';
import { workspace } from '../support/cli.js';
import { collected } from '../support/joins.js';
import { range } from '../support/random.js';

const { path } = workspace();

test.each(['csv', 'tsv.gz', 'json', 'jsonl', 'xlsx', 'parquet'])(
  'records written as %s are read back',
  async (name) => {
    await writeRecords(path(`out.${name}`), [
      { name: 'Łódź, "PL"', n: 7 },
      { name: 'Oslo', ok: true },
    ]);
    const source = await openSource(path(`out.${name}`), { header: true });
    const rows = (await collected(source)).map(({ cells }) => range(0, 3).map((at) => (cells[at] ?? '').toLowerCase()));
    expect([source.columns, rows]).toEqual([
      ['name', 'n', 'ok'],
      [
        ['łódź, "pl"', '7', ''],
        ['oslo', '', 'true'],
      ],
    ]);
  },
);

test('a stream gets CSV that a spreadsheet cannot run', async () => {
  const stream = new PassThrough({ encoding: 'utf8' });
  await writeRecords(stream, ['=A1', 'plain']);
  expect(stream.read()).toBe("text\n'=A1\nplain\n");
});
