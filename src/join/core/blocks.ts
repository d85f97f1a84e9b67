import { IntList } from '../../support/int-list.js';
import { lazyPattern } from '../../support/pattern.js';
import { normalize } from '../../text/normalize.js';
import { numbersOf } from '../../text/numbers.js';
import { readText } from '../../text/points.js';
import type { JoinRules } from './options.js';
import { NO_BLOCK, type Side } from './side.js';

const VISIBLE = lazyPattern(String.raw`[^\p{White_Space}\p{Default_Ignorable_Code_Point}]`, 'u');

/** Normalizing a value takes longer than joining its row within one edit, and most values recur. */
const REMEMBERED_KEYS = 2 ** 16;

const points = new IntList();

function isVisible(text: string): boolean {
  const first = text.charCodeAt(0);
  return (first > 32 && first < 127) || VISIBLE().test(text);
}

export function isBlankUnder({ normalize }: JoinRules, text: string): boolean {
  return !isVisible(text) || (normalize === 'compact' && readText(text, { normalize }, points).length === 0);
}

/**
 * Numbers the blocks of a join's indexed table. Under `exactNumbers`, whole rows with other numbers are in other blocks.
 * A row that can match nothing is in NO_BLOCK.
 */
export class Blocks {
  private readonly numbers = new Map<string, number>();
  private readonly keys = new Map<string, string>();

  constructor(private readonly rules: JoinRules) {}

  get count(): number {
    return Math.max(1, this.numbers.size);
  }

  /** `indexed` is false for a row of the other table, which makes no new block. */
  numberOf(side: Side, id: number, text: string, indexed: boolean): number {
    const { rules } = this;
    const byNumbers = rules.criteria.exactNumbers && rules.criteria.match === 'whole';
    if (rules.ignoreBlank && isBlankUnder(rules, text)) return NO_BLOCK;
    if (side.blockOf === undefined && !byNumbers) return 0;
    let key = side.blockOf === undefined ? '' : this.keyOf(side.blockOf(id));
    if (side.blockOf !== undefined && !isVisible(key)) return NO_BLOCK;
    if (byNumbers) key += `\0${numbersOf(readText(text, rules, points)).map((run) => `#${run}`)}`;
    return this.numbers.get(key) ?? (indexed ? this.numbers.set(key, this.numbers.size).size - 1 : NO_BLOCK);
  }

  private keyOf(values: string): string {
    const { keys, rules } = this;
    let key = keys.get(values);
    if (key === undefined) {
      // Several columns come joined by NUL, which `compact` would drop.
      key = values.replace(/[^\0]+/g, (value) => normalize(value, rules.normalize));
      if (keys.size < REMEMBERED_KEYS) keys.set(values, key);
    }
    return key;
  }
}
