/** `--survivor`: the row that stands for its group. */
import type { Records } from '../src/store/records.js';
import { orderOfValues } from '../src/values/order.js';
import { type Arguments, usageError } from './command.js';
import { columnOf, type Loaded } from './input/loaded.js';

export type Survivor = 'first' | 'commonest' | 'fullest' | { column: string };
/** Picks one of a group's ids. Among equals, the first wins. */
export type Choice = (ids: readonly number[]) => number;

export function survivorOf(args: Arguments): Survivor | undefined {
  const text = args.text('survivor');
  if (text === undefined || text === 'first' || text === 'commonest' || text === 'fullest') return text;
  if (/^max:./.test(text)) return { column: text.slice('max:'.length) };
  throw usageError(`--survivor cannot be "${text}".`, 'Give first, commonest, fullest or max:COLUMN.');
}

function greatest<T>(ids: readonly number[], values: T[], compare: (a: T, b: T) => number): number {
  return ids[values.reduce((best, value, at) => (compare(value, values[best]) > 0 ? at : best), 0)];
}

function commonest(records: Records, ids: readonly number[]): number {
  const texts = ids.map((id) => records.text(id));
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return greatest(ids, texts, (a, b) => (counts.get(a) as number) - (counts.get(b) as number));
}

export function choiceOf(survivor: Survivor, loaded: Loaded): Choice {
  const { records } = loaded;
  if (survivor === 'first' || records.rows.count === 0) return (ids) => ids[0];
  if (survivor === 'commonest') return (ids) => commonest(records, ids);
  if (survivor === 'fullest') {
    const filled = (id: number): string[] => records.cells(id).filter((cell) => cell.trim() !== '');
    return (ids) =>
      greatest(ids, ids.map(filled), (a, b) => a.length - b.length || a.join('').length - b.join('').length);
  }
  const column = columnOf(loaded, survivor.column);
  const values = Array.from({ length: records.rows.count }, (_, id) => records.values(id)[column].trim());
  const compare = orderOfValues(values, survivor.column);
  return (ids) =>
    greatest(
      ids,
      ids.map((id) => values[id]),
      compare,
    );
}
