/** Benchmarks print Markdown, so that their tables go into the docs as they are. */

export type Cell = string | number;

/** Three significant digits, and whole numbers in full. */
export function figure(value: number): string {
  const rounded = Number.isInteger(value) || value >= 1000 ? Math.round(value) : Number(value.toPrecision(3));
  return rounded.toLocaleString('en-US', { maximumFractionDigits: 8 });
}

export function times(ratio: number): string {
  return `${ratio >= 100 ? figure(Math.round(ratio)) : ratio.toFixed(ratio < 2 ? 2 : 1)}×`;
}

export function percent(share: number): string {
  return `${(100 * share).toFixed(1)}%`;
}

export function printTable(title: string, head: string[], rows: Cell[][]): void {
  const line = (cells: Cell[]): string =>
    `| ${cells.map((cell) => (typeof cell === 'number' ? figure(cell) : cell)).join(' | ')} |`;
  console.log(
    [`\n### ${title}\n`, line(head), line(head.map((_, i) => (i === 0 ? '---' : '---:'))), ...rows.map(line)].join(
      '\n',
    ),
  );
}

/** A time is worth nothing if the answer is wrong, so a disagreement ends the run. */
export function requireEqual(what: string, ours: unknown, theirs: unknown): void {
  const [a, b] = [JSON.stringify(ours), JSON.stringify(theirs)];
  if (a !== b) throw new Error(`The answers differ: ${what}\n${a.slice(0, 500)}\n${b.slice(0, 500)}`);
}
