/** What is kept of a sheet while it is written back. */
import type { BookLook, SheetLook } from './write-parts.js';

/** Its column from 0, its XML after the address, and the length of its text. */
export type CopiedCell = [column: number, xml: string, length: number];

export interface CopiedRow {
  /** As XML, such as its height. */
  attributes: string;
  cells: CopiedCell[];
}

export interface Link {
  target: string;
  /** As XML, such as its tooltip. */
  attributes: string;
}

export class SheetCopy {
  readonly book: BookLook = {};
  readonly look: SheetLook = {};
  /** By line, and then by column. */
  readonly links = new Map<number, Map<number, Link>>();
  /** Merged ranges above the data, as XML. */
  readonly merges: string[] = [];
  /** What the file has and the copy has not, each in a few words. */
  readonly lost = new Set<string>();
  /** The line of the first row of data. The rows above it stay where they are. */
  readonly firstLine: number;
  private readonly kept: Set<number>;
  /** As JSON, outside the JavaScript heap. */
  private readonly rows = new Map<number, Buffer>();

  constructor(firstLine: number, kept: Set<number>) {
    this.firstLine = firstLine;
    this.kept = kept;
  }

  wants(line: number): boolean {
    return (line >= 1 && line < this.firstLine) || this.kept.has(line);
  }

  /** A line may come in several pieces. */
  add(line: number, { attributes, cells }: CopiedRow): void {
    const all = this.rows.has(line) ? [...this.row(line).cells, ...cells] : cells;
    this.rows.set(line, Buffer.from(JSON.stringify({ attributes, cells: all })));
  }

  row(line: number): CopiedRow {
    const packed = this.rows.get(line);
    return packed === undefined ? { attributes: '', cells: [] } : JSON.parse(packed.toString());
  }

  topLines(): number[] {
    return [...this.rows.keys()].filter((line) => line < this.firstLine).sort((a, b) => a - b);
  }
}
