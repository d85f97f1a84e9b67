/** How often `--auto` is right on many unrelated tables: as it ships, and with networks that were fitted without each table's source. */
import { readFileSync } from 'node:fs';
import {
  type Folder,
  type LabelledTable,
  labelledNames,
  loadLabelledJoin,
  loadLabelledTable,
  thinned,
  withoutHeaders,
} from '../../corpora/labelled.js';
import type { Keep } from '../../src/index.js';
import { NETWORKS } from '../../src/join/auto/fitted.js';
import type { Networks } from '../../src/join/auto/model.js';
import { OTHER_NETWORKS } from '../../src/join/library/judged.js';
import { foldOf, LEFT_OUT_NETWORKS } from '../scorer/sources.js';
import { judgeJoin, judgeTable, type Outcome } from '../support/accuracy.js';
import { mean } from '../support/measure.js';
import { printTable } from '../support/report.js';
import { JOINS, THINNED, tableNames } from './quality.js';

type Named = Outcome & { name: string };

/** So many of each family's worst tables are named. */
const WORST = 3;

function worstOf(outcomes: Named[], figure: 'f1' | 'merged'): string {
  const figures = outcomes.map((outcome) => ({ name: outcome.name, own: outcome[figure] || 0 }));
  figures.sort((a, b) => (figure === 'f1' ? a.own - b.own : b.own - a.own));
  return figures
    .slice(0, WORST)
    .map(({ name, own }) => `${name} ${own.toFixed(3)}`)
    .join(', ');
}

function meanF1(outcomes: Outcome[]): string {
  return mean(outcomes.map(({ f1 }) => f1 || 0)).toFixed(3);
}

function rightWhenSure(outcomes: Outcome[]): string {
  return `${(100 * mean(outcomes.map(({ bands }) => bands[2]).filter((share) => !Number.isNaN(share)))).toFixed(1)}%`;
}

function bare(table: LabelledTable): LabelledTable {
  return { ...table, records: withoutHeaders(table.records) };
}

async function figures(
  optionsFor: (name: string) => object,
): Promise<{ means: Record<string, string>; labelled: Named[]; worst: string[] }> {
  const tables = async (names: string[], folder: Folder, alter = (table: LabelledTable) => table): Promise<Named[]> => {
    const outcomes: Named[] = [];
    for (const name of names)
      outcomes.push({ name, ...(await judgeTable(alter(await loadLabelledTable(name, folder)), optionsFor(name))) });
    return outcomes;
  };
  const joins = async (tasks: [string, Keep?][], folder: Folder): Promise<Named[]> => {
    const outcomes: Named[] = [];
    for (const [name, keep = 'best'] of tasks)
      outcomes.push({ name, ...(await judgeJoin(await loadLabelledJoin(name, folder), keep, optionsFor(name))) });
    return outcomes;
  };
  const named = (prefix: string): string[] => labelledNames(prefix, 'varied');
  const once = await tables(named('once-'), 'varied');
  const dropped = once.map(({ merged }) => merged);
  const again = await tables(named('again-'), 'varied');
  const joined = await joins(
    named('join-').map((name) => [name]),
    'varied',
  );
  const names = await joins(
    named('names-').map((name) => [name]),
    'varied',
  );
  const people = [await tables(named('people-'), 'varied'), await tables(named('people-'), 'varied', bare)];
  const labelled = [
    ...(await joins(JOINS, 'labelled')),
    ...(await tables(tableNames(), 'labelled')),
    ...(await tables(THINNED, 'labelled', (table) => thinned(table, 0.1))).map((outcome) => ({
      ...outcome,
      name: `${outcome.name}, thinned`,
    })),
  ];
  const means = {
    '`once-*`: rows dropped; tables that lose 1% or more': `${(100 * mean(dropped)).toFixed(2)}%; ${dropped.filter((share) => share >= 0.01).length}`,
    '`again-*`: F1; tables under 0.8': `${meanF1(again)}; ${again.filter(({ f1 }) => !(f1 >= 0.8)).length}`,
    '`join-*`: F1': meanF1(joined),
    '`names-*`: F1': meanF1(names),
    '`people-*`: F1; without headers': people.map(meanF1).join('; '),
    'Right, of the pairs scored 0.9 or more: `join-*`; `names-*`': [joined, names].map(rightWhenSure).join('; '),
    'rldata10000 without headers: F1': meanF1(await tables(['rldata10000'], 'labelled', bare)),
    [`The ${labelled.length} sets of \`npm run bench quality\`: F1`]: meanF1(labelled),
  };
  const worst = [worstOf(once, 'merged'), ...[again, joined, names].map((family) => worstOf(family, 'f1'))];
  return { means, labelled, worst };
}

export async function varied(): Promise<void> {
  const networks: Networks[] = JSON.parse(readFileSync(LEFT_OUT_NETWORKS, 'utf8'));
  const shipped = await figures(() => ({}));
  const leftOut = await figures((name) => ({ [OTHER_NETWORKS]: { ...NETWORKS, ...networks[foldOf(name)] } }));
  const sides = ['As it ships', 'With its source left out'];
  const rows = Object.keys(shipped.means).map((name) => [name, shipped.means[name], leftOut.means[name]]);
  printTable('Means over tables', ['Tables', ...sides], rows);
  printTable(
    'The worst of each family: the share of rows dropped, or F1',
    sides,
    shipped.worst.map((own, family) => [own, leftOut.worst[family]]),
  );
  const shown = ({ precision, recall, f1 }: Outcome): string =>
    [precision, recall, f1].map((share) => share.toFixed(3)).join('/');
  printTable(
    'Precision/recall/F1',
    ['Data', ...sides],
    shipped.labelled.map((own, at) => [own.name, shown(own), shown(leftOut.labelled[at])]),
  );
}
