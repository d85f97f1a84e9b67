/** `--merge`: a row for each new group, in the order of their first rows, in the input's format unless another is asked for. */
import { REPEATED } from '../../src/io/formats/entries/grammar.js';
import { valueKey } from '../../src/io/formats/entries/vcard-merge.js';
import { CELL_TYPES } from '../../src/io/formats/types.js';
import { Places, Records } from '../../src/io/store/records.js';
import type { Groups } from '../../src/join/group/group-rows.js';
import { chooseCells, type MergeCounts } from '../../src/join/library/merge.js';
import type { Loaded } from '../input/loaded.js';
import type { Output } from './output.js';
import { printUnique, writesAsItWas } from './unique.js';

/** A card's columns of which a merged row keeps every different value, by their tags. */
const GATHERED: Record<string, string> = { phone: 'TEL', email: 'EMAIL', address: 'ADR', url: 'URL', notes: 'NOTE' };

/** By column, its tag if it is gathered. Where files have unlike columns, only the phones and e-mails of cards are known. */
function gatheredColumns({ records: { layout }, parts }: Loaded): Map<number, string> {
  const tagOf = (name: string): string | undefined =>
    Object.entries(GATHERED).find((names) => names.includes(name))?.[1];
  if (parts)
    return new Map(
      parts.flatMap(({ repeated }) => repeated.map((column) => [column, tagOf(layout.columns[column]) ?? 'TEL'])),
    );
  return new Map(
    layout.format === 'vcard'
      ? layout.columns.flatMap((name, column) => (tagOf(name) ? [[column, tagOf(name) as string]] : []))
      : [],
  );
}

function gather(tag: string, cells: readonly string[]): string {
  const values = new Map<string, string>();
  for (const value of cells.flatMap((cell) => cell.split(REPEATED)))
    if (!values.has(valueKey(tag, value))) values.set(valueKey(tag, value), value);
  values.delete('');
  return values.size === 0 ? cells[0] : [...values.values()].join(REPEATED);
}

export async function printMerged(loaded: Loaded, found: Groups, output: Output): Promise<MergeCounts> {
  const { records } = loaded;
  const { survivors } = found.numbered();
  const counts = { filled: 0, disagreed: 0 };
  const isNew = (id: number): boolean => found.representatives[id] === id && survivors[id] < survivors.length;
  const isKept = (id: number): boolean => records.has(id) && isNew(id);
  const gathered = gatheredColumns(loaded);
  /** By a group's first id: its ids with the survivor first, and per column the id that gives the cell. */
  const groups = new Map<number, { ids: number[]; sources: number[] }>();
  for (const { ids, survivor } of found.groups) {
    if (!isNew(ids[0])) continue;
    const sources = chooseCells(ids, survivor, (id) => records.cells(id), counts, gathered);
    groups.set(ids[0], { ids: [survivor, ...ids.filter((id) => id !== survivor)], sources });
  }
  if (records.layout.format === 'vcard' && writesAsItWas(loaded, output)) {
    await printUnique(loaded, isKept, output, (id) => groups.get(id)?.ids);
    return counts;
  }
  const cells = (id: number): string[] => {
    const group = groups.get(id);
    if (group === undefined) return records.cells(id);
    const rows = new Map(group.ids.map((member) => [member, records.cells(member)]));
    return group.sources.map((source, column) => {
      const tag = gathered.get(column);
      return tag === undefined
        ? (rows.get(source) as string[])[column]
        : gather(
            tag,
            Array.from(rows.values(), (row) => row[column]),
          );
    });
  };
  /** A cell is text if its row has no types, or it holds several rows' values. */
  const types = (id: number): string[] =>
    groups.get(id)?.sources.map((source, column) => {
      const own = gathered.has(column) ? undefined : records.typesOf(source);
      return own === undefined ? CELL_TYPES.text : (own[column] ?? CELL_TYPES.absent);
    }) ?? [...(records.typesOf(id) ?? '')];
  const { count } = records.rows;
  const merged = new Records(records.layout, { count, cells }, new Places(), 0);
  merged.types = records.types && { count, cells: types };
  const { verbatim, fromWindows, hadMark, copied } = records;
  Object.assign(merged, { verbatim, fromWindows, hadMark });
  merged.copied = copied && {
    ...copied,
    lineOf: (id) => groups.get(id)?.sources.map((source) => copied.lineOf(source) as number) ?? copied.lineOf(id),
  };
  await printUnique({ name: loaded.name, records: merged, readings: loaded.readings }, isKept, output);
  return counts;
}
