import { Decisions } from '../../src/join/core/decisions.js';
import type { Table } from '../../src/join/core/table.js';
import { type SavedDecision, savedKeyOf } from '../../src/join/review/saved-decisions.js';
import { counted, say } from '../output/messages.js';

export function sayApplied(count: number, stale: number): void {
  const note =
    stale === 0 ? '' : ` ${counted(stale, 'stale one names', 'stale ones name')} a row that has changed or is gone.`;
  say(`Applied ${counted(count - stale, 'decision')}.${note}`);
}

/** `--decisions`, for one table or two. */
export function applyDecisions(saved: SavedDecision[], [left, right]: Table[]): Decisions | undefined {
  if (saved.length === 0) return undefined;
  const decisions = new Decisions(saved, left, right, savedKeyOf);
  sayApplied(saved.length, decisions.stale);
  return decisions;
}
