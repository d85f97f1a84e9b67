/** Search as you type, objects and Jaro-Winkler, each beside what people would otherwise use. */
import { readFileSync } from 'node:fs';
import Fuse from 'fuse.js';
import MiniSearch from 'minisearch';
import { PLACES_FILE } from '../../corpora/names.js';
import { FuzzyIndex, RecordIndex } from '../../src/index.js';
import { JaroWinkler } from '../../src/text/metrics/jaro-winkler.js';
import { pointsOf } from '../../src/text/points.js';
import { duel, queryRounds, type Timing } from '../support/duel.js';
import { keystrokes } from '../support/keystrokes.js';
import { percentile, timed, timeEach } from '../support/measure.js';
import { type Cell, figure, printTable, requireEqual, times } from '../support/report.js';
import { benchmarkNames } from '../support/rivals.js';

const LIMIT = 10;
const AS_TYPED = { prefix: true, fuzzy: 0.2, combineWith: 'AND' } as const;

function row(work: string, rival: string, [ours, theirs]: Timing[]): Cell[] {
  return [work, rival, theirs.mean, ours.mean, times(theirs.mean / ours.mean)];
}

async function typeahead(index: FuzzyIndex, rows: string[]): Promise<Cell[]> {
  const search = (query: string): unknown => index.search(query, { match: 'typeahead', limit: LIMIT });
  const { ms } = await timed(() => search('ma'));
  const rounds = keystrokes(rows);
  const slow = percentile(timeEach(rounds.flat(), search), 0.99) / 1000;
  console.log(`\nThe first typeahead takes ${figure(ms)} ms, and 99% of later ones at most ${figure(slow)} ms.`);
  const mini = new MiniSearch({ fields: ['text'] });
  mini.addAll(rows.map((text, id) => ({ id, text })));
  const rival = (query: string): unknown => mini.search(query, AS_TYPED).slice(0, LIMIT);
  return row(`\`typeahead\`, ${LIMIT} rows`, 'MiniSearch', duel(rounds, [search, rival]));
}

function records(): Cell[][] {
  const cities: { name: string; country: string }[] = JSON.parse(readFileSync(PLACES_FILE, 'utf8'));
  const keys = ['name', 'country'];
  const [index, fuse, mini] = [
    RecordIndex.build(cities, { keys }),
    new Fuse(cities, { keys }),
    new MiniSearch({ fields: keys }),
  ];
  mini.addAll(cities.map((city, id) => ({ ...city, id })));
  const rounds = keystrokes(cities.map(({ name, country }) => `${name} ${country}`));
  const search = (query: string): unknown => index.search(query, { limit: LIMIT });
  const work = `\`RecordIndex\`, ${figure(cities.length)} cities, two keys, ${LIMIT} items`;
  return [
    row(work, 'MiniSearch', duel(rounds, [search, (query) => mini.search(query, AS_TYPED).slice(0, LIMIT)])),
    row(work, 'Fuse.js', duel(rounds, [search, (query) => fuse.search(query, { limit: LIMIT })])),
  ];
}

/** The scan has our own kernel, on rows that are decoded already. */
function jaro(index: FuzzyIndex, rows: string[]): Cell[] {
  const [kernel, decoded] = [new JaroWinkler(), rows.map((text) => pointsOf(text, 'none'))];
  const scan = (query: string): number[] => {
    const ids: number[] = [];
    kernel.set(pointsOf(query, 'none'));
    for (let id = 0; id < decoded.length; id++) if (kernel.score(decoded[id]) >= 0.9 - 1e-12) ids.push(id);
    return ids;
  };
  const search = (query: string): number[] => index.search(query, { metric: 'jaro-winkler' }).map(({ id }) => id);
  const rounds = queryRounds(rows, 2).slice(0, 6);
  for (const query of rounds[0].slice(0, 10))
    requireEqual(
      query,
      search(query).sort((a, b) => a - b),
      scan(query),
    );
  return row('`jaro-winkler` at 0.9', 'A scan', duel(rounds, [search, scan]));
}

export async function typing(): Promise<void> {
  const { label, rows } = await benchmarkNames();
  const index = FuzzyIndex.build(rows, { normalize: 'none' });
  const table = [await typeahead(index, rows), ...records(), jaro(index, rows)];
  printTable(`Typing, in ${label} (µs per query)`, ['Search', 'Rival', 'Its mean', 'Our mean', 'Ratio'], table);
}
