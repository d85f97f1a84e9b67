/** Names in another script against the same names in Latin letters, and screening against a list with aliases. */

import { corpusPath, readRows } from '../../corpora/folder.js';
import { loadLabelledJoin } from '../../corpora/labelled.js';
import { FuzzyIndex, joinPairs, matchRecords } from '../../src/index.js';
import { judgeJoin } from '../support/accuracy.js';
import { type Cell, printTable } from '../support/report.js';

async function otherScripts(): Promise<void> {
  const rows: Cell[][] = [];
  for (const name of ['script-russian', 'script-arabic', 'script-katakana']) {
    const task = await loadLabelledJoin(name);
    const shares = (['fold', 'sound'] as const).map((normalize) => {
      const index = FuzzyIndex.build(
        task.right.map((row) => row.name),
        { transliterate: true, normalize },
      );
      const right = task.matches.filter(([a, b]) => index.nearest(task.left[a].name, { limit: 1 })[0].id === b);
      return right.length / task.matches.length;
    });
    rows.push([name, ...[...shares, (await judgeJoin(task, 'best')).f1].map((share) => share.toFixed(3))]);
  }
  printTable('Other scripts', ['Data', '`nearest`, `fold`', '`nearest`, `sound`', '`join --auto`, F1'], rows);
}

async function screening(): Promise<void> {
  const { left, right, matches } = await loadLabelledJoin('sanctions');
  const entities = (await readRows(corpusPath('labelled/sanctions/entities.csv.gz'))).rows.map(
    (cells) => cells[cells.length - 1],
  );
  const numbers = new Map([...new Set(entities)].map((entity, number) => [entity, number]));
  const list = Array.from(numbers, (): string[] => []);
  for (const [id, { name }] of right.entries()) list[numbers.get(entities[id]) as number].push(name);
  const truth = new Set(matches.map(([a, b]) => `${a} ${numbers.get(entities[b])}`));
  const listed = new Set(matches.map(([a]) => a));
  const names = left.map(({ name }) => name);
  const tally = async (
    label: string,
    pairs: Iterable<{ left: number; right: number }> | AsyncIterable<{ left: number; right: number }>,
  ): Promise<Cell[]> => {
    const [hits, alarms] = [new Set<number>(), new Set<number>()];
    for await (const pair of pairs) {
      if (truth.has(`${pair.left} ${pair.right}`)) hits.add(pair.left);
      if (!listed.has(pair.left)) alarms.add(pair.left);
    }
    return [label, hits.size, alarms.size];
  };
  const records = list.map(([name, ...aliases]) => ({ name, aliases }));
  printTable(
    'Screening',
    ['Flags', `Hits, of ${listed.size}`, `False alarms, of ${names.length - listed.size}`],
    [
      await tally('`--auto`', await matchRecords(left, records)),
      await tally('`--auto --min-score 0.1`', await matchRecords(left, records, { minScore: 0.1 })),
      await tally('`--match words --min-score 0.85`', joinPairs(names, list, { match: 'words', minScore: 0.85 })),
      await tally('`--metric tfidf --min-score 0.5`', joinPairs(names, list, { metric: 'tfidf', minScore: 0.5 })),
      await tally('`-k 2`', joinPairs(names, list, { maxEdits: 2 })),
    ],
  );
}

export async function scripts(): Promise<void> {
  await otherScripts();
  await screening();
}
