/** What the review page is given. Lines and entries are known by their places in these lists. */
import type { SavedDecision } from '../saved-decisions.js';

export interface ReportColumn {
  name: string;
  compared: boolean;
  /** Set for the few that say most about what a row is. */
  isLeading: boolean;
}

/** The rows that one key of a decision names. They are equal in the compared cells, and are decided together. */
export interface ReportLine {
  key: string;
  /** What the earlier decisions call any of its rows. */
  aliases?: string[];
  /** Its number of rows, if there are several. The place and the cells are those of the first, and `others` has the rest, for the filter. */
  count?: number;
  place?: string;
  /** A line that is in no entry has none. It is there so that a decided line can be kept apart from it. */
  cells?: string[];
  others?: string;
  isRight?: boolean;
  /** The number of the known group that it is in. */
  known?: number;
  /** Set if each of its rows is in no group. */
  isScattered?: boolean;
  /** Set if its key also names rows that must fare otherwise, such as those of another block. It cannot be decided. */
  isTied?: boolean;
  /** All the lines of other entries that a run could match with it. A negative number n stands for `classes[~n]`. They are in base 36 with spaces between, which is read only when needed. */
  near?: string;
}

/** A line as an entry shows it. */
export interface ReportRow {
  line: number;
  /** Of its best match. */
  score?: number;
  /** Under `--auto`, the place in `reasons` of what the columns said about that match. */
  reasons?: number;
  /** Of a candidate: whether it reaches the bound or the cut. */
  isMatch?: boolean;
}

/** A group, a left row with its partners, or a row without a match. */
export interface ReportEntry {
  rows: ReportRow[];
  /** How many of the groups or pairs that the command counted it has. */
  matches: number;
  /** The lower, the likelier it is that the run was wrong about it. Absent if there is nothing to doubt. */
  strength?: number;
  /** In a group of several lines: the first row beyond its weakest link. */
  link?: number;
  /** Rows that came close to matching it, the best first. */
  candidates?: ReportRow[];
  /** Set if a left row has more possible partners than its `near` lists. */
  hasMore?: boolean;
}

/** The commands that apply the saved file, each in two parts: before that file's name, and after it. */
export interface NextCommands {
  review?: [string, string];
  result: [string, string];
  /** The files of decisions that this run was given. */
  taken: string[];
  isWindows: boolean;
}

export interface Report {
  /** Groups; the pairs within one table; or those between two. */
  kind: 'groups' | 'pairs' | 'join';
  /** In a join: the most right rows that a left row keeps, and whether a right row is kept by one left row only. */
  mostPartners?: number;
  isOneToOne?: boolean;
  /** Set if an accepted pair leaves its left row no other partner. */
  isExclusive?: boolean;
  /** What the command counted. */
  summary: string;
  columns: ReportColumn[];
  /** The columns that the key of a line of different rows stands for. */
  valueColumns: readonly string[];
  entries: ReportEntry[];
  lines: ReportLine[];
  /** Lines that the matching cannot tell apart. */
  classes: number[][];
  remarks: string[];
  /** Two numbers for each column that spoke of a match: its place in `remarks`, and its weight in tenths. Many matches share one list. */
  reasons: number[][];
  /** The rows without a match that the page has no room for. */
  leftOut: number;
  /** Pairs of lines whose answers would teach the judgement most. */
  questions: [number, number][];
  /** In an audit, which has only questions: a word for each, which is saved among its keys. */
  tickets?: string[];
  /** Those that this run applied. They are saved again with the new ones. */
  earlier: SavedDecision[];
  /** Absent if a program made the page. */
  commands?: NextCommands;
  /** A hash of the rest, under which the browser keeps the review. */
  id: string;
}

/** One of the pieces in which a page holds its report. A browser reads many small texts far sooner than one large one. */
type ReportPiece = Partial<Report>;

export function reportOf(pieces: readonly ReportPiece[]): Report {
  const [entries, lines] = [
    pieces.flatMap((piece) => piece.entries ?? []),
    pieces.flatMap((piece) => piece.lines ?? []),
  ];
  return { ...(pieces.at(-1) as Report), entries, lines };
}
