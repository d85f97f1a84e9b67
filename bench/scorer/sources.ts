/** The labelled tables that the scorer is fitted on, and which of them count as one source. */

import { join } from 'node:path';
import { findCorpus, PROJECT_ROOT } from '../../corpora/folder.js';
import {
  type Folder,
  labelledNames,
  loadLabelledJoin,
  loadLabelledTable,
  lookupTaskNames,
  type Row,
} from '../../corpora/labelled.js';
import { hashText } from '../../src/join/auto/cell-text.js';
import { DisjointSets } from '../../src/support/disjoint-sets.js';

/** A row, and the number of the thing that it is about. */
export interface Entry {
  record: Row;
  thing: number;
}

/** One table to be deduplicated, or two to be joined. */
export type Task = Entry[][];

/** The sources are dealt into so many folds. Each fold is judged by networks that were fitted on the others. */
export const FOLDS = 3;
/** Where `npm run fit-scorer` leaves those networks, as JSON. */
export const LEFT_OUT_NETWORKS = join(PROJECT_ROOT, 'bench/scorer/left-out-networks.json');

/** Tables under unlike names that hold the same things, or come from one generator. */
const RELATIVES =
  /countr(ies|y_)|gapminder|titanic|historical|fodors|dblp|orders|shop-variants|^people|^script|^refs|mailing-list|households/;
const SAME_SOURCE: Record<string, string> = {
  households: 'mailing-list',
  country_: 'countries',
  gapminder: 'countries',
};

export function sourceOf(name: string): string {
  const relative = RELATIVES.exec(name)?.[0];
  if (relative !== undefined) return SAME_SOURCE[relative] ?? relative;
  return name
    .replace(/^(once-|again-|join-|names-|none-|mixed-|apart-|autofj\/)/, '')
    .split('.')[0]
    .toLowerCase();
}

export function foldOf(name: string): number {
  return (hashText(sourceOf(name)) >>> 0) % FOLDS;
}

export function sourceNames(): [name: string, folder: Folder][] {
  const labelled = [...labelledNames('').filter((name) => name !== 'autofj'), ...lookupTaskNames()];
  return [
    ...labelled.map((name): [string, Folder] => [name, 'labelled']),
    ...labelledNames('', 'varied').map((name): [string, Folder] => [name, 'varied']),
  ];
}

export async function loadTask(name: string, folder: Folder): Promise<Task> {
  if (findCorpus(`${folder}/${name}/records.csv.gz`)) {
    const { records, truth } = await loadLabelledTable(name, folder);
    return [records.map((record, id) => ({ record, thing: truth[id] }))];
  }
  const { left, right, matches } = await loadLabelledJoin(name, folder);
  const things = new DisjointSets(left.length + right.length);
  for (const [a, b] of matches) things.join(a, left.length + b);
  const roots = things.roots();
  return [left, right].map((records, side) =>
    records.map((record, id) => ({ record, thing: roots[side * left.length + id] })),
  );
}
