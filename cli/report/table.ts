/** Rows as the report's table shows them: in aligned columns, with their differences marked. */
import diff from 'fast-diff';
import type { Reason } from '../../src/link/reasons.js';
import type { Records } from '../../src/store/records.js';
import { keyOf } from '../input/decisions.js';
import type { ReportColumn, ReportRow } from './page-data.js';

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
export function alignColumns(left: Records, right: Records, paired?: [string, string][]): Aligned[] {
  const names = [left, right].map((records) => (records.isTable ? records.names : ['text']));
  const [own, others] = [left, right].map(({ layout }) => layout.textColumns);
  let compared: Aligned['sources'][] =
    own.length === others.length ? own.map((column, i) => [[column], [others[i]]]) : [[own, others]];
  if (paired !== undefined)
    compared = own.flatMap((column) => {
      const partners = paired.filter(([name]) => name === names[0][column]).map(([, name]) => names[1].indexOf(name));
      return partners.length === 0 ? [] : [[[column], partners]];
    });
  const [leftRest, rightRest] = names.map((all, side) =>
    left.layout.documents
      ? []
      : [...all.keys()].filter((column) => !compared.some((sources) => sources[side].includes(column))),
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

export interface RowFacts {
  side: 0 | 1;
  score: number | null;
  namesFile: boolean;
  why?: Reason[];
}

export function rowOf(
  records: Records,
  id: number,
  columns: Aligned[],
  { side, score, namesFile, why }: RowFacts,
): ReportRow {
  const { documents, files } = records.layout;
  const values = records.values(id);
  const { file, line } = records.placeOf(id);
  let place = line === undefined ? `id ${id}` : `${namesFile || files.length > 1 ? `${file}, ` : ''}line ${line}`;
  if (documents !== undefined) place = documents === 'files' ? values[0] : `${values[0]}, lines ${values[1]}`;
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
    ({ column, rightColumn, verdict, weight }): NonNullable<ReportRow['reasons']> =>
      verdict === 'missing'
        ? []
        : [[rightColumn === undefined ? column : `${column} / ${rightColumn}`, verdict, weight]],
  );
  return { key: keyOf(records, id), place, cells, score, marks: {}, reasons };
}

/** A difference in case alone would hide the real ones. Positions must stay as they are. */
function lowered(text: string): string {
  const lower = text.toLowerCase();
  return lower.length === text.length ? lower : text;
}

/** In each compared column, marks what a row has that the first lacks, and in the first, what any other lacks. */
export function markDifferences([first, ...others]: ReportRow[], columns: readonly ReportColumn[]): void {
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
