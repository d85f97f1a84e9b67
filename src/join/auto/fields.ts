/** Several tables with unlike columns, one under another, seen as one table with a column for each *field*. */
import type { Table } from '../core/table.js';
import type { Model } from './model.js';
import type { Part } from './rows.js';
import type { ColumnChoice, Stamp } from './table.js';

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

export function joinCells(cells: readonly string[], columns: readonly number[]): string {
  return columns
    .map((column) => cells[column])
    .filter(Boolean)
    .join(' ');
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
