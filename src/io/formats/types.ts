import { GramsieveError } from '../../support/errors.js';
import type { Card } from './entries/grammar.js';

export const INPUT_FORMATS = [
  'list',
  'csv',
  'tsv',
  'json',
  'jsonl',
  'xlsx',
  'parquet',
  'vcard',
  'ris',
  'bibtex',
  'nbib',
  'wos',
] as const;
/** `list` has one text a line, `json` is an array, `csv` may have any separator, `xlsx` stands for any workbook, `nbib` is PubMed's and `wos` Web of Science's. */
export type InputFormat = (typeof INPUT_FORMATS)[number];

/** Options of `openSource`. Each settles something that is otherwise worked out from the file. */
export interface SourceOptions {
  format?: InputFormat;
  /** Any name that iconv-lite knows. A byte-order mark overrules it. */
  encoding?: string;
  /** The separator of a table. */
  delimiter?: string;
  /** Whether a table's first row names its columns. Without one, they are named 1, 2, ... */
  header?: boolean;
  /** False to read quotes in a table as ordinary characters. */
  quotes?: boolean;
  /** The name of an xlsx sheet, or its number from 1. */
  sheet?: string;
  /** Lines of a text, or rows of a sheet, to pass over before the header. */
  skipLines?: number;
  /** Where the rows are in a JSON document, such as `data` or `result.items`. */
  jsonPath?: string;
  /** Columns that the caller is going to ask for. They show that the file is a table, and which row is its header. */
  columns?: readonly string[];
  /** Hears about each guess that a person should know of, such as a legacy encoding. */
  onNote?: (note: string) => void;
}

/** One row of a source. */
export interface SourceRow {
  /** In the order of the columns; a list's row has one. A JSON record lacks the cells of keys that come up later. */
  cells: string[];
  /** The line on which it starts, from 1; in a sheet, its row; in a JSON array, its position. */
  line: number;
  /** For JSON, the whole value, with its numbers as they were typed. */
  json?: string;
}

/** What a cell was in a format that has types. Its text says the rest. */
export const CELL_TYPES = {
  text: 's',
  /** Its text is a JSON number, or NaN or an infinity from Parquet. */
  number: 'n',
  /** Its text is `true` or `false`, in either case. */
  boolean: 'b',
  /** A JSON null, or an empty cell. Its text is blank. */
  null: 'z',
  /** A key that this JSON record lacks. Its text is blank. */
  absent: '-',
  /** An array or an object, as JSON. */
  nested: 'j',
  /** `2024-01-15` or `2024-01-15T10:00:00.250`; from Parquet it may end in Z. */
  date: 'd',
  /** `09:30:00` or, for a duration, `36:00:00`. */
  time: 't',
  /** Such as `#N/A`. */
  error: 'e',
} as const;

/** A row as the readers give it. The extras are there only when `Needs` asks for them. */
export interface Row extends SourceRow {
  /** For JSON, workbooks and Parquet: one of `CELL_TYPES` for each cell. Cells beyond its end are absent. */
  types?: string;
  /**
   * For text formats. Every row's `before` and `raw`, and then `Contents.after`, make up the whole decoded input.
   * `raw` is what goes if the row is dropped: its lines and their end, or a JSON value and the comma in front of it.
   * `before` is what stays: a byte-order mark, a title, the header, blank lines, an opening bracket.
   */
  before?: string;
  raw?: string;
  /** For a JSON record that has few of very many keys: its cells by column, which spares making `cells`. */
  sparse?: { columns: number[]; cells: string[]; types?: string };
}

export type Batches = AsyncIterable<Row[]>;

/** One or more rows of a list, from `line` on, with a line feed between each two. */
export interface Run {
  text: string;
  /** Where in the text each ends. It is good until the next run. */
  ends: Int32Array;
  line: number;
}

/** What the command line needs beyond the cells, which no other call should pay for. */
export interface Needs {
  types?: boolean;
  raw?: boolean;
}

/** What every format's reader gives. A list has no columns. */
export interface Contents {
  columns: string[];
  batches: Batches;
  /** For a list, in place of `batches`: stretches of lines that are rows as they stand, and between them the other rows. */
  runs?: AsyncIterable<Run | Row[]>;
  /** For cards and references: each column's usual name, which it keeps unless it was asked for by its tag. */
  fields?: string[];
  /** For cards: reads a row's `raw` again, to merge it. */
  cardOf?(raw: string): Card;
  /** How a table was written, so that it can be written back the same way. */
  delimiter?: string;
  hasHeader?: boolean;
  /** For a table with a header: that row, as it was typed. */
  header?: SourceRow;
  /** Under `Needs.raw`, once every batch has been read: the text after the last row. */
  after?(): string;
  /** Under `Needs.raw`, for a table: puts `prefixOf(cell)` at the start of each cell of some whole lines of the input. */
  prefixCells?(lines: string, prefixOf: (cell: string) => string): string;
  /** Under `Needs.raw`, where rows have no `raw` since each is spread over the input: the input with only these rows. */
  excerpt?(isKept: (line: number) => boolean): Iterable<string>;
  /** Under `Needs.types`, for a workbook or Parquet, once every batch has been read. */
  original?(): Original | undefined;
}

/** A workbook or Parquet file, from which the writer of that format can copy cells as they are stored. */
export interface Original {
  format: 'xlsx' | 'parquet';
  /** The table's first columns, which it has. Those of a folder's names come after them. */
  width: number;
}

/** A row to write back, by its `line`; or for a merged row, by column the line of the row that gives that cell. */
export type KeptRow = number | readonly number[];

/** A path, `-` for standard input, or a stream. */
export type Input = string | AsyncIterable<Uint8Array>;

/** One input being read. */
export class Reading {
  /** What had to be guessed, each in a few words, such as `line 3 as the header`. */
  readonly guesses: string[] = [];
  /** Set when the text turns out to be in a Windows code page or another legacy encoding. */
  legacyEncoding = false;
  /** The text's encoding, unless that is UTF-8. */
  encoding: string | undefined;
  /** Set when the rows' `raw` is the file's bytes, one to a character, whatever `encoding` says. */
  holdsBytes = false;
  /** Rows that are no part of the table: its titles, and a second table. */
  leftOut = 0;

  constructor(
    readonly name: string,
    readonly options: SourceOptions,
    readonly needs: Needs = {},
  ) {}

  /** A note about something that could be wrong. A run that drops rows repeats `guess` in its summary. */
  guessed(guess: string, note: string): void {
    this.guesses.push(guess);
    this.note(note);
  }

  note(text: string): void {
    this.options.onNote?.(`${this.name}: ${text}`);
  }

  malformed(problem: string, remedy: string, details: Record<string, unknown> = {}): GramsieveError {
    return new GramsieveError('MALFORMED_INPUT', `${this.name}: ${problem}`, remedy, { path: this.name, ...details });
  }

  ambiguous(problem: string, remedy: string): GramsieveError {
    return new GramsieveError('AMBIGUOUS_INPUT', `${this.name}: ${problem}`, remedy, { path: this.name });
  }
}
