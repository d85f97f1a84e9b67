import { GramsieveError } from '../errors.js';

export const INPUT_FORMATS = ['list', 'csv', 'tsv', 'json', 'jsonl', 'xlsx'] as const;
/** `list` has one text a line, `json` is an array, and `csv` may have any separator. */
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

export type Batches = AsyncIterable<SourceRow[]>;

/** What every format's reader gives. A list has no columns. */
export interface Contents {
  columns: string[];
  batches: Batches;
  /** How a table was written, so that it can be written back the same way. */
  delimiter?: string;
  hasHeader?: boolean;
}

/** One input being read. */
export class Reading {
  readonly name: string;
  readonly options: SourceOptions;

  constructor(name: string, options: SourceOptions) {
    this.name = name;
    this.options = options;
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
