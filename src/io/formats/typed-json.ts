/** Cells as the JSON values that they were. Numbers keep their digits, so these are texts and never JavaScript values. */
import { CELL_TYPES } from './types.js';

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?([eE][+-]?\d+)?$/;

/** A value that is JSON already. */
export class RawJson {
  constructor(readonly text: string) {}
}

/** Dates, times and errors, which JSON has no types for, stay strings. */
export function typedValue(cell: string, type: string): string {
  if (type === CELL_TYPES.null) return 'null';
  if (type === CELL_TYPES.boolean) return cell.toLowerCase();
  const asItIs = type === CELL_TYPES.nested || (type === CELL_TYPES.number && JSON_NUMBER.test(cell));
  return asItIs ? cell : JSON.stringify(cell);
}

export function typedRecord(names: readonly string[], cells: readonly string[], types: string): RawJson {
  const members = names.flatMap((name, column) => {
    const type = types[column] ?? CELL_TYPES.absent;
    return type === CELL_TYPES.absent ? [] : [`${JSON.stringify(name)}:${typedValue(cells[column], type)}`];
  });
  return new RawJson(`{${members.join(',')}}`);
}

/** Like `JSON.stringify`, for an object that may have `RawJson` among its own values. */
export function jsonOf(fields: Record<string, unknown>): string {
  if (!Object.values(fields).some((value) => value instanceof RawJson)) return JSON.stringify(fields);
  const members = Object.entries(fields).flatMap(([name, value]) =>
    value === undefined
      ? []
      : [`${JSON.stringify(name)}:${value instanceof RawJson ? value.text : JSON.stringify(value)}`],
  );
  return `{${members.join(',')}}`;
}
