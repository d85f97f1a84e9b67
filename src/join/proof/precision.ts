/**
 * The precision that an audit's answers show. Each band's share of right matches gets Wilson's interval, with a correction for
 * continuity, and those are combined by Zou and Donner's method for a weighted sum. So a band with no wrong answer still adds doubt.
 */
import { checkChoice, checkIterable, conflict, invalid } from '../../support/checks.js';
import { VERDICTS } from '../core/decisions.js';

interface Ticket {
  /** Of the draw. */
  seed: number;
  band: number;
  place: number;
  /** The matches in its band, which is 0 for pairs that were left apart; and in all bands. */
  bandSize: number;
  matchCount: number;
}

/** A pair of an audit, and what a person said of it. One without a decision is passed over. */
export interface AuditAnswer {
  ticket: string;
  decision?: 'accept' | 'reject';
}

/** Of the run that the audit was drawn from. */
export interface PrecisionEstimate {
  /** The share of its matched pairs that are right. Null if none was answered. */
  precision: number | null;
  /** A 95% interval. */
  low: number;
  high: number;
  /** The answers about matches, and about pairs that were left apart. */
  matches: { answered: number; wrong: number };
  misses: { answered: number; wrong: number };
}

const Z = 1.96;
/** It stands among a decision's keys, and so is one word that no row has as its key. */
export const TICKET = /^audit_(\d+)_(\d+)_(\d+)_(\d+)_(\d+)$/;

export function ticketOf({ seed, band, place, bandSize, matchCount }: Ticket): string {
  return ['audit', seed, band, place, bandSize, matchCount].join('_');
}

export function readTicket(text: string): Ticket {
  const found = typeof text === 'string' && TICKET.exec(text);
  if (!found) throw invalid('ticket', text, 'that of a pair from drawAudit');
  const [seed, band, place, bandSize, matchCount] = found.slice(1).map(Number);
  return { seed, band, place, bandSize, matchCount };
}

/** How far below its estimate a share may lie. */
function marginBelow(right: number, count: number): number {
  if (right === 0) return 0;
  const share = right / count;
  const root = Math.sqrt(Z * Z - 2 - 1 / count + 4 * share * (count - right + 1));
  return share - (2 * right + Z * Z - 1 - Z * root) / (2 * (count + Z * Z));
}

/** Needs the answers of one audit. A later answer about a pair takes the place of an earlier one. */
export function estimatePrecision(answers: Iterable<AuditAnswer>): PrecisionEstimate {
  const said = new Map<string, Ticket & { same: boolean }>();
  for (const answer of checkIterable('answers', answers)) {
    const ticket = readTicket(answer?.ticket);
    if (answer.decision !== undefined)
      said.set(answer.ticket, { ...ticket, same: checkChoice('decision', answer.decision, VERDICTS) === 'accept' });
  }
  const all = [...said.values()];
  if (all.some(({ seed, matchCount }) => seed !== all[0].seed || matchCount !== all[0].matchCount))
    throw conflict('These answers are of different audits.', 'Give those of one.');
  const [matches, misses] = [all.filter(({ bandSize }) => bandSize > 0), all.filter(({ bandSize }) => bandSize === 0)];
  let [covered, sum, below, above] = [0, 0, 0, 0];
  for (const band of new Set(matches.map((one) => one.band))) {
    const own = matches.filter((one) => one.band === band);
    const [{ bandSize, matchCount }] = own;
    const [weight, right] = [bandSize / matchCount, own.filter(({ same }) => same).length];
    // A band that was checked whole leaves no doubt.
    const unseen = own.length < bandSize ? 1 : 0;
    covered += weight;
    sum += (weight * right) / own.length;
    below += unseen * (weight * marginBelow(right, own.length)) ** 2;
    above += unseen * (weight * marginBelow(own.length - right, own.length)) ** 2;
  }
  return {
    precision: covered === 0 ? null : sum / covered,
    // A band that has no answer could be all wrong, or all right.
    low: Math.max(0, sum - Math.sqrt(below)),
    high: Math.min(1, sum + Math.sqrt(above) + Math.max(0, 1 - covered)),
    matches: { answered: matches.length, wrong: matches.filter(({ same }) => !same).length },
    misses: { answered: misses.length, wrong: misses.filter(({ same }) => same).length },
  };
}
