/** A row to be written to a format that has types: each cell's text, and one of `CELL_TYPES` for each. */
export interface TypedRow {
  cells: string[];
  types: string;
}

/** Turns rows into the bytes of a file. Each call returns those that are ready. */
export interface TableWriter {
  write(rows: readonly TypedRow[]): Uint8Array[];
  end(): Uint8Array[];
}
