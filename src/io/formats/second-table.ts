/** A file with two tables, one below the other, such as a list and its summary. */
import { isHeaderWord, isNumeric } from './columns.js';
import { filledWidth, isAfterGap, judgeFirstRow, SAMPLE_ROWS } from './titles.js';
import type { SourceRow } from './types.js';

/** Where a second table starts, with any title of its own, among rows that start with a header; or −1. */
export function secondTableAt(rows: readonly SourceRow[]): number {
  const [header] = rows;
  const heads = (at: number): boolean => {
    const { cells } = rows[at];
    const width = filledWidth(cells);
    const named = cells.slice(0, width);
    if (width < 2 || named.some((cell) => cell === '' || isNumeric(cell)) || String(cells) === String(header.cells))
      return false;
    const below = rows.slice(at, at + SAMPLE_ROWS);
    if (below.length < 2 || !below.every((row) => filledWidth(row.cells) <= width) || judgeFirstRow(below) !== 'sure')
      return false;
    const words = named.filter(isHeaderWord).length;
    return (
      words >= 2 ||
      width > Math.max(...rows.slice(0, at).map((row) => filledWidth(row.cells))) ||
      (words > 0 && width < filledWidth(header.cells))
    );
  };
  return rows.findIndex(
    ({ cells }, at) =>
      at >= 2 &&
      at + 1 < rows.length &&
      isAfterGap(rows, at) &&
      (heads(at) || (filledWidth(cells) === 1 && heads(at + 1))),
  );
}
