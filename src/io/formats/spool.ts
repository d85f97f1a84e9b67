/** Rows are packed once they are this long, which keeps each JSON text small. */
const BATCH_LENGTH = 2 ** 18;

/** Rows that must wait for the last one, kept outside the JavaScript heap. */
export class Spool<T extends { cells: string[] }> {
  private readonly packed: Buffer[] = [];
  private rows: T[] = [];
  private length = 0;

  add(row: T): void {
    this.rows.push(row);
    for (const cell of row.cells) this.length += cell.length + 4;
    if (this.length < BATCH_LENGTH) return;
    this.packed.push(Buffer.from(JSON.stringify(this.rows)));
    this.rows = [];
    this.length = 0;
  }

  /** Gives the rows back in batches, once. */
  *drain(): Generator<T[]> {
    for (let next = this.packed.shift(); next !== undefined; next = this.packed.shift())
      yield JSON.parse(next.toString());
    yield this.rows.splice(0);
  }
}
