/** Reading a CSV through `openSource`, beside Papa Parse. `READING_MB` sets another size. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Papa from 'papaparse';
import { Random } from '../../corpora/random.js';
import { openSource } from '../../src/index.js';
import { race } from '../support/measure.js';
import { type Cell, printTable, requireEqual, times } from '../support/report.js';

const MEGABYTES = Number(process.env.READING_MB ?? 40);
const ROUNDS = 5;
const WORDS = 'Anna Marlon Streep Davis Okafor Tanaka Köln Lisbon North Mill Road Harbour Supplies'.split(' ');

function makeTable(quoted: boolean): string {
  const random = new Random(12);
  const words = (count: number): string => Array.from({ length: count }, () => random.pick(WORDS)).join(' ');
  const lines = ['id,name,address,city,amount\n'];
  for (let length = 0; length < MEGABYTES * 1e6; length += lines[lines.length - 1].length) {
    const address = quoted ? `${words(2)}, ${random.chance(0.05) ? '""Mill""' : words(1)}` : words(3);
    const cells = [lines.length, words(2), address, words(1), random.below(1e6) / 100];
    lines.push(`${cells.map((cell) => (quoted ? `"${cell}"` : cell)).join(',')}\n`);
  }
  return lines.join('');
}

async function ours(path: string, onRow: (cells: string[]) => void): Promise<void> {
  for await (const { cells } of await openSource(path)) onRow(cells);
}

/** Row by row, which is quicker than having it keep them all. */
function papa(path: string, onRow: (cells: string[]) => void): void {
  Papa.parse<string[]>(readFileSync(path, 'utf8'), {
    delimiter: ',',
    skipEmptyLines: true,
    step: ({ data }) => onRow(data),
  });
}

async function checkAnswers(path: string, topRows: number): Promise<void> {
  const [found, expected]: string[][] = [[], []];
  await ours(path, (cells) => found.push(cells.join('\t')));
  papa(path, (cells) => expected.push(cells.join('\t')));
  requireEqual('the rows of a CSV', found, expected.slice(topRows));
}

export async function reading(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), 'gramsieve-reading-'));
  const path = join(folder, 'table.csv');
  const rows: Cell[][] = [];
  try {
    for (const quoted of [false, true]) {
      for (const title of ['', 'Customers\n']) {
        writeFileSync(path, title + makeTable(quoted));
        await checkAnswers(path, title === '' ? 1 : 2);
        const [mine, theirs] = await race(ROUNDS, [() => ours(path, () => {}), () => papa(path, () => {})]);
        rows.push([`${quoted ? 'Quoted' : 'Plain'}${title && ', under a title'}`, mine, theirs, times(mine / theirs)]);
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
  printTable(`Reading a CSV of ${MEGABYTES} MB`, ['File', 'openSource, ms', 'Papa Parse, ms', 'Ratio'], rows);
}
