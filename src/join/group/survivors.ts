/** The row that stands for its group. */
import { checkChoice, checkOptions, checkString, unknownColumn } from '../../support/checks.js';
import { orderOfValues } from '../../text/values/order.js';
import type { Table } from '../core/table.js';

export const NAMED_SURVIVORS = ['first', 'commonest', 'fullest'] as const;
/** The `first` row, the one with the `commonest` text, the `fullest`, or the one with the highest value in a column. */
export type Survivor = (typeof NAMED_SURVIVORS)[number] | { max: string };
/** Picks one of a group's ids. Among equals, the first wins. */
export type Choice = (ids: readonly number[]) => number;

export function checkSurvivor(survivor: unknown): Survivor {
  if (typeof survivor !== 'object' || survivor === null) return checkChoice('survivor', survivor, NAMED_SURVIVORS);
  checkOptions(survivor, ['max']);
  return { max: checkString('survivor.max', (survivor as { max: unknown }).max) };
}

function greatest<T>(ids: readonly number[], values: T[], compare: (a: T, b: T) => number): number {
  return ids[values.reduce((best, value, at) => (compare(value, values[best]) > 0 ? at : best), 0)];
}

function commonest(table: Table, ids: readonly number[]): number {
  const texts = ids.map((id) => table.textOf(id));
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return greatest(ids, texts, (a, b) => (counts.get(a) as number) - (counts.get(b) as number));
}

export function choiceOf(survivor: Survivor, table: Table): Choice {
  if (survivor === 'first' || table.count === 0) return (ids) => ids[0];
  if (survivor === 'commonest') return (ids) => commonest(table, ids);
  if (survivor === 'fullest') {
    const filled = (id: number): string[] =>
      table.cells(id).filter((cell, at) => at < table.width && cell.trim() !== '');
    return (ids) =>
      greatest(ids, ids.map(filled), (a, b) => a.length - b.length || a.join('').length - b.join('').length);
  }
  const column = table.columns.indexOf(survivor.max);
  if (column < 0) throw unknownColumn('The table', survivor.max, table.columns);
  const values = Array.from({ length: table.count }, (_, id) => table.cells(id)[column].trim());
  const compare = orderOfValues(values, survivor.max);
  return (ids) =>
    greatest(
      ids,
      ids.map((id) => values[id]),
      compare,
    );
}
