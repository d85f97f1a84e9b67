/** One row for each group: its survivor, with the blanks filled from the others. */
import { checkIterable, invalid } from '../../support/checks.js';
import { saysSomething } from '../../text/no-value.js';
import { type JoinRow, storeRows, tableOf } from './input.js';
import type { DuplicateGroup } from './results.js';

export interface MergeCounts {
  /** Blank cells of a survivor that another row filled. */
  filled: number;
  /** Cells for which a group's rows had different values. Only one of those is kept. */
  disagreed: number;
}

/**
 * Per column, the id of the row whose cell is kept: the survivor, or else the first that has one. `N/A` and its like are blanks.
 * The caller keeps all values of the `gathered` columns, so those never disagree.
 */
export function chooseCells(
  ids: readonly number[],
  survivor: number,
  cellsOf: (id: number) => readonly string[],
  counts: MergeCounts,
  gathered?: { has(column: number): boolean },
): number[] {
  const saidIn = (cell: string): string => (saysSomething(cell) ? cell.trim() : '');
  const kept = cellsOf(survivor).map(saidIn);
  const sources = kept.map(() => survivor);
  const disagreeing = new Set<number>();
  for (const id of ids) {
    cellsOf(id).forEach((raw, column) => {
      const cell = saidIn(raw);
      if (cell === '' || cell === kept[column]) return;
      if (kept[column] === '') [kept[column], sources[column]] = [cell, id];
      else if (!gathered?.has(column)) disagreeing.add(column);
    });
  }
  counts.filled += sources.filter((id) => id !== survivor).length;
  counts.disagreed += disagreeing.size;
  return sources;
}

/** The records, with each group as one, where its first row stood. `groups` are those of `findDuplicates` or `findDuplicateRecords`. */
export function mergeRecords<Row extends JoinRow>(
  records: Iterable<Row>,
  groups: Iterable<Pick<DuplicateGroup, 'ids' | 'representative'>>,
): MergeCounts & { records: Row[] } {
  const shape = { rows: 'either' } as const;
  const rows = storeRows('records', records, shape);
  const table = tableOf({ name: 'records', rows, shape });
  const merged = Array.from({ length: rows.count }, (_, id) => rows.rowAt(id) as Row | undefined);
  const counts = { filled: 0, disagreed: 0 };
  const taken = new Set<number>();
  for (const group of checkIterable('groups', groups)) {
    const isFree = (id: number): boolean => Number.isInteger(id) && id in merged && taken.size < taken.add(id).size;
    if (!Array.isArray(group?.ids) || !group.ids.includes(group.representative) || !group.ids.every(isFree))
      throw invalid('A group', group, 'the groups that were found in these records');
    const { ids, representative } = group;
    const survivor = rows.rowAt(representative);
    const filled = chooseCells(ids, representative, table.cells, counts).flatMap((id, column) => {
      const name = table.columns[column];
      return id === representative ? [] : [[name, (rows.rowAt(id) as Record<string, unknown>)[name]]];
    });
    for (const id of ids) merged[id] = undefined;
    merged[ids[0]] = (typeof survivor === 'string' ? survivor : { ...survivor, ...Object.fromEntries(filled) }) as Row;
  }
  return { records: merged.filter((row) => row !== undefined), ...counts };
}
