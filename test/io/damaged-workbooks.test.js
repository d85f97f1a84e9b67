import { createRequire } from 'node:module';
import { expect, test } from 'vitest';
import { DAMAGE, FILES, readOrRefuse } from '../../dist/bench/support/damage.js';
import { reopened } from '../../dist/bench/support/workbooks.js';
import { forRandomAsync } from '../support/random.js';

const sheetJs = createRequire(import.meta.url)('@e965/xlsx');

test.each(Object.keys(DAMAGE))('%s gives rows or a refusal', (kind) =>
  forRandomAsync(30, (random) => expect(readOrRefuse(DAMAGE[kind](random))).resolves.toBeUndefined()),
);

test('an xls file whose sectors form a loop is refused', async () => {
  const bytes = Buffer.from(FILES.xls);
  const [table, directory] = [bytes.readInt32LE(76), bytes.readInt32LE(48)];
  bytes.writeInt32LE(directory, 512 * (table + 1) + 4 * directory);
  await expect(reopened(bytes)).rejects.toThrow(/form a loop/);
});

test('an xls file is read when its table of sectors is too long for the header to list', async () => {
  const container = sheetJs.CFB.read(FILES.xls, { type: 'buffer' });
  sheetJs.CFB.utils.cfb_add(container, '/Pad', Buffer.alloc(8 * 2 ** 20));
  const { rows } = await reopened(Buffer.from(sheetJs.CFB.write(container, { type: 'buffer' })));
  expect(rows).toHaveLength(2);
});

test('an old workbook with an empty record where a text should be is refused', async () => {
  const records = Buffer.from('0908080000050500000000001e0000000a000000', 'hex');
  await expect(reopened(records)).rejects.toThrow(/a record is cut short/);
});
