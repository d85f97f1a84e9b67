import { normalize } from '../text/normalize.js';
import type { JoinRules } from './options.js';
import { NO_BLOCK, type Side } from './side.js';

const VISIBLE = /[^\p{White_Space}\p{Default_Ignorable_Code_Point}]/u;

function isVisible(text: string): boolean {
  const first = text.charCodeAt(0);
  return (first > 32 && first < 127) || VISIBLE.test(text);
}

/** Numbers the blocks of a join's indexed table. A row that can match nothing is in NO_BLOCK. */
export class Blocks {
  private readonly rules: JoinRules;
  private readonly numbers = new Map<string, number>();

  constructor(rules: JoinRules) {
    this.rules = rules;
  }

  get count(): number {
    return Math.max(1, this.numbers.size);
  }

  /** `indexed` is false for a row of the other table, which makes no new block. */
  numberOf(side: Side, id: number, text: string, indexed: boolean): number {
    if (this.rules.ignoreBlank && !isVisible(text)) return NO_BLOCK;
    if (side.blockOf === undefined) return 0;
    const key = normalize(side.blockOf(id), this.rules.normalize);
    if (!isVisible(key)) return NO_BLOCK;
    if (indexed && !this.numbers.has(key)) this.numbers.set(key, this.numbers.size);
    return this.numbers.get(key) ?? NO_BLOCK;
  }
}
