/** The trimmed values of a cell that holds several. A JSON array of texts needs no separator. */
export function splitCell(cell: string, separator: string | undefined): string[] {
  let values: unknown = separator === undefined ? [cell] : cell.split(separator);
  try {
    const parsed = /^\[\s*["\]]/.test(cell) ? JSON.parse(cell) : undefined;
    if (parsed?.every((value: unknown) => typeof value === 'string')) values = parsed;
  } catch {
    // It only began like an array.
  }
  return (values as string[]).map((value) => value.trim()).filter((value) => value !== '');
}
