/** Sorts a table's rows into lines. A line's key must name its rows and no others, or a decision would reach rows that nobody saw. */
import { fingerprintOf } from '../auto/cell-text.js';
import { RowClasses, splitClasses } from '../core/row-classes.js';
import { contentIn, type Table } from '../core/table.js';
import type { Settled } from '../group/partition.js';
import type { ReportLine } from './model/data.js';
import { savedKeyOf } from './saved-decisions.js';

export interface LineSet {
  table: Table;
  /** Each class is a line. */
  rows: RowClasses;
  factsOf(ids: Int32Array): Pick<ReportLine, 'key' | 'known' | 'isScattered' | 'isTied'>;
}

function classesBy({ count }: Table, textOf: (id: number) => string): RowClasses {
  const hashes = new Float64Array(count).map((_, id) => fingerprintOf(textOf(id)));
  return new RowClasses(
    splitClasses(
      Int32Array.from(hashes, (hash) => hash / 2 ** 32),
      Int32Array.from(hashes),
    ),
  );
}

/** For pairs: rows that are equal in every cell. */
export function linesByContent(table: Table): LineSet {
  const { blockOf } = table;
  return {
    table,
    rows: classesBy(table, (id) => table.contentOf(id)),
    factsOf: (ids) => ({
      key: savedKeyOf(table.contentOf(ids[0])),
      isTied: (blockOf && ids.some((id) => blockOf(id) !== blockOf(ids[0]))) || undefined,
    }),
  };
}

/** For groups: all the rows with the same values in some columns, if those fare alike; and else rows that are equal in every cell. */
export function linesByValue(
  table: Table,
  columns: readonly string[],
  representatives: Int32Array,
  { decisions, known }: Settled,
): LineSet {
  const { blockOf } = table;
  const contents = classesBy(table, (id) => table.contentOf(id));
  const values = classesBy(table, (id) => contentIn(table, id, columns));
  const groups = new RowClasses(representatives);
  const firstKnown = known?.firstId ?? table.count;
  const areTogether = (ids: Int32Array): boolean => ids.every((id) => representatives[id] === representatives[ids[0]]);
  const areScattered = (ids: Int32Array): boolean =>
    ids.length > 1 &&
    ids.every((id) => id < firstKnown && groups.equalTo(id).length === 1 && blockOf?.(id) === blockOf?.(ids[0]));
  const firsts = new Int32Array(table.count).fill(-1);
  const gather = (ids: Int32Array): void => {
    for (const id of ids) firsts[id] = ids[0];
  };
  const isTied = new Uint8Array(table.count);
  for (let id = 0; id < table.count; id++) {
    const [alike, equal] = [values.equalTo(id), contents.equalTo(id)];
    // A row's content leaves out the spaces around a cell and the order of columns, and so may stand for several values.
    const isWhole = (): boolean =>
      alike.every((other) => values.classes[contents.firstOf(other)] === values.classes[contents.lastOf(other)]);
    const isRejected = (): boolean => alike.every((other) => decisions?.rejects(id, other));
    if (alike[0] === id && (areTogether(alike) || (isRejected() && areScattered(alike))) && isWhole()) gather(alike);
    if (firsts[id] >= 0) continue;
    if (areTogether(equal) || areScattered(equal)) gather(equal);
    const byGroup = new Map<number, number>();
    for (const other of firsts[id] < 0 ? equal : []) {
      if (!byGroup.has(representatives[other])) byGroup.set(representatives[other], other);
      [firsts[other], isTied[other]] = [byGroup.get(representatives[other]) as number, 1];
    }
  }
  return {
    table,
    rows: new RowClasses(firsts),
    factsOf(ids) {
      const [first, last] = [ids[0], ids[ids.length - 1]];
      const ofValues = ids.some((id) => contents.classes[id] !== contents.classes[first]);
      return {
        key: savedKeyOf(ofValues ? contentIn(table, first, columns) : table.contentOf(first), ofValues),
        known: known?.numbers[last - firstKnown],
        isScattered: !areTogether(ids) || undefined,
        isTied: isTied[first] === 1 || undefined,
      };
    },
  };
}
