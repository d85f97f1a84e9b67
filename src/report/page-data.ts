/** What the report's page is given. */
import type { SavedDecision } from './saved-decisions.js';

export interface ReportColumn {
  name: string;
  compared: boolean;
}

export interface ReportRow {
  /** What a decision calls it. Rows that are equal in every cell have one key. */
  key: string;
  place: string;
  cells: string[];
  /** Of its best match. Null for a row without a partner. */
  score: number | null;
  /** By column, the start and end of each part that differs. */
  marks: Record<number, number[]>;
  /** Under `--auto`, what each column said about that match. */
  reasons?: [column: string, verdict: string, weight: number][];
}

export type ReportGroup = ReportRow[];

export interface Report {
  groups: ReportGroup[];
  noun: 'group' | 'pair';
  columns: ReportColumn[];
  /** Those that this run applied. They are saved again with the new ones. */
  earlier: SavedDecision[];
  /** A hash of the rows, under which the browser keeps the review. */
  id: string;
}
