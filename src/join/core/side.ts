import type { Lines } from '../../indexer/coded-texts.js';
import { IntList } from '../../support/int-list.js';
import { checkRow } from '../../support/limits.js';
import { readText, type TextRules } from '../../text/points.js';

/** The rows of one table of a join. They are read by id, so they need not all be in memory. */
export interface Side {
  count: number;
  textOf(id: number): string;
  /** All the texts in order, if they are kept as strings; or else as lines. */
  texts?: readonly string[];
  lines?: readonly Lines[];
  /** Rows match only if they agree here. Absent when all rows are in one block. */
  blockOf?(id: number): string;
  /** Under column rules, the row's value for each. */
  valuesOf?(id: number): string[];
  /** Present if rows may have several names: the one list of those, or under column rules, a value or a list for each. */
  namesOf?(id: number): (string | string[])[];
}

/** The texts of the ids that are `wanted`. Each is good until the next. */
export function* normalizedTexts(
  side: Side | undefined,
  rules: TextRules,
  wanted: (id: number) => boolean = () => true,
): Generator<IntList> {
  const points = new IntList();
  for (let id = 0; side !== undefined && id < side.count; id++)
    if (wanted(id)) yield readText(checkRow(side.textOf(id), id), rules, points);
}

/** The block of a row that matches nothing. */
export const NO_BLOCK = -1;

const SAMPLED_ROWS = 128;

/** From a sample. */
export function charactersOf({ count, textOf }: Side): number {
  let characters = 0;
  for (let at = 0; at < SAMPLED_ROWS && count > 0; at++)
    characters += textOf(Math.floor((at * count) / SAMPLED_ROWS)).length;
  return (characters * count) / SAMPLED_ROWS;
}
