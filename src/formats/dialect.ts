/** Works out from the start of a text whether it is a list or a table, and how the table is written. */
import { isHeaderWord, isNumeric, plainName } from './columns.js';
import { type Dialect, parseSample, quotesAreRegular } from './delimited.js';
import { commonest, countTitleRows, namesColumns, SAMPLE_ROWS, startsWithHeader } from './header.js';
import type { Reading, SourceRow } from './types.js';

/** When several fit equally, the one that is rarest inside values wins. */
export const DELIMITERS = ['\t', '|', ';', ','];
const DELIMITER_NAMES: Record<string, string> = { '\t': 'tabs', '|': 'pipes', ';': 'semicolons', ',': 'commas' };
/** No text has a zero, so a row is never split by it. */
export const NO_DELIMITER = '\0';
/** The share of rows that must have the same number of fields, when nothing else says that a file is a table. */
const REGULAR = 0.9;

/** The start of a text, up to its last complete line. */
export interface Sample {
  text: string;
  complete: boolean;
}

interface Candidate {
  dialect: Dialect;
  /** From the header, or the first row, on. */
  rows: SourceRow[];
  width: number;
  regularity: number;
}

function usesQuotes({ text, complete }: Sample, delimiter: string): boolean {
  if (delimiter !== '\t') return true;
  const imdb = /^(nconst|tconst|titleId)\t/.test(text) || /\t\\N(\t|$)/m.test(text);
  return !imdb && quotesAreRegular(text, delimiter, complete);
}

function tryDelimiter(sample: Sample, delimiter: string, skipLines: number, reading: Reading): Candidate {
  const { quotes = usesQuotes(sample, delimiter), header, columns } = reading.options;
  const pieces = sample.text
    .replace(/"[^"]*"/g, '"')
    .split(delimiter)
    .slice(1)
    .filter((piece) => /^[^\r\n]/.test(piece));
  const spaced = pieces.length > 0 && pieces.filter((piece) => piece.startsWith(' ')).length >= REGULAR * pieces.length;
  const dialect = { delimiter, quotes, spaced, skipLines };
  const all = parseSample(sample.text, dialect, SAMPLE_ROWS);
  const rows = all.slice(header === undefined ? countTitleRows(all, columns) : 0);
  const width = commonest(rows.map(({ cells }) => cells.length));
  return { dialect, rows, width, regularity: rows.filter(({ cells }) => cells.length === width).length / rows.length };
}

function bestCandidate(sample: Sample, reading: Reading): Candidate | undefined {
  const merit = ({ rows, width, regularity }: Candidate): number =>
    regularity +
    (rows[0].cells.length >= width ? 0.5 : 0) +
    (namesColumns(rows[0].cells, reading.options.columns) ? 0.5 : 0);
  return DELIMITERS.filter((delimiter) => sample.text.includes(delimiter))
    .map((delimiter) => tryDelimiter(sample, delimiter, 0, reading))
    .filter(({ rows }) => rows.length > 0 && rows[0].cells.length > 1)
    .sort((a, b) => merit(b) - merit(a))[0];
}

/** `Last, First` on every line: commas as they are used in prose, under no header. */
function isProse({ dialect, rows, width }: Candidate): boolean {
  const prose = dialect.spaced && (dialect.delimiter === ',' || dialect.delimiter === ';');
  if (!prose || width !== 2) return prose && !startsWithHeader(rows);
  // Key and Line are surnames too, so one such word is not enough to make a header.
  const [first, ...rest] = rows.map(({ cells }) => cells);
  const plainly = first.every(isHeaderWord) || first.some((cell) => /^(id|name|title|text)$/.test(plainName(cell)));
  return !(plainly || (first.some(isHeaderWord) && rest.some((cells) => cells.some(isNumeric))));
}

/** The table's dialect, or undefined for a list. `named` is what the file's name or the format option says. */
export function findDialect(sample: Sample, named: 'csv' | 'tsv' | undefined, reading: Reading): Dialect | undefined {
  const { delimiter, header, columns = [], format } = reading.options;
  const declared = /^"?sep=(.)"?[\t,;|]*(\r|\n|$)/i.exec(sample.text)?.[1];
  const given = delimiter ?? declared ?? (format === 'tsv' ? '\t' : undefined);
  if (given !== undefined) return tryDelimiter(sample, given, declared === undefined ? 0 : 1, reading).dialect;

  const askedForTable = format !== undefined || header !== undefined || columns.length > 0;
  const oneColumn = tryDelimiter(sample, NO_DELIMITER, 0, reading);
  if (oneColumn.rows.length === 0) return undefined;
  const best = bestCandidate(sample, reading);
  if (named !== undefined || askedForTable) {
    // A header of one word, over values that hold commas of their own.
    const [first] = oneColumn.rows[0].cells;
    const headed = namesColumns([first], columns) && !DELIMITERS.some((other) => first.includes(other));
    if (best === undefined || (headed && !namesColumns(best.rows[0].cells, columns))) return oneColumn.dialect;
    if (named === 'tsv' && !sample.text.includes('\t') && !startsWithHeader(best.rows, columns))
      return oneColumn.dialect;
    if (askedForTable || best.width !== 2 || !isProse(best)) return best.dialect;
    reading.note(
      'it has no header and reads like "Last, First", so each line is one text. Use --header or --no-header for columns.',
    );
    return undefined;
  }

  if (best === undefined || best.rows.length < 2 || best.width < 2 || best.regularity < REGULAR) return undefined;
  const belowTitle = best.rows[0].line > oneColumn.rows[0].line;
  if (isProse(best)) return undefined;
  if (belowTitle ? namesColumns(best.rows[0].cells) : startsWithHeader(best.rows)) return best.dialect;
  if (belowTitle) return undefined;
  throw reading.ambiguous(
    `its lines have ${best.width} parts between ${DELIMITER_NAMES[best.dialect.delimiter]}, and no clear header.`,
    'Use --input-format list to keep lines whole, or --header or --no-header to read a table.',
  );
}
