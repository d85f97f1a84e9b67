/** Works out from the start of a text whether it is a list or a table, and how the table is written. */
import { isHeaderWord, isNumeric, plainName } from './columns.js';
import { tidy } from './delimited.js';
import { countLineBreaks, isBlank } from './lines.js';
import { type Dialect, NO_DELIMITER, Scanner } from './scanner.js';
import {
  commonest,
  countTitleRows,
  filledWidth,
  isComment,
  namesColumns,
  SAMPLE_ROWS,
  SEARCHED_ROWS,
  startsWithHeader,
} from './titles.js';
import type { Reading, SourceRow } from './types.js';

/** When several fit equally, the one that is rarest inside values wins. */
const DELIMITERS = ['\t', '|', ';', ','];
const DELIMITER_NAMES: Record<string, string> = { '\t': 'tabs', '|': 'pipes', ';': 'semicolons', ',': 'commas' };
/** The share of rows that must have the same number of fields, when nothing else says that a file is a table. */
const REGULAR = 0.9;

/** What is inside a quoted cell separates nothing. The last may be cut short. */
const QUOTED_CELL = /(?<=^|[\t|;,])"[^"]*(?:""[^"]*)*(?:"(?=[\t|;,]|$)|(?![\s\S]))/gm;

/** The start of a text, up to its last complete line. */
export interface Sample {
  text: string;
  complete: boolean;
}

interface Guess {
  dialect: Dialect;
  /** From the header, or the first row, on. */
  rows: SourceRow[];
  width: number;
  regularity: number;
}

/** The first rows of a sample, which may end within a quoted field. */
function parseSample({ text }: Sample, dialect: Dialect): SourceRow[] {
  const scanner = new Scanner(dialect);
  const rows: SourceRow[] = [];
  scanner.seek(text, 0);
  for (let line = 1; scanner.at < text.length && rows.length < SEARCHED_ROWS; ) {
    const start = scanner.at;
    const cells = scanner.next(dialect.quotes);
    if (cells === undefined) break;
    if (tidy(cells, dialect) && !(dialect.declared && line === 1)) rows.push({ cells, line });
    line += scanner.spansLines ? countLineBreaks(text.slice(start, scanner.at)) : 1;
  }
  return rows;
}

/** How many cells have a quote where the CSV rules allow none, and whether it took backslashes to have no more. */
function checkQuotes({ text, complete }: Sample, dialect: Dialect): { strays: number; backslashes: boolean } {
  if (!text.includes('"')) return { strays: 0, backslashes: false };
  const scanner = new Scanner(dialect);
  let strays = 0;
  scanner.onCell = (cell, _, enclosed) => {
    if (!enclosed && cell.includes('"')) strays++;
  };
  scanner.seek(text, 0);
  while (scanner.at < text.length && scanner.next(true) !== undefined);
  return { strays: strays + (complete && scanner.at < text.length ? 1 : 0), backslashes: scanner.backslashes };
}

function findQuoting(sample: Sample, delimiter: string, spaced: boolean, quotes: boolean | undefined): Dialect {
  const { text } = sample;
  const dialect = { delimiter, quotes: true, spaced };
  const plain = checkQuotes(sample, dialect);
  const escaped = text.includes('\\"') ? checkQuotes(sample, { ...dialect, backslashes: true }) : plain;
  const backslashes = plain.backslashes || escaped.strays < plain.strays;
  const isImdb = /^(nconst|tconst|titleId)\t/.test(text) || /\t\\N(\t|$)/m.test(text);
  const isQuoted = quotes ?? (delimiter !== '\t' || (!isImdb && Math.min(plain.strays, escaped.strays) === 0));
  return { ...dialect, quotes: isQuoted, backslashes: isQuoted && backslashes };
}

function tryDelimiter(sample: Sample, delimiter: string, declared: boolean, reading: Reading): Guess {
  const pieces = sample.text
    .replace(/"[^"]*"/g, '"')
    .split(delimiter)
    .slice(1)
    .filter((piece) => /^[^\r\n]/.test(piece));
  const spaced = pieces.length > 0 && pieces.filter((piece) => piece.startsWith(' ')).length >= REGULAR * pieces.length;
  const dialect = { ...findQuoting(sample, delimiter, spaced, reading.options.quotes), declared };
  const all = parseSample(sample, dialect);
  const titles = countTitleRows(all, reading.options);
  const rows = all.slice(titles, titles + SAMPLE_ROWS);
  // Separators at the end of a row add nothing to the header's width.
  const headed = rows[0]?.cells.length;
  const widths = rows.map(({ cells }) => (cells.length > headed ? Math.max(headed, filledWidth(cells)) : cells.length));
  const isRagged = headed > 2 && !spaced && (delimiter === '\t' || startsWithHeader(rows));
  const width = commonest(widths);
  if (headed < width && rows.length > 2 && !spaced && namesColumns(rows[0].cells)) widths[0] = width;
  const share = (fits: (own: number) => boolean): number => widths.filter(fits).length / rows.length;
  const [same, within] = [share((own) => own === width), isRagged ? share((own) => own > 1 && own <= headed) : 0];
  return within > same
    ? { dialect, rows, width: headed, regularity: within }
    : { dialect, rows, width, regularity: same };
}

/** Whether the separator only pads the cells of another, as the tabs do that keep Excel from reading numbers. */
function isPadding({ rows }: Guess): boolean {
  const pads = (left: string, right: string): boolean =>
    isBlank(right) || /^("?[,;|]|"$)/.test(right) || /[,;|]["=]*$/.test(left.slice(-3));
  return rows.every(({ cells }) => cells.every((cell, i) => i === 0 || pads(cells[i - 1], cell)));
}

function bestGuess(sample: Sample, reading: Reading): Guess | undefined {
  const merit = ({ rows, width, regularity }: Guess): number =>
    regularity +
    (rows[0].cells.length >= width ? 0.5 : 0) +
    (namesColumns(rows[0].cells, reading.options.columns) ? 0.5 : 0);
  const unquoted = sample.text.replace(QUOTED_CELL, '');
  return DELIMITERS.filter((delimiter) => unquoted.includes(delimiter))
    .map((delimiter) => tryDelimiter(sample, delimiter, false, reading))
    .filter(({ rows }) => rows.length > 0 && rows[0].cells.length > 1)
    .sort((a, b) => Number(isPadding(a)) - Number(isPadding(b)) || merit(b) - merit(a))[0];
}

/** `Last, First` on every line: commas as they are used in prose, under no header. */
function isProse({ dialect, rows, width }: Guess): boolean {
  const prose = dialect.spaced && (dialect.delimiter === ',' || dialect.delimiter === ';');
  if (!prose || width !== 2) return prose && !startsWithHeader(rows);
  // Key and Line are surnames too, so one such word is not enough to make a header.
  const [first, ...rest] = rows.map(({ cells }) => cells);
  const plainly = first.every(isHeaderWord) || first.some((cell) => /^(id|name|title|text)$/.test(plainName(cell)));
  // Nor are people's names written without capitals, or with numbers, below one that is the other way.
  const differs = (test: (text: string) => boolean): boolean =>
    !test(first.join()) &&
    rest.length > 0 &&
    rest.filter((cells) => test(cells.join())).length >= REGULAR * rest.length;
  if (differs((text) => /\p{Lu}/u.test(text)) || differs((text) => /\d/.test(text))) return false;
  return !(plainly || (first.some(isHeaderWord) && rest.some((cells) => cells.some(isNumeric))));
}

/** The table's dialect, or undefined for a list. `named` is what the file's name or the format option says. */
export function findDialect(sample: Sample, named: 'csv' | 'tsv' | undefined, reading: Reading): Dialect | undefined {
  const { delimiter, header, columns = [], format } = reading.options;
  const declared = /^"?sep=(.)"?[\t,;|]*(\r|\n|$)/i.exec(sample.text)?.[1];
  const given = delimiter ?? declared ?? (format === 'tsv' ? '\t' : undefined);
  if (given !== undefined) return tryDelimiter(sample, given, declared !== undefined, reading).dialect;

  const askedForTable = format !== undefined || header !== undefined || columns.length > 0;
  const oneColumn = tryDelimiter(sample, NO_DELIMITER, false, reading);
  if (oneColumn.rows.length === 0) return undefined;
  const best = bestGuess(sample, reading);
  if (named !== undefined || askedForTable) {
    // A header of one word, over values that hold commas of their own.
    const [first] = oneColumn.rows[0].cells;
    const headed = namesColumns([first], columns) && !DELIMITERS.some((other) => first.includes(other));
    const isTitle = isComment(oneColumn.rows[0]) && first.includes(' ');
    if (best === undefined || (headed && !isTitle && !namesColumns(best.rows[0].cells, columns)))
      return oneColumn.dialect;
    if (named === 'tsv' && !sample.text.includes('\t') && !startsWithHeader(best.rows, columns))
      return oneColumn.dialect;
    if (askedForTable || best.width !== 2 || !isProse(best)) return best.dialect;
    reading.guessed(
      'each line as one text',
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
