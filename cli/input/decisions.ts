import { Decisions, type KeyedDecision } from '../../src/join/core/decisions.js';
import type { Table } from '../../src/join/core/table.js';
import { type AuditAnswer, estimatePrecision, readTicket, TICKET } from '../../src/join/proof/precision.js';
import { type SavedDecision, savedKeyOf } from '../../src/join/review/saved-decisions.js';
import { counted, say } from '../output/messages.js';

/** Implied decisions are not the reviewer's own, and are not counted. */
export function countSaid(decisions: readonly KeyedDecision[]): number {
  return decisions.filter(({ implied }) => !implied).length;
}

export function sayApplied(count: number, stale: number): void {
  const note =
    stale === 0 ? '' : ` ${counted(stale, 'stale one names', 'stale ones name')} a row that has changed or is gone.`;
  say(`Applied ${counted(count - stale, 'decision')}.${note}`);
}

function sayAudits(saved: SavedDecision[]): void {
  const answers = saved.flatMap(({ lefts, verdict }) =>
    lefts.filter((key) => TICKET.test(key)).map((ticket) => ({ ticket, decision: verdict })),
  );
  const drawOf = ({ ticket }: AuditAnswer): string => `${readTicket(ticket).seed} ${readTicket(ticket).matchCount}`;
  for (const draw of new Set(answers.map(drawOf))) {
    const { precision, low, high, matches, misses } = estimatePrecision(answers.filter((one) => drawOf(one) === draw));
    // The interval is rounded outwards.
    const [from, to] = [Math.floor(1000 * low + 1e-6), Math.ceil(1000 * high - 1e-6)].map((own) =>
      (own / 1000).toFixed(3),
    );
    if (precision !== null)
      say(
        `The audited run has a precision of ${precision.toFixed(3)}, with a 95% interval from ${from} to ${to}: ${matches.wrong} of ${counted(matches.answered, 'match', 'matches')} checked ${matches.wrong === 1 ? 'was' : 'were'} wrong.`,
      );
    if (misses.answered > 0)
      say(
        `Of its ${counted(misses.answered, 'near miss', 'near misses')} checked, ${counted(misses.wrong, 'was a match', 'were matches')}.`,
      );
  }
}

/** `--decisions`, for one table or two. */
export function applyDecisions(saved: SavedDecision[], [left, right]: Table[]): Decisions | undefined {
  if (saved.length === 0) return undefined;
  const decisions = new Decisions(saved, left, right, savedKeyOf);
  sayApplied(countSaid(saved), decisions.stale);
  if (decisions.stale < countSaid(saved)) sayAudits(saved);
  return decisions;
}
