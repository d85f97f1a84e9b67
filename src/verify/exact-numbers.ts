/** `exactNumbers` in a search: a test of the candidates' signatures before they are verified, and of the hits' texts after. */
import type { Query } from '../filter/query.js';
import type { Segment } from '../indexer/segment.js';
import { IntList } from '../support/int-list.js';
import { numbersAgree, numbersOf } from '../text/numbers.js';
import { HIT_FIELDS, ROW } from './hits.js';

const rowPoints = new IntList();

export function keepRowsWithDigits({ rows, sections }: Segment, numbers: readonly string[], candidates: IntList): void {
  let needed = 0;
  for (const digit of numbers.join(''))
    needed |= 1 << sections.letterClasses[rows.text.alphabet.codeOf(digit.codePointAt(0) as number)];
  const { items, length } = candidates;
  candidates.length = 0;
  for (let i = 0; i < length; i++)
    if ((needed & ~sections.signatures[items[i]]) === 0) items[candidates.length++] = items[i];
}

export function keepHitsWithNumbers({ rows }: Segment, query: Query, numbers: readonly string[], hits: IntList): void {
  const { items, length } = hits;
  hits.length = 0;
  for (let at = 0; at < length; at += HIT_FIELDS) {
    const row = items[at + ROW];
    if (!numbersAgree(numbers, numbersOf(rows.readPoints(row, rows.groupOf(row), rowPoints)), query.match === 'whole'))
      continue;
    items.copyWithin(hits.length, at, at + HIT_FIELDS);
    hits.length += HIT_FIELDS;
  }
}
