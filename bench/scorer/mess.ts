/** The accidents of entering a row again. Each table has its own mix of them, and its own rate. */
import type { Row } from '../../corpora/labelled.js';
import type { Random } from '../../corpora/random.js';
import { habitOf, logUniform } from './draws.js';

/** A slip of the hand in a letter, or with `\d`, in a digit. People seldom get the first letter of a word wrong. */
export function mistyped(random: Random, text: string, kind = /\p{L}/u): string {
  const all = [...text];
  const places = [...all.keys()].filter(
    (at) => kind.test(all[at]) && (kind.test(all[at - 1] ?? '') || random.chance(0.06)),
  );
  if (places.length < 2) return text;
  const at = random.pick(places);
  const isDigit = /\d/.test(all[at]);
  const other = isDigit
    ? String(random.below(10))
    : all[at] > '~'
      ? all[random.pick(places)]
      : random.pick('aeioubcdfghklmnprstvwyz');
  const slip = random.below(isDigit ? 2 : 5);
  if (slip === 1 && kind.test(all[at + 1] ?? '')) all.splice(at, 2, all[at + 1], all[at]);
  else all.splice(at, 1, [other, other, '', all[at] + all[at], all[at] + other][slip]);
  return all.join('');
}

/** Changes one word of several. Numbers, short words and directions tell things apart, and are left alone. */
function reworded(random: Random, text: string, change: (word: string) => string, fewest = 2): string {
  const words = text.split(' ');
  const at = random.below(words.length);
  if (words.length >= fewest && /^(?!North|South|East|West)\p{L}{4,}$/u.test(words[at])) words[at] = change(words[at]);
  return words.filter(Boolean).join(' ');
}

/** Gives a function that enters a row again. `others` are rows that a wrong value may come from. */
export function messOf(random: Random, others: readonly Row[]): (record: Row) => Row {
  type Accident = (record: Row, column: string, columns: string[]) => string;
  const accident = habitOf<Accident>(random, [
    [12, (record, column) => mistyped(random, record[column])],
    [0.6, (record, column) => mistyped(random, mistyped(random, record[column]))],
    [
      0.7,
      (record, column, { length }) =>
        length > 2 && /(\d\D?){5}/.test(record[column]) ? mistyped(random, record[column], /\d/) : record[column],
    ],
    [
      3,
      (record, column, { length }) => (length > 2 || (length > 1 && /\d/.test(record[column])) ? '' : record[column]),
    ],
    [1, (record, column) => record[column].toUpperCase().replace(/[.,'-]/g, '')],
    [1, (record, column, { length }) => reworded(random, record[column], () => '', length > 2 ? 2 : 4)],
    [
      1.5,
      (record, column, { length }) =>
        reworded(random, record[column], (word) => `${word.slice(0, length > 1 ? random.pick([1, 3, 4]) : 4)}.`),
    ],
    [1, (record, column) => record[column].replace(/^(\D+) (\p{L}+)$/u, '$2, $1')],
    [0.5, (record, column) => record[column].replace(/(?<=\p{L}) (?=\p{L})/u, '')],
    [0.4, (record, column, { length }) => (length > 4 ? (random.pick(others)[column] ?? '') : record[column])],
    [
      0.3,
      (record, column, columns) => {
        const next = columns[columns.indexOf(column) + 1];
        const moved = record[next];
        if (next === undefined || /\d/.test(moved + record[column])) return record[column];
        record[next] = record[column];
        return moved;
      },
    ],
  ]);
  const rate = random.chance(0.6) ? 0.02 : logUniform(random, 0.03, 0.3);
  return (record) => {
    const copy = { ...record };
    const columns = Object.keys(copy);
    for (const column of columns) if (random.chance(rate)) copy[column] = accident()(copy, column, columns);
    for (let tries = 0; tries < 6 && columns.every((column) => copy[column] === record[column]); tries++) {
      const column = random.pick(columns);
      copy[column] = accident()(copy, column, columns);
    }
    return copy;
  };
}
