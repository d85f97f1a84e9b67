/** Rows as the review page shows them: in aligned columns. */
import type { Judgement } from '../auto/judge.js';
import type { Table } from '../core/table.js';
import type { ReportColumn } from './model/data.js';

/** More of a text than this is not read in a review, and comparing it would take long. */
const SHOWN_CHARACTERS = 3000;
const DETAIL_CHARACTERS = 300;
const LEADING_COLUMNS = 3;

/** One of the table's columns, with the values that it shows of a left and of a right row. */
export interface Aligned extends ReportColumn {
  sources: [left: number[], right: number[]];
}

function shortened(text: string, length: number): string {
  return text.length > length ? `${text.slice(0, length).toWellFormed()}…` : text;
}

/**
 * The compared columns come first. Those of two tables stand together if the judgement paired them or, without one, if
 * there are as many; the other columns do if their names are the same.
 */
export function alignColumns([left, right = left]: Table[], judgement?: Judgement): Aligned[] {
  const paired =
    left === right
      ? undefined
      : judgement?.summary.counted.map(({ column, rightColumn = column }) => [column, rightColumn]);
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
  const shareOf = ([ours]: Aligned['sources']): number =>
    judgement?.summary.counted.find(({ column }) => column === names[0][ours[0]])?.share ?? 0;
  const leading = compared.toSorted((a, b) => shareOf(b) - shareOf(a)).slice(0, LEADING_COLUMNS);
  return [...compared, ...rest].map((sources, at) => {
    const titles = sources.map((columns, side) => columns.map((column) => names[side][column]).join(' + '));
    return {
      name: [...new Set(titles)].filter(Boolean).join(' / '),
      compared: at < compared.length,
      isLeading: leading.includes(sources),
      sources,
    };
  });
}

export function cellsOf(table: Table, id: number, columns: Aligned[], side: number): string[] {
  const values = table.cells(id);
  return columns.map(({ sources, compared }) =>
    shortened(
      sources[side]
        .map((column) => values[column])
        .filter(Boolean)
        .join(' '),
      compared ? SHOWN_CHARACTERS : DETAIL_CHARACTERS,
    ),
  );
}
