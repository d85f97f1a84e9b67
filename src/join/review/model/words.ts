/** How the page words a count and names a line. */
import type { Report } from './data.js';

const TEXT_CHARACTERS = 60;

export function counted(count: number, one: string, many = `${one}s`): string {
  return `${count.toLocaleString('en')} ${count === 1 ? one : many}`;
}

/** The start of a line's leading cells; or if those are blank, of the others. */
export function textOf({ lines, columns }: Pick<Report, 'lines' | 'columns'>, line: number): string {
  const { cells = [] } = lines[line];
  const filled = (own: string[]): string => own.filter(Boolean).join(' ').replace(/\s+/g, ' ').trim();
  const text = filled(cells.filter((_, column) => columns[column].isLeading)) || filled(cells);
  return text.length > TEXT_CHARACTERS ? `${text.slice(0, TEXT_CHARACTERS).toWellFormed()}…` : text;
}

export function nameOf(report: Pick<Report, 'lines' | 'columns'>, line: number): string {
  const { place } = report.lines[line];
  return place === undefined ? 'a row that is not in this page' : `“${textOf(report, line)}” (${place})`;
}

/** As one word of a shell's command. */
export function quoted(word: string, isWindows: boolean): string {
  if (/^[\p{L}\p{N}_./:=+-]+$/u.test(word)) return word;
  return isWindows ? `"${word.replaceAll('"', '""')}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
