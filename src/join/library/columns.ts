/** The options of a judgement that name columns. */
import { checkStrings, conflict, unknownColumn } from '../../support/checks.js';
import type { ColumnChoice } from '../auto/table.js';
import { RUN_OPTIONS } from '../core/options.js';
import type { Table } from '../core/table.js';
import { ruledColumns } from '../exact/rules/column-rules.js';
import type { RowShape } from './input.js';

export const JUDGEMENT_OPTIONS = [
  'columns',
  'ignore',
  'split',
  'rules',
  'minScore',
  'replace',
  'decisions',
  'model',
  ...RUN_OPTIONS,
];

export interface ColumnLists {
  columns?: string[];
  ignore: string[];
}

export function checkColumnLists({
  columns,
  ignore = [],
}: {
  columns?: Iterable<string>;
  ignore?: Iterable<string>;
}): ColumnLists {
  const chosen = columns === undefined ? undefined : checkStrings('columns', columns);
  if (chosen?.length === 0) throw conflict('columns is empty.', 'Name a column, or leave the option out.');
  return { columns: chosen, ignore: checkStrings('ignore', ignore) };
}

export function chooseColumns(
  tables: Table[],
  { columns: chosen, ignore: ignored }: ColumnLists,
  shape: RowShape,
): ColumnChoice[] {
  const known = [...new Set(tables.flatMap((table) => table.columns))];
  const unknown = [...(chosen ?? []), ...ignored, ...(shape.split?.keys() ?? [])].find((name) => !known.includes(name));
  if (unknown !== undefined && tables.every(({ count }) => count > 0)) throw unknownColumn('The table', unknown, known);
  return tables.map((table, side) => {
    const placesOf = (names: string[]): number[] =>
      names.map((name) => table.columns.indexOf(name)).filter((at) => at >= 0);
    if (chosen && table.count > 0 && placesOf(chosen).length === 0)
      throw unknownColumn('One table', chosen[0], table.columns);
    return {
      chosen: chosen && placesOf([...new Set([...chosen, ...(shape.split?.keys() ?? [])])]),
      ignored: placesOf(ignored),
      ruled: placesOf(ruledColumns(shape.rules ?? [], side)),
    };
  });
}
