/**
 * Several tables with unlike columns, one under another. Their columns are paired into *fields*, each table's with those of
 * all the tables above it, as a join pairs them. The whole is then judged as one table, with a column for each field.
 */
import { DisjointSets } from '../../support/disjoint-sets.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { chooseColumnPairs } from './column-pairs.js';
import { findGraph } from './graph.js';
import type { Model } from './model.js';
import { AMOUNT, DATE, type Quantity, TEXT } from './quantities.js';
import { type Judging, type Part, readRows } from './rows.js';
import { type Column, type ColumnChoice, mostly, type Stamp } from './table.js';

/** Columns that hold the same thing. */
export interface Field {
  /** In the order of the whole. The first stands for all. */
  columns: string[];
  /** Its columns in each table that has any, without repeats. */
  forms: string[][];
  /** Whether no table has several of them, so that they can be written as one. */
  isOneColumn: boolean;
  stamp?: Stamp;
  /** Where the tables write dates or amounts in different ways: per row, its value in one way. */
  values?: (string | undefined)[];
}

export interface Pairing extends Pick<Judging, 'replace' | 'control'> {
  /** Places of columns that hold the same thing. A column that stands alone is paired with none. */
  same: number[][];
  ignored: readonly number[];
}

/** A column takes a second partner, as `name` takes `last` beside `first`, only if it is so much longer than the first. */
const LONGER = 1.25;

function joinCells(cells: readonly string[], columns: readonly number[]): string {
  return columns
    .map((column) => cells[column])
    .filter(Boolean)
    .join(' ');
}

function setsOf(sets: DisjointSets, columns: Iterable<number>): number[][] {
  const byRoot = new Map<number, number[]>();
  for (const column of columns) byRoot.set(sets.rootOf(column), [...(byRoot.get(sets.rootOf(column)) ?? []), column]);
  return [...byRoot.values()];
}

function viewOf(table: Table, from: number, to: number, fields: number[][]): Table {
  const cells = (id: number): string[] => {
    const all = table.cells(from + id);
    return fields.map((columns) => joinCells(all, columns));
  };
  const columns = fields.map(([first]) => table.columns[first]);
  return { ...table, count: to - from, columns, width: columns.length, cells, blockOf: undefined, listsOf: undefined };
}

/** An e-mail address may spell a name, and a phone number may have a zip code's digits, but they are other things. */
function sortOf({ texts, reading }: Column): string {
  const filled = texts.filter(Boolean);
  if (reading !== undefined && reading.kind !== TEXT && reading.kind !== AMOUNT) return `kind ${reading.kind}`;
  if (mostly(filled, (text) => text.includes('@'), 0.5)) return 'e-mail';
  return mostly(filled, (text) => 2 * text.replace(/\D/g, '').length > text.length, 0.9) ? 'number' : 'text';
}

function meanLength({ texts }: Column): number {
  return texts.reduce((sum, { length }) => sum + length, 0) / texts.filter(Boolean).length;
}

function plainly({ kind, text, x }: Quantity): string {
  if (kind === AMOUNT) return Number.isInteger(x) ? x.toFixed(2) : text;
  return text.slice(0, 10).replaceAll('/', '-') + text.slice(10).replaceAll('/', ':');
}

