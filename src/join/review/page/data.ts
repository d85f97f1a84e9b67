/** What the report's page is given. */
import type { SavedDecision } from '../saved-decisions.js';

export interface ReportColumn {
  name: string;
  compared: boolean;
}

/** A row; or in a group, all the rows that are equal in the compared cells. */
export interface ReportLine {
  /** What a decision calls it, and what the earlier decisions and the questions call any of its rows. */
  key: string;
  aliases?: string[];
  /** Its number of rows, if there are several. The place and the other cells are those of the first. */
  count?: number;
  place: string;
  cells: string[];
  /** Of its best match. Null for a row without a partner. */
  score: number | null;
  /** By column, the start and end of each part that differs. */
  marks: Record<number, number[]>;
  /** Under `--auto`, what each column said about that match. */
  reasons?: [column: string, verdict: string, weight: number][];
}

/** A group, a pair, or a row without a match. */
export interface ReportEntry {
  lines: ReportLine[];
  /** In a group of several lines: how strong its weakest link is, and the first line beyond it. */
  link?: { strength: number; at: number };
  /** Rows that came close to matching it. */
  candidates?: ReportLine[];
}

export interface Report {
  entries: ReportEntry[];
  /** Pairs whose answers would teach the judgement most. */
  questions: ReportLine[][];
  /** Set if the page has only those. */
  isAudit?: boolean;
  noun: 'group' | 'pair';
  columns: ReportColumn[];
  /** The columns that the key of a line of different rows stands for. */
  valueColumns: readonly string[];
  /** Those that this run applied. They are saved again with the new ones. */
  earlier: SavedDecision[];
  /** A hash of the rows, under which the browser keeps the review. */
  id: string;
}
