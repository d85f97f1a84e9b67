/**
 * Rows as several independent sources would have them. Each source has its own way with each column, and each column
 * its own accidents. So two rows about one thing may differ nearly everywhere, and only the table shows that they do.
 */
import type { Row } from '../../corpora/labelled.js';
import type { Random } from '../../corpora/random.js';
import { digits, habitOf, logUniform, shuffled } from './draws.js';
import { mistyped } from './mess.js';

type Change = (cell: string, record: Row) => string;

const ISO_DATE = /^\d{4}-\d\d-\d\d$/;

/** `cells` are the column's, in all rows. */
function changesOf(random: Random, cells: readonly string[], columns: readonly string[]): [weight: number, Change][] {
  const lost: [number, Change][] =
    columns.length > 2
      ? [
          [3, () => ''],
          // Sources seldom agree on a thing's category.
          [columns.length > 3 && new Set(cells).size < cells.length / 8 ? 4 : 0.6, () => random.pick(cells)],
        ]
      : [];
  const slip = (cell: string): string => mistyped(random, cell, /\d/);
  const drift = logUniform(random, 0.003, 0.3);
  const isMostly = (test: (cell: string) => boolean): boolean =>
    cells.slice(0, 30).every((cell) => cell === '' || test(cell));
  if (isMostly((cell) => ISO_DATE.test(cell) && Date.parse(cell) < Infinity)) {
    const later = (cell: string): string =>
      Number.isNaN(Date.parse(cell))
        ? cell
        : new Date(Date.parse(cell) + 864e5 * Math.ceil(100 * drift * random.next() ** 2)).toISOString().slice(0, 10);
    return [...lost, [4, slip], [2, later], [1, (cell) => `${cell.slice(0, 4)}-01-01`]];
  }
  if (isMostly((cell) => !Number.isNaN(Number(cell)))) {
    const scaled = (cell: string, by: number): string =>
      (Number(cell) * by || 0).toFixed(cell.split('.')[1]?.length ?? 0);
    const drifted: Change = (cell) => scaled(cell, 1 + drift * (random.next() - 0.5));
    // A year or a count is seldom wrong.
    if (new Set(cells).size < cells.length / 3) return [...lost, [0.5, slip], [4, (cell) => cell]];
    return [
      ...lost,
      [3, slip],
      [isMostly((cell) => cell.includes('.')) ? 4 : 0.3, drifted],
      [0.3, (cell) => scaled(cell, 60)],
    ];
  }
  const anyWord = (): string => random.pick(random.pick(cells).split(' '));
  const stock = Array.from({ length: random.between(1, 8) }, anyWord);
  const byWord =
    (share: number, change: (word: string) => string): Change =>
    (cell) =>
      cell
        .split(' ')
        .map((word) => (random.chance(share) ? change(word) : word))
        .filter(Boolean)
        .join(' ') || cell;
  const [neighbour, length] = [random.pick(columns), random.between(8, 30)];
  return [
    ...lost,
    [6, (cell) => mistyped(random, cell)],
    [2, byWord(0.7, (word) => mistyped(random, mistyped(random, word)))],
    [
      1.5,
      byWord(1, (word) =>
        word.replace(/\B[aeiouyckphw]/g, (letter) =>
          random.chance(0.5) ? letter : random.pick(['', 'a', 'i', 'u', `${letter}u`]),
        ),
      ),
    ],
    [3, byWord(0.3, () => '')],
    [2, byWord(0.4, (word) => word.slice(0, random.pick([1, 3, 4])))],
    [1, byWord(0.25, anyWord)],
    [2, (cell) => `${cell} ${random.pick(stock)}`],
    [
      1,
      (cell) =>
        shuffled(random, [cell, anyWord(), anyWord(), random.chance(0.5) ? anyWord() : digits(random, 3)]).join(' '),
    ],
    [1, (cell) => shuffled(random, cell.split(' ')).join(' ')],
    [0.7, (cell) => cell.slice(0, length)],
    [1, (cell, record) => `${cell} - ${record[neighbour]}`],
  ];
}

/** Per column, how many distinct values it has, by their letters alone. */
export function varietyOf(records: readonly Row[]): number[] {
  return Object.keys(records[0] ?? {}).map(
    (column) => new Set(records.map((record) => record[column].replace(/\P{L}/gu, ''))).size,
  );
}

/** Gives a function that writes a row as one of so many sources has it. */
export function retellingOf(
  random: Random,
  records: readonly Row[],
  sources: number,
): (record: Row, source: number) => Row {
  const columns = Object.keys(records[0]);
  const level = logUniform(random, 0.15, 0.95);
  const variety = varietyOf(records);
  const ways = columns.map((column) => {
    const changes = changesOf(
      random,
      records.map((record) => record[column]),
      columns,
    );
    const accident = habitOf(random, changes);
    const habits = Array.from({ length: sources }, () =>
      sources > 1 && random.chance(0.7 * level) ? habitOf(random, changes)() : undefined,
    );
    // What names a thing is never told alike by all.
    const naming = column === columns[variety.indexOf(Math.max(...variety))];
    const rate = level * random.next() ** (naming ? 0.3 : 0.8);
    return { rate, accident: naming ? habitOf(random, changes.slice(columns.length > 2 ? 2 : 0)) : accident, habits };
  });
  // Each source may have columns of its own: its name, or how it files things.
  const extras = Array.from(
    { length: sources > 1 && level > 0.3 && random.chance(0.4) ? Math.round(logUniform(random, 1, 12)) : 0 },
    (_, at) => {
      const column = random.pick(columns);
      const values = Array.from({ length: random.between(sources, 12) }, () => random.pick(records)[column]);
      const own = at === 0 || random.chance(0.2) ? undefined : random.below(sources);
      return (source: number): string =>
        at === 0 ? `list ${'abcdef'[source].repeat(4)}` : (own ?? source) === source ? random.pick(values) : '';
    },
  );
  /** From this column on, the cells are run together as free text. */
  const loose = random.chance(0.15) ? random.below(2) : columns.length;
  return (record, source) => {
    const cells = ways.map(({ rate, accident, habits }, at) => {
      let cell = record[columns[at]];
      if (cell !== '') cell = habits[source]?.(cell, record) ?? cell;
      while (cell !== '' && random.chance(rate / (cell === record[columns[at]] ? 1 : 3)))
        cell = accident()(cell, record);
      return cell;
    });
    const free = loose < columns.length ? [cells.slice(loose, loose + 6).join(' ')] : [];
    return Object.fromEntries(
      [...cells.slice(0, loose), ...free, ...extras.map((make) => make(source))].map((cell, at) => [`c${at}`, cell]),
    );
  };
}
