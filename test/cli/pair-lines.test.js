import { expect, test } from 'vitest';
import { pairLines } from '../../dist/cli/output/pair-lines.js';
import { pairView } from '../../dist/cli/output/pairs.js';
import { FormulaGuard } from '../../dist/src/io/formats/formulas.js';
import { separatedPrinter } from '../../dist/src/io/formats/printers.js';
import { LineRows } from '../../dist/src/io/store/line-rows.js';
import { listLayout, Places, Records } from '../../dist/src/io/store/records.js';
import { MemoryRows } from '../../dist/src/io/store/row-store.js';
import { Edges, NO_DISTANCE } from '../../dist/src/join/core/edges.js';
import { forRandom, randomText, range } from '../support/random.js';

const CHARACTERS = [...'aaZZ09 ,;|\t"=+-@\\N\x10\x7f~é北😀\ufeff'];

/** A list in blocks, a list in a store, or a table; with gaps among its lines. */
function randomRecords(random) {
  const cell = () => randomText(random, CHARACTERS, random.below(5));
  const kind = random.pick(['blocks', 'blocks', 'list', 'table']);
  const rows = kind === 'blocks' ? new LineRows() : new MemoryRows();
  for (let block = 0; block < 3; block++) {
    if (kind === 'blocks') rows.addTexts(range(0, 10).map(cell));
    else for (let row = 0; row < 10; row++) rows.add(kind === 'list' ? [cell()] : [cell(), cell()]);
  }
  const places = new Places();
  for (let id = 0, line = 1; id < rows.count; id++, line += random.pick([1, 1, 9, 10 ** 7])) places.add(id, 0, line);
  const table = kind === 'table' && { format: 'csv', columns: ['one', 'two'] };
  return new Records({ ...listLayout(), files: ['rows'], ...table }, rows, places);
}

test('pairs that are written straight from their ids are the bytes of the general printer', async () => {
  const cases = [];
  forRandom(60, (random) => {
    const [byEdits, delimiter] = [random.chance(0.7), random.pick([...',\t;|a9'])];
    const pairs = range(0, 60).map(() => ({
      left: random.below(30),
      right: random.below(30),
      score: random.pick([1, 0, random.next()]),
      distance: random.pick([0, 12, undefined]),
    }));
    const view = pairView(randomRecords(random), randomRecords(random), { byEdits, source: {} });
    cases.push({ view, pairs, delimiter, guards: random.chance(0.7) });
  });
  for (const { view, pairs, delimiter, guards } of cases) {
    const [ours, general] = [0, 1].map(() => ({
      delimiter,
      header: true,
      terminal: false,
      guard: guards ? new FormulaGuard() : undefined,
    }));
    const edges = new Edges();
    for (const { left, right, distance = NO_DISTANCE, score } of pairs) edges.add(left, right, distance, score);
    const pieces = [];
    for await (const piece of pairLines(view, [edges], ours, { pairs: 0 })) pieces.push(...[piece].flat());
    expect(Buffer.concat(pieces.map((piece) => Buffer.from(piece))).toString()).toBe(
      separatedPrinter(view, general).print(pairs),
    );
    expect(ours.guard?.changed).toBe(general.guard?.changed);
  }
});
