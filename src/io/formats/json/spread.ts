/** Reads a table whose rows are spread over a document that is held whole, and writes it back with fewer rows. */
import { overLimit } from '../../../support/checks.js';
import { MAX_TEXT_LENGTH } from '../../../support/limits.js';
import { rowTooLong } from '../lines.js';
import type { Reading } from '../types.js';
import { BATCH_LENGTH, type Item } from './items.js';
import { countMembers, isRowNumber, sampleOf } from './layout.js';
import { textOf } from './path.js';
import type { Place } from './places.js';
import { cellOf } from './rows.js';
import { type Member, memberOf, membersOf } from './syntax.js';

/** Columns that are read side by side. As many as a sheet has. */
const MAX_SPREAD_COLUMNS = 16_384;
/** The column of row labels that are not mere numbers, by the name that pandas gives it. */
const LABELS = 'index';

export interface Spread {
  /** Where each array or object starts that has one member for each row. */
  strands: number[];
  /** A row as a JSON object, from its member in each strand. */
  recordOf(members: Member[]): string;
}

function field(name: string, value: string): string {
  return `${JSON.stringify(name)}:${value}`;
}

function columnsIn(text: string, start: number, reading: Reading): Member[] {
  const columns = sampleOf(text, start, MAX_SPREAD_COLUMNS + 1);
  if (columns.length <= MAX_SPREAD_COLUMNS) return columns;
  const what = `${reading.name}: the number of columns`;
  throw overLimit(what, columns.length, MAX_SPREAD_COLUMNS, 'Save the rows as JSON Lines.');
}

function hasLabels(text: string, start: number): boolean {
  for (const member of membersOf(text, start))
    if (!isRowNumber(text[start] === '{' ? member.key : textOf(text, member))) return true;
  return false;
}

function byColumn(text: string, { start, shape }: Place, reading: Reading): Spread {
  const columns = columnsIn(text, start, reading);
  const odd = columns.find((column) => text[column.start] !== text[columns[0].start]);
  if (odd !== undefined) throw reading.malformed(`"${odd.key}" is not a column like the others.`, 'Make them alike.');
  const labelled = shape === 'columns' && hasLabels(text, columns[0].start);
  const names = columns.map(({ key }) => field(key, ''));
  return {
    strands: columns.map((column) => column.start),
    recordOf(members) {
      const fields = members.map((member, column) => names[column] + textOf(text, member));
      if (labelled) fields.unshift(field(LABELS, JSON.stringify(members[0].key)));
      return `{${fields.join(',')}}`;
    },
  };
}

function byKey(text: string, { start }: Place): Spread {
  const labelled = hasLabels(text, start);
  return {
    strands: [start],
    recordOf([member]) {
      const record = textOf(text, member);
      if (!labelled || record[0] !== '{') return record;
      return `{${field(LABELS, JSON.stringify(member.key))}${/^\{\s*\}/.test(record) ? '' : ','}${record.slice(1)}`;
    },
  };
}

function split(text: string, { start }: Place, reading: Reading): Spread {
  const [columns, data] = ['columns', 'data'].map((key) => (memberOf(text, start, key) as Member).start);
  const index = memberOf(text, start, 'index')?.start;
  const indexed = index !== undefined && text[index] === '[';
  const labelled = indexed && hasLabels(text, index);
  const names = new Set<string>();
  for (const column of columnsIn(text, columns, reading)) {
    const typed = cellOf(textOf(text, column));
    let name = typed;
    for (let copy = 2; names.has(name); copy++) name = `${typed} (${copy})`;
    names.add(name);
  }
  const keys = [...names].map((name) => field(name, ''));
  return {
    strands: indexed ? [data, index] : [data],
    recordOf([row, label]) {
      if (text[row.start] !== '[' || countMembers(text, row.start) > keys.length) {
        const problem = `item ${Number(row.key) + 1} of "data" is not an array of ${keys.length} values.`;
        throw reading.malformed(problem, 'Give it one value for each column.');
      }
      const fields = Array.from(membersOf(text, row.start), (cell, column) => keys[column] + textOf(text, cell));
      if (labelled) fields.unshift(field(LABELS, textOf(text, label)));
      return `{${fields.join(',')}}`;
    },
  };
}

export function spreadOf(text: string, place: Place, reading: Reading): Spread {
  return (place.shape === 'split' ? split : place.shape === 'index' ? byKey : byColumn)(text, place, reading);
}

export function* spreadItems(text: string, { strands, recordOf }: Spread, reading: Reading): Generator<Item[]> {
  const walkers = strands.map((start) => membersOf(text, start));
  let items: Item[] = [];
  for (let line = 1, length = 0; ; line++) {
    const members = walkers.map((walker) => walker.next().value);
    if (members.some((member) => member?.key !== members[0]?.key)) {
      const remedy = 'Give every column the same rows in the same order, or name one with --json-path.';
      throw reading.malformed(`the columns do not line up at row ${line}.`, remedy, { line });
    }
    if (members[0] === undefined) break;
    const value = recordOf(members as Member[]);
    if (value.length > MAX_TEXT_LENGTH) throw rowTooLong(reading, line);
    items.push({ value, line, raw: '' });
    length += value.length;
    if (length < BATCH_LENGTH) continue;
    yield items;
    [items, length] = [[], 0];
  }
  yield items;
}

/** The document less some rows. Each member goes with the comma in front of it, and the first to stay has none. */
export function* excerptOf(text: string, { strands }: Spread, isKept: (line: number) => boolean): Generator<string> {
  let copied = 0;
  for (const start of strands.toSorted((a, b) => a - b)) {
    let from = start + 1;
    let line = 0;
    let anyKept = false;
    for (const { end } of membersOf(text, start)) {
      const kept = isKept(++line);
      if (!kept) {
        if (from > copied) yield text.slice(copied, from);
        copied = end;
      } else if (!anyKept && line > 1) copied = text.indexOf(',', from) + 1;
      anyKept ||= kept;
      from = end;
    }
  }
  yield text.slice(copied);
}
