/** Finds the fields of several tables: each table's columns are paired with those of all the tables above it, as a join pairs them. */
import { DisjointSets } from '../../support/disjoint-sets.js';
import type { Steps } from '../core/steps.js';
import type { Table } from '../core/table.js';
import { chooseColumnPairs } from './column-pairs.js';
import { type Field, joinCells } from './fields.js';
import { findGraph } from './graph.js';
import type { Layout } from './model.js';
import { AMOUNT, DATE, type Quantity, TEXT } from './quantities.js';
import { type Judging, type Part, readRows } from './rows.js';
import { type Column, mostly, type Stamp } from './table.js';

export interface Pairing extends Pick<Judging, 'replace' | 'control'> {
  /** Places of columns that hold the same thing. A column that stands alone is paired with none. */
  same: number[][];
  ignored: readonly number[];
}

/** A column takes a second partner, as `name` takes `last` beside `first`, only if it is so much longer than the first. */
const LONGER = 1.25;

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

/** A column as a join reads it, with its places in the whole: several for a date or a place that is split. */
interface Placed {
  column: Column;
  places: number[];
}

class FieldFinder {
  private readonly sets: DisjointSets;
  /** By place, what each table that has it takes it for. */
  private readonly stamps = new Map<number, (Stamp | undefined)[]>();
  private readonly quantities: (Placed & { part: Part })[] = [];

  constructor(
    private readonly table: Table,
    private readonly pairing: Pairing,
  ) {
    this.sets = new DisjointSets(table.width);
    for (const columns of pairing.same) for (const column of columns) this.sets.join(columns[0], column);
  }

  *pairWith(earlier: readonly Part[], part: Part): Steps<void> {
    const { table, sets } = this;
    const { ignored, replace, control } = this.pairing;
    const above = [...new Set(earlier.flatMap(({ columns }) => columns))];
    const fields = [above, part.columns].map((own) =>
      setsOf(
        sets,
        own.filter((column) => !ignored.includes(column)),
      ),
    );
    if (fields.some(({ length }) => length === 0)) return;
    const tables = [viewOf(table, 0, part.from, fields[0]), viewOf(table, part.from, part.to, fields[1])];
    const choices = tables.map(() => ({ ignored: [], ruled: [] }));
    const { corpus, features, layouts } = yield* readRows(tables, {
      choices,
      replace,
      control,
      minScore: 0,
      keep: 'best',
    });
    const offers = chooseColumnPairs(corpus, features, yield* findGraph(corpus, features, () => {}));
    const [lefts, rights] = corpus.sides.map(({ columns }, side) =>
      columns.map((column) => ({
        column,
        places: (column.parts ?? [column]).map(({ number }) => fields[side][number][0]),
      })),
    );
    if (earlier.length === 1) this.note(earlier[0], fields[0], layouts[0], lefts);
    this.note(part, fields[1], layouts[1], rights);
    // Columns that have one name, or that the user has paired, are each other's first partners.
    const partners = new Map<Placed, Placed>();
    for (const left of lefts)
      for (const right of rights)
        if (sets.rootOf(left.places[0]) === sets.rootOf(right.places[0])) partners.set(left, right).set(right, left);
    for (const { left, right } of offers)
      if (![...lefts[left].places, ...rights[right].places].some((place) => this.isSettled(place, above, part.columns)))
        this.offer(lefts[left], rights[right], partners);
  }

  fieldsOf(parts: readonly Part[]): Field[] {
    const { columns, width } = this.table;
    const namesOf = (places: number[]): string[] => places.map((place) => columns[place]);
    return setsOf(this.sets, columns.slice(0, width).keys()).map((places): Field => {
      const forms = parts
        .map((part) => namesOf(places.filter((place) => part.columns.includes(place))))
        .filter(({ length }) => length > 0);
      const causes = places.flatMap((place) => this.stamps.get(place) ?? []);
      const isOneColumn = forms.every(({ length }) => length === 1);
      return {
        columns: namesOf(places),
        forms: [...new Map(forms.map((form) => [JSON.stringify(form), form])).values()],
        isOneColumn,
        stamp: causes.every(Boolean) ? causes[0] : undefined,
        values: this.valuesIn(places, isOneColumn),
      };
    });
  }

  /** Keeps what one table shows of its own columns, which the whole could not. */
  private note(part: Part, fields: number[][], { aside }: Layout, read: Placed[]): void {
    for (const [place] of fields) {
      const cause = aside.find(({ column }) => column === this.table.columns[place])?.cause;
      const stamp = cause === 'id' || cause === 'timestamp' ? cause : undefined;
      this.stamps.set(place, [...(this.stamps.get(place) ?? []), stamp]);
    }
    for (const placed of read)
      if ([DATE, AMOUNT].includes(placed.column.reading?.kind ?? TEXT)) this.quantities.push({ ...placed, part });
  }

  /** Whether the user has said what it goes with, between tables that have these columns. */
  private isSettled(place: number, ...sides: number[][]): boolean {
    return this.pairing.same.some(
      (columns) =>
        this.sets.rootOf(columns[0]) === this.sets.rootOf(place) &&
        (columns.length === 1 || sides.every((side) => columns.some((own) => side.includes(own)))),
    );
  }

  private offer(left: Placed, right: Placed, partners: Map<Placed, Placed>): void {
    const [taken, free] = partners.has(left) ? [left, right] : [right, left];
    const first = partners.get(taken);
    if (partners.has(free) || sortOf(left.column) !== sortOf(right.column)) return;
    if (first !== undefined && meanLength(taken.column) < LONGER * meanLength(first.column)) return;
    partners.set(taken, first ?? free).set(free, taken);
    for (let at = 0; at < Math.max(left.places.length, right.places.length); at++)
      this.sets.join(left.places[at] ?? left.places[0], right.places[at] ?? right.places[0]);
  }

  private valuesIn(places: number[], isOneColumn: boolean): Field['values'] {
    const read = this.quantities.filter((placed) => places.includes(placed.places[0]));
    const ways = new Set(read.map(({ column }) => `${column.reading?.reversed} ${column.parts?.length}`));
    // A date that each table splits in the same way is found again in the whole.
    if (ways.size < 2 || (isOneColumn && read.some(({ column }) => column.parts))) return undefined;
    const values = Array<string | undefined>(this.table.count);
    for (const { part, column } of read) {
      for (let id = part.from; id < part.to; id++) {
        const quantity = column.quantities?.[column.ids[id - part.from]];
        values[id] = quantity && plainly(quantity);
      }
    }
    return values;
  }
}

export function* pairFields(table: Table, parts: readonly Part[], pairing: Pairing): Steps<Field[]> {
  const finder = new FieldFinder(table, pairing);
  const filled = parts.filter(({ from, to }) => from < to);
  for (let next = 1; next < filled.length; next++) yield* finder.pairWith(filled.slice(0, next), filled[next]);
  return finder.fieldsOf(parts);
}
