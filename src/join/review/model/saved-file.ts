/** Writes the file of decisions that `saved-decisions.ts` reads. */
import type { SavedDecision } from '../saved-decisions.js';
import type { Report } from './data.js';
import type { LineDecision } from './editor.js';
import { textOf } from './words.js';

/** A spreadsheet's cell holds 32,767 characters. */
const KEYS_PER_CELL = 1000;

function inCells(lines: readonly number[]): number[][] {
  return Array.from({ length: Math.ceil(lines.length / KEYS_PER_CELL) }, (_, at) =>
    lines.slice(at * KEYS_PER_CELL, (at + 1) * KEYS_PER_CELL),
  );
}

/** None if a side is empty. */
export function withKeys(report: Report, { same, lefts, rights, implied = false }: LineDecision): SavedDecision[] {
  return inCells(lefts).flatMap((ours) =>
    inCells(rights).map((theirs) => {
      const keys = [ours, theirs].map((lines) => lines.map((line) => report.lines[line].key));
      return {
        verdict: same ? 'accept' : 'reject',
        lefts: keys[0],
        rights: keys[1],
        columns: keys.flat().some((key) => key[0] === 'v') ? report.valueColumns : undefined,
        implied,
        texts: [textOf(report, ours[0]), implied && !same ? '' : textOf(report, theirs[0])],
      };
    }),
  );
}

/** A spreadsheet must not run it, wherever it takes a cell to end. */
function cellOf(text: string): string {
  if (/^[\w ]*$/.test(text)) return text;
  return `"${text
    .replace(/\p{Cc}/gu, ' ')
    .replace(/(^|[;,])(?=[\s"]*[=+\-@＝＋－＠])/g, "$1'")
    .replaceAll('"', '""')}"`;
}

/** The implied decisions come last, and are not counted. */
export function fileOf(decisions: readonly SavedDecision[]): { text: string; count: number } {
  const rowOf = ({ verdict, lefts, rights, texts, columns, implied }: SavedDecision): string =>
    [
      verdict,
      lefts.join(' '),
      rights.join(' '),
      ...texts,
      columns?.map(encodeURIComponent).join('/') ?? '',
      implied ? 'yes' : '',
    ]
      .map(cellOf)
      .join(',');
  const [said, implied] = [false, true].map(
    (own) => new Set(decisions.filter((one) => Boolean(one.implied) === own).map(rowOf)),
  );
  const rows = ['\ufeffdecision,left,right,left_text,right_text,columns,implied', ...said, ...implied];
  return { text: `${rows.join('\r\n')}\r\n`, count: said.size };
}
