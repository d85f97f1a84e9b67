import { expect, test } from 'vitest';
import { readSources } from '../../dist/cli/input/read.js';
import { LineRows } from '../../dist/src/io/store/line-rows.js';
import { workspace } from '../support/cli.js';
import { forRandomAsync, range } from '../support/random.js';

const { write, path } = workspace();

test('a list that is kept in blocks has the rows and lines of one that is read row by row', () =>
  forRandomAsync(16, async (random) => {
    const odd = ['', ' ', ' lead', '\ufeffmark', '\x1a', '\u00a0', '\u3000x', 'Émile', '😀', '"quote', 'tail '];
    const [oddness, ends] = [random.pick([0, 0.0001, 0.2]), random.pick([['\n'], ['\r\n'], ['\n', '\r', '\r\n']])];
    const lines = range(0, random.pick([3, 30_000])).map(
      (i) => (random.chance(oddness) ? random.pick(odd) : `Zoë ${i}`) + random.pick(ends),
    );
    write('list.txt', lines.join('') + random.pick(['', 'last']));
    const wanted = { options: { format: 'list', skipLines: random.below(2) }, columns: [] };
    const [inBlocks, byRows] = await Promise.all(
      [wanted, { ...wanted, onLine() {} }].map((own) => readSources([path('list.txt')], own)),
    );
    const shown = ({ records }) =>
      range(0, records.rows.count).map((id) => `${records.placeOf(id).line} ${records.cells(id)}`);
    expect([inBlocks, byRows].map(({ records }) => records.rows instanceof LineRows)).toEqual([true, false]);
    expect(shown(inBlocks).join('\n')).toBe(shown(byRows).join('\n'));
  }));
