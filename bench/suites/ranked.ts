/** `match: 'ranked'` beside MiniSearch: how often the first answer is right, and the time of a keystroke. */
import MiniSearch from 'minisearch';
import { loadLabelledJoin, lookupTaskNames } from '../../corpora/labelled.js';
import { loadImdbNames, loadPlaceNames } from '../../corpora/names.js';
import { RecordIndex } from '../../src/index.js';
import { duel } from '../support/duel.js';
import { keystrokes } from '../support/keystrokes.js';
import { mean, timed } from '../support/measure.js';
import { type Cell, figure, printTable, times } from '../support/report.js';

const LIMIT = 10;
/** The scoring was tuned on the first three and on Auto-FuzzyJoin's tasks. */
const SETS = ['abt-buy', 'amazon-google', 'fodors-zagats', 'walmart-amazon', 'dblp-acm', 'dblp-scholar', 'sanctions'];

type Search = (query: string) => { id: number }[];

function searchesOf(texts: readonly string[]): Search[] {
  const items = texts.map((text, id) => ({ id, text }));
  const ours = RecordIndex.build(items, { keys: ['text'] });
  const mini = new MiniSearch({ fields: ['text'] });
  mini.addAll(items);
  return [
    (query) => ours.search(query, { match: 'ranked', limit: LIMIT }),
    (query) => mini.search(query, { fuzzy: 0.2, prefix: true }).slice(0, LIMIT),
  ];
}

/** For the first left rows that have a partner, and each searcher: 1 if a search for its first column gives a partner first. */
async function rightAnswers(name: string, count: number): Promise<number[][]> {
  const { left, right, matches } = await loadLabelledJoin(name);
  const searches = searchesOf(right.map((row) => Object.values(row)[0]));
  const asked = [...new Set(matches.map(([id]) => id))].sort((a, b) => a - b).slice(0, count);
  return asked.map((id) =>
    searches.map((search) => {
      const [first] = search(Object.values(left[id])[0]);
      return Number(matches.some(([from, to]) => from === id && to === first?.id));
    }),
  );
}

async function speed(label: string, texts: string[]): Promise<Cell[]> {
  const searches = searchesOf(texts);
  const first = await timed(() => searches[0]('ma'));
  const [ours, theirs] = duel(keystrokes(texts), searches);
  return [
    `${figure(texts.length)} ${label}`,
    first.ms,
    ours.mean,
    ours.p99,
    theirs.mean,
    times(theirs.mean / ours.mean),
  ];
}

export async function ranked(): Promise<void> {
  const head = ['Rows', 'First search, ms', 'Our mean', 'Our p99', "MiniSearch's mean", 'Ratio'];
  const title = 'A keystroke in a `RecordIndex`, with highlights (µs)';
  printTable(title, head, [await speed('place names', loadPlaceNames())]);
  printTable(title, head, [await speed('IMDb names', await loadImdbNames())]);
  const shares = (name: string, answers: number[][]): Cell[] => [
    name,
    ...[0, 1].map((at) => mean(answers.map((answer) => answer[at])).toFixed(3)),
  ];
  const rows: Cell[][] = [];
  for (const name of SETS) rows.push(shares(name, await rightAnswers(name, 300)));
  rows.push(shares('autofj', (await Promise.all(lookupTaskNames().map((name) => rightAnswers(name, 60)))).flat()));
  printTable('Right first answers', ['Set', '`ranked`', 'MiniSearch'], rows);
}
