/** One JSON value to one row. */
import { isBlank } from '../lines.js';
import { CELL_TYPES, type Row } from '../types.js';
import { compact, stringOf, walk } from './syntax.js';

/** A record is sparse when there are more columns than this, and it has under a quarter of them. */
const DENSE_COLUMNS = 64;
const SPARSE_SHARE = 1 / 4;
const TYPE_BY_START: Record<string, string> = {
  '"': CELL_TYPES.text,
  '[': CELL_TYPES.nested,
  '{': CELL_TYPES.nested,
  t: CELL_TYPES.boolean,
  f: CELL_TYPES.boolean,
  n: CELL_TYPES.null,
};

type Sparse = NonNullable<Row['sparse']>;

/** `value` is undefined for a key that the record lacks. */
export function cellOf(value: string | undefined): string {
  if (value === undefined || value === 'null') return '';
  return value[0] === '"' ? stringOf(value, 0, value.length) : compact(value);
}

function typesOf(values: readonly (string | undefined)[]): string {
  return values
    .map((value) => (value === undefined ? CELL_TYPES.absent : (TYPE_BY_START[value[0]] ?? CELL_TYPES.number)))
    .join('');
}

class DenseRow implements Row {
  readonly cells: string[];
  readonly line: number;
  readonly #value: string;

  constructor(cells: string[], line: number, value: string) {
    this.cells = cells;
    this.line = line;
    this.#value = value;
  }

  get json(): string {
    return compact(this.#value);
  }
}

/** Makes its `cells` and `types` anew each time that they are asked for. */
class SparseRow implements Row {
  /** An own property, so that a copy of the row has its cells. */
  static readonly #cells: PropertyDescriptor = {
    enumerable: true,
    get(this: SparseRow) {
      return this.#spread(this.#sparse.cells, '');
    },
  };

  declare readonly cells: string[];
  readonly line: number;
  readonly #value: string;
  readonly #sparse: Sparse;
  readonly #width: number;

  constructor(sparse: Sparse, width: number, line: number, value: string) {
    Object.defineProperty(this, 'cells', SparseRow.#cells);
    this.line = line;
    this.#value = value;
    this.#sparse = sparse;
    this.#width = width;
  }

  get sparse(): Sparse {
    return this.#sparse;
  }

  get types(): string | undefined {
    const { types } = this.#sparse;
    return types && this.#spread(types, CELL_TYPES.absent).join('');
  }

  get json(): string {
    return compact(this.#value);
  }

  #spread(values: ArrayLike<string>, filler: string): string[] {
    const all = new Array<string>(this.#width).fill(filler);
    for (const [i, column] of this.#sparse.columns.entries()) all[column] = values[i];
    return all;
  }
}

/** Makes rows, and gathers the keys of records as columns. A row whose cells are all blank comes back undefined. */
export class RowMaker {
  readonly columns: string[] = [];
  private readonly positions = new Map<string, number>();

  constructor(private readonly typed: boolean) {}

  /** `whole` is the item that `value` is, or is part of. */
  rowOf(value: string, line: number, whole: string): Row | undefined {
    if (value[0] === '{') return this.ofRecord(value, line, whole);
    if (value[0] !== '[') return this.dense([value], line, whole);
    const values: string[] = [];
    walk(value, 0, (_, start, end) => values.push(value.slice(start, end)));
    return this.dense(values, line, whole);
  }

  private ofRecord(record: string, line: number, whole: string): Row | undefined {
    const { columns, positions } = this;
    const places: number[] = [];
    const values: string[] = [];
    walk(record, 0, (key, start, end) => {
      // Records mostly repeat their keys in order, and comparing is quicker than hashing.
      const place = columns[places.length] === key ? places.length : positions.get(key);
      if (place === undefined) positions.set(key, columns.length);
      places.push(place ?? columns.push(key) - 1);
      values.push(record.slice(start, end));
    });
    if (columns.length > DENSE_COLUMNS && places.length < columns.length * SPARSE_SHARE)
      return this.sparse(new Map(places.map((place, i) => [place, values[i]])), line, whole);
    const placed = columns.map((): string | undefined => undefined);
    for (let i = 0; i < places.length; i++) placed[places[i]] = values[i];
    return this.dense(placed, line, whole);
  }

  private dense(values: readonly (string | undefined)[], line: number, whole: string): Row | undefined {
    const row: Row = new DenseRow(values.map(cellOf), line, whole);
    if (this.typed) row.types = typesOf(values);
    return row.cells.every(isBlank) ? undefined : row;
  }

  private sparse(byColumn: Map<number, string>, line: number, whole: string): Row | undefined {
    const columns = [...byColumn.keys()].sort((a, b) => a - b);
    const values = columns.map((column) => byColumn.get(column));
    const sparse: Sparse = { columns, cells: values.map(cellOf) };
    if (this.typed) sparse.types = typesOf(values);
    return sparse.cells.every(isBlank) ? undefined : new SparseRow(sparse, this.columns.length, line, whole);
  }
}
