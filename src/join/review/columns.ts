/** Rows as the report's table shows them: in aligned columns, with their differences marked. */
import diff from 'fast-diff';
import type { Reason } from '../auto/reasons.js';
import type { Table } from '../core/table.js';
import type { ReportColumn, ReportLine } from './page/data.js';
import { savedKeyOf } from './saved-decisions.js';

/** More of a text than this is not read in a review, and comparing it would take long. */
const SHOWN_CHARACTERS = 3000;
const DETAIL_CHARACTERS = 300;

/** One of the table's columns, with the values that it shows of a left and of a right row. */
export interface Aligned extends ReportColumn {
  sources: [left: number[], right: number[]];
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/**
 * The compared columns come first. Those of two tables stand together if they are `paired` by name or, without that, if
 * there are as many; the other columns do if their names are the same.
 */
export function alignColumns(left: Table, right: Table, paired?: [string, string][]): Aligned[] {
  const names = [left, right].map(({ columns }) => columns);
  const [own, others] = [left, right].map(({ compared }) => [...compared]);
  let compared: Aligned['sources'][] =
    own.length === others.length ? own.map((column, i) => [[column], [others[i]]]) : [[own, others]];
  if (paired !== undefined)
    compared = own.flatMap((column) => {
      const partners = paired.filter(([name]) => name === names[0][column]).map(([, name]) => names[1].indexOf(name));
      return partners.length === 0 ? [] : [[[column], partners]];
    });
  const [leftRest, rightRest] = names.map((all, side) =>
    left.isProse ? [] : [...all.keys()].filter((column) => !compared.some((sources) => sources[side].includes(column))),
  );
  const rest: Aligned['sources'][] = [
    ...leftRest.map((column): Aligned['sources'] => [
      [column],
      rightRest.filter((other) => names[1][other] === names[0][column]),
    ]),
    ...rightRest
      .filter((other) => !leftRest.some((column) => names[0][column] === names[1][other]))
      .map((other): Aligned['sources'] => [[], [other]]),
  ];
  return [...compared, ...rest].map((sources, at) => {
    const titles = sources.map((columns, side) => columns.map((column) => names[side][column]).join(' + '));
    return { name: [...new Set(titles)].filter(Boolean).join(' / '), compared: at < compared.length, sources };
  });
}

export interface LineFacts {
  side?: 0 | 1;
  score: number | null;
  namesFile: boolean;
  why?: Reason[];
}

export function lineOf(
  table: Table,
  id: number,
  columns: Aligned[],
  { side = 0, score, namesFile, why }: LineFacts,
): ReportLine {
  const values = table.cells(id);
  const cells = columns.map(({ sources, compared }) =>
    shortened(
      sources[side]
        .map((column) => values[column])
        .filter(Boolean)
        .join(' '),
      compared ? SHOWN_CHARACTERS : DETAIL_CHARACTERS,
    ),
  );
  const reasons = why?.flatMap(
    ({ column, rightColumn, verdict, weight }): NonNullable<ReportLine['reasons']> =>
      verdict === 'missing'
        ? []
        : [[rightColumn === undefined ? column : `${column} / ${rightColumn}`, verdict, weight]],
  );
  return {
    key: savedKeyOf(table.contentOf(id)),
    place: table.placeOf(id, namesFile),
    cells,
    score,
    marks: {},
    reasons,
  };
}

/** A difference in case alone would hide the real ones. Positions must stay as they are. */
function lowered(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text;
}

/** In each compared column, marks what a row has that the first lacks, and in the first, what any other lacks. */
export function markDifferences([first, ...others]: ReportLine[], columns: readonly ReportColumn[]): void {
  first.cells.forEach((text, column) => {
    const differing = others.filter(({ cells }) => cells[column] !== text && cells[column] !== '');
    if (!columns[column].compared || text === '' || differing.length === 0) return;
    const lost = new Uint8Array(text.length + 1);
    for (const row of differing) {
      let [here, there] = [0, 0];
      row.marks[column] = [];
      for (const [change, { length }] of diff(lowered(text), lowered(row.cells[column]), undefined, true)) {
        if (change === diff.INSERT) row.marks[column].push(there, there + length);
        if (change === diff.DELETE) lost.fill(1, here, here + length);
        if (change !== diff.INSERT) here += length;
        if (change !== diff.DELETE) there += length;
      }
    }
    first.marks[column] = [...lost.keys()].filter((at) => lost[at] !== (lost[at - 1] ?? 0));
  });
}