export function* pairFields(table: Table, parts: readonly Part[], pairing: Pairing): Steps<Field[]> {
  const { same, ignored, replace, control } = pairing;
  const sets = new DisjointSets(table.width);
  for (const columns of same) for (const column of columns) sets.join(columns[0], column);
  const filled = parts.filter(({ from, to }) => from < to);
  const stamps = new Map<number, (Stamp | undefined)[]>();
  const quantities: { part: Part; place: number; column: Column }[] = [];
  for (let next = 1; next < filled.length; next++) {
    const [part, above] = [filled[next], new Set(filled.slice(0, next).flatMap(({ columns }) => columns))];
    const fields = [[...above], part.columns].map((own) =>
      setsOf(
        sets,
        own.filter((column) => !ignored.includes(column)),
      ),
    );
    if (fields.some(({ length }) => length === 0)) continue;
    const tables = [viewOf(table, 0, part.from, fields[0]), viewOf(table, part.from, part.to, fields[1])];
    const choices = tables.map(() => ({ ignored: [], ruled: [] }));
    const { corpus, features, layouts } = yield* readRows(tables, {
      choices,
      replace,
      control,
      minScore: 0,
      keep: 'best',
    });
    const columnPairs = chooseColumnPairs(corpus, features, yield* findGraph(corpus, features, () => {}));
    const placesOf = (side: number, column: Column): number[] =>
      (column.parts ?? [column]).map(({ number }) => fields[side][number][0]);
    for (let side = next === 1 ? 0 : 1; side < 2; side++) {
      for (const [place] of fields[side]) {
        const cause = layouts[side].aside.find(({ column }) => column === table.columns[place])?.cause;
        stamps.set(place, [...(stamps.get(place) ?? []), cause === 'id' || cause === 'timestamp' ? cause : undefined]);
      }
      for (const column of corpus.sides[side].columns)
        if (column.reading?.kind === DATE || column.reading?.kind === AMOUNT)
          quantities.push({ part: filled[next - 1 + side], place: placesOf(side, column)[0], column });
    }
    const isSettled = (place: number): boolean =>
      same.some(
        (columns) =>
          sets.rootOf(columns[0]) === sets.rootOf(place) &&
          (columns.length === 1 ||
            (columns.some((own) => above.has(own)) && columns.some((own) => part.columns.includes(own)))),
      );
    // Columns that have one name, or that the user has paired, are each other's first partners.
    const partners = new Map<Column, Column>();
    const [lefts, rights] = corpus.sides.map(({ columns }) => columns);
    for (const left of lefts)
      for (const right of rights)
        if (sets.rootOf(placesOf(0, left)[0]) === sets.rootOf(placesOf(1, right)[0]))
          partners.set(left, right).set(right, left);
    for (const both of columnPairs.map(({ left, right }) => [lefts[left], rights[right]])) {
      const [ours, theirs] = both.map((column, side) => placesOf(side, column));
      const taken = both.filter((column) => partners.has(column));
      if (taken.length === 2 || [...ours, ...theirs].some(isSettled) || sortOf(both[0]) !== sortOf(both[1])) continue;
      if (taken.some((column) => meanLength(column) < LONGER * meanLength(partners.get(column) as Column))) continue;
      if (taken.length === 0) partners.set(both[0], both[1]).set(both[1], both[0]);
      else partners.set(both[1 - both.indexOf(taken[0])], taken[0]);
      for (let at = 0; at < Math.max(ours.length, theirs.length); at++)
        sets.join(ours[at] ?? ours[0], theirs[at] ?? theirs[0]);
    }
  }
  return setsOf(sets, table.columns.slice(0, table.width).keys()).map((places): Field => {
    const namesOf = (own: number[]): string[] => own.map((place) => table.columns[place]);
    const forms = parts
      .map(({ columns }) => namesOf(places.filter((place) => columns.includes(place))))
      .filter(({ length }) => length > 0);
    const causes = places.flatMap((place) => stamps.get(place) ?? []);
    const read = quantities.filter(({ place }) => places.includes(place));
    // A date that each table splits in the same way is found again in the whole.
    const isWhole = forms.some(({ length }) => length > 1) || read.every(({ column }) => column.parts === undefined);
    const ways = new Set(read.map(({ column }) => `${column.reading?.reversed} ${column.parts?.length}`));
    const values = isWhole && ways.size > 1 ? Array<string | undefined>(table.count) : undefined;
    for (const { part, column } of values ? read : []) {
      for (let id = part.from; id < part.to; id++) {
        const quantity = column.quantities?.[column.ids[id - part.from]];
        (values as (string | undefined)[])[id] = quantity && plainly(quantity);
      }
    }
    return {
      columns: namesOf(places),
      forms: [...new Map(forms.map((form) => [JSON.stringify(form), form])).values()],
      isOneColumn: forms.every(({ length }) => length === 1),
      stamp: causes.every(Boolean) ? causes[0] : undefined,
      values,
    };
  });
}

/** For each column that is written under another's name, that name. */
export function renamedBy(fields: readonly Field[]): Map<string, string> {
  return new Map(
    fields.flatMap(({ columns: [first, ...others], isOneColumn }) =>
      isOneColumn ? others.map((name) => [name, first]) : [],
    ),
  );
}

export interface FieldView {
  table: Table;
  parts: readonly Part[];
  /** What was chosen of the columns, as it applies to the fields. A model has chosen for itself. */
  choose(choice: ColumnChoice, model?: Model): ColumnChoice;
}

/** Takes a table whose columns are so renamed. In the one that it gives, each field's value is in the first of its columns. */
export function byFields(table: Table, fields: readonly Field[], parts: readonly Part[]): FieldView {
  const placed = fields.map((field) => ({
    ...field,
    places: field.columns.map((name) => table.columns.indexOf(name)).filter((at) => at >= 0),
  }));
  const changed = placed.filter(({ places, values }) => places.length > 1 || values !== undefined);
  const fieldAt = (place: number) => changed.find(({ places }) => places.includes(place));
  const firstOf = (place: number): number => fieldAt(place)?.places[0] ?? place;
  const cells = (id: number): string[] => {
    const own = [...table.cells(id)];
    for (const { places, values } of changed) own[places[0]] = values?.[id] ?? joinCells(own, places);
    return own;
  };
  const listsOf =
    table.listsOf && ((id: number) => table.listsOf?.(id)?.map((list, place) => (fieldAt(place) ? undefined : list)));
  const columns = table.columns.map((name, place) => {
    const field = fieldAt(place);
    return field?.places[0] === place && !field.isOneColumn
      ? field.forms.map((form) => form.join(' + ')).join(' / ')
      : name;
  });
  return {
    parts,
    table: {
      ...table,
      cells,
      listsOf,
      columns,
      get compared() {
        return table.compared;
      },
      set compared(places) {
        table.compared = places.flatMap((place) => fieldAt(place)?.places ?? place);
      },
    },
    choose: ({ chosen, ignored, ruled }, model) => ({
      chosen: chosen && [...new Set(chosen.map(firstOf))],
      ignored: [...ignored, ...changed.flatMap(({ places }) => (model ? [] : places.slice(1)))],
      ruled: ruled.filter((place) => fieldAt(place)?.isOneColumn ?? true),
      stamps: new Map(placed.flatMap(({ places, stamp }) => (stamp ? [[places[0], stamp]] : []))),
    }),
  };
}
