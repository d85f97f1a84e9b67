/**
 * Edits of pairs. A decided left row is held by accepting its partners, and by rejecting every other row that a run could
 * give it. Rows that the right table gets later are not named, and so can still match.
 */
import { type Edit, type Editor, type LineDecision, Refusal, TIED } from './editor.js';
import type { State, Verdict } from './state.js';
import type { Statement, Statements } from './statements.js';
import { counted, nameOf } from './words.js';

/** So many of an entry's candidates are on show at first. */
export const SHOWN_CANDIDATES = 3;

export class PairEditor implements Editor {
  /** By right line, the entries to which the run gave it. */
  private readonly firstTakers = new Map<number, number[]>();

  constructor(
    private readonly state: State,
    private readonly statements: Statements,
  ) {
    state.report.entries.forEach(({ rows }, entry) => {
      for (const { line } of state.report.isOneToOne ? rows.slice(1) : [])
        this.firstTakers.set(line, [...(this.firstTakers.get(line) ?? []), entry]);
    });
  }

  /** Under one-to-one, the other decided entries that leave a left line no room in a right one. */
  rivalsFor(left: number, right: number): number[] {
    const { state } = this;
    if (!state.report.isOneToOne) return [];
    const takers = state.takersOf(right).filter((entry) => state.leadOf(entry) !== left);
    return this.hasRoom(right, [left, ...takers.map((entry) => state.leadOf(entry))]) ? [] : takers;
  }

  /** Whether the next run may give a decided left row a partner that the page does not have. */
  isOpen(entry: number): boolean {
    const { report } = this.state;
    return report.entries[entry].hasMore === true && !(report.isExclusive && this.partnersOf(entry).length > 0);
  }

  edit(edit: Edit): string[] {
    const { state } = this;
    const entry = edit.type === 'add' ? state.homeOf(edit.to) : edit.entry;
    const { rows, candidates = [] } = state.report.entries[entry];
    const partners = this.partnersOf(entry);
    if (state.report.lines[rows[0].line].isRight) throw new Refusal('Give this row to a left row.');
    if (edit.type === 'split') throw new Refusal('Only a group can be split.');
    if (edit.type === 'add') {
      if (this.inOrder(edit.to, edit.line)[0] !== edit.to)
        throw new Refusal('That pair is decided under its earlier row.');
      const wanted = [...new Set([...partners, edit.line])];
      const fits = this.fitting(edit.to, wanted).length === wanted.length;
      const { mostPartners = 1 } = state.report;
      if (!fits && mostPartners > 1)
        throw new Refusal(`A left row keeps ${counted(mostPartners, 'partner')} at most. Take one out first.`);
      return this.decide(entry, 'edited', fits ? wanted : [edit.line]);
    }
    if (edit.type === 'takeOut')
      return this.decide(
        entry,
        'edited',
        partners.filter((line) => line !== edit.line),
      );
    if (edit.type === 'accept' && partners.length > 0) return this.decide(entry, 'accepted', partners);
    if (edit.type === 'reject' && state.report.isExclusive) {
      const next = this.nextFor(entry);
      if (next !== undefined) return this.decide(entry, 'next', [next]);
    }
    const seen = edit.type === 'reject' ? [] : candidates.slice(0, SHOWN_CANDIDATES).map(({ line }) => line);
    return this.decide(entry, 'rejected', [], seen);
  }

  holds(one: number, other: number): boolean | undefined {
    const [left, right] = this.inOrder(one, other);
    return this.state.cards.get(this.state.homeOf(left))?.parts[0].includes(right, 1);
  }

  against(one: number, other: number, same: boolean): number[] {
    const [left, right] = this.inOrder(one, other);
    const own = this.holds(left, right) === !same ? [this.state.homeOf(left)] : [];
    return [...own, ...(same ? this.rivalsFor(left, right) : [])];
  }

  rivalsOf({ left, right, same, question }: Statement): Statement[] {
    const { isExclusive, isOneToOne } = this.state.report;
    return this.statements.about([left, right]).filter((one) => {
      if (one.question === question) return false;
      if (one.left === left && one.right === right) return one.same !== same;
      return same && one.same && (one.left === left ? isExclusive : isOneToOne);
    });
  }

  reopen(entry: number): void {
    this.state.set(this.state.cards, entry, undefined);
  }

  isSettled(entry: number): boolean {
    const { state } = this;
    const [[left, ...partners]] = state.firstCardOf(entry).parts;
    const said = this.statements.about([left]).filter((one) => this.inOrder(one.left, one.right)[0] === left);
    const [accepted, rejected] = [true, false].map(
      (own) => new Set(said.flatMap((one) => (one.same === own ? this.inOrder(one.left, one.right)[1] : []))),
    );
    return (
      said.some(({ implied }) => !implied) &&
      ![left, ...partners].some((line) => state.report.lines[line].isTied) &&
      this.fitting(left, partners).length === partners.length &&
      accepted.size === partners.length &&
      partners.every((line) => accepted.has(line) && this.rivalsFor(left, line).length === 0) &&
      this.outsidersOf(entry).every((line) => rejected.has(line))
    );
  }

  decisionsOf(entry: number): LineDecision[] {
    const { parts, verdict, refused } = this.state.cardOf(entry);
    const [[left, ...partners]] = parts;
    const implied = verdict === 'remainder' || verdict === 'next' || verdict === 'earlier';
    const rest = this.outsidersOf(entry).filter((line) => !refused.includes(line));
    return [
      { same: true, lefts: [left], rights: partners, implied },
      { same: false, lefts: [left], rights: refused },
      { same: false, lefts: [left], rights: rest, implied: true },
    ];
  }

  private partnersOf(entry: number): number[] {
    return this.state.cardOf(entry).parts[0].slice(1);
  }

  /** Within one table, a pair is in the entry of its earlier line. */
  private inOrder(one: number, other: number): number[] {
    const { state } = this;
    const isTurned =
      state.report.kind === 'pairs' && state.homeOf(other) >= 0 && state.homeOf(other) < state.homeOf(one);
    return isTurned ? [other, one] : [one, other];
  }

  private outsidersOf(entry: number): number[] {
    const { state } = this;
    const [[left, ...first], partners] = [state.firstCardOf(entry).parts[0], new Set(this.partnersOf(entry))];
    if (state.report.isExclusive && partners.size > 0) return [];
    return [...new Set([...first, ...state.nearTo([left])])].filter((line) => !partners.has(line));
  }

  /** Two lines make as many pairs as the smaller has rows. Without room for those, it is not sure which pairs a run keeps. */
  private hasRoom(line: number, others: readonly number[]): boolean {
    const count = this.state.countOf(line);
    return others.reduce((sum, other) => sum + Math.min(count, this.state.countOf(other)), 0) <= count;
  }

  /** The first of these partners that a left line is sure to keep together. */
  private fitting(left: number, partners: readonly number[]): number[] {
    const { state } = this;
    const { isOneToOne, mostPartners } = state.report;
    if (mostPartners === undefined) return [...partners];
    const fits = (lines: number[]): boolean =>
      isOneToOne
        ? this.hasRoom(left, lines)
        : state.rowsIn(lines) - Math.min(...lines.map((line) => state.countOf(line))) < mostPartners;
    const kept: number[] = [];
    for (const line of partners) if (fits([...kept, line])) kept.push(line);
    return kept;
  }

  /** The partner that a run would give a left row once its present ones are rejected. */
  private nextFor(entry: number): number | undefined {
    const { state } = this;
    const { parts, refused } = state.cardOf(entry);
    const [left] = parts[0];
    const rejected = this.statements.about([left]).flatMap(({ right, same }) => (same ? [] : right));
    const isFree = (line: number): boolean =>
      this.rivalsFor(left, line).length === 0 &&
      this.claimsOn(left, line).length === 0 &&
      (this.firstTakers.get(line) ?? []).every((other) => state.cards.has(other));
    return state.report.entries[entry].candidates?.find(
      ({ line, isMatch }) =>
        isMatch &&
        ![...parts[0], ...refused, ...rejected].includes(line) &&
        !state.report.lines[line].isTied &&
        isFree(line),
    )?.line;
  }

  /** Under one-to-one, the statements that leave a left line no room in a right one. */
  private claimsOn(left: number, right: number): Statement[] {
    const { state } = this;
    if (!state.report.isOneToOne) return [];
    const claims = this.statements.about([right]).filter((one) => one.same && one.left !== left);
    const decided = state.takersOf(right).map((entry) => state.leadOf(entry));
    return this.hasRoom(right, [...new Set([left, ...decided, ...claims.map((one) => one.left)])]) ? [] : claims;
  }

  private decide(entry: number, verdict: Verdict, wanted: readonly number[], seen: readonly number[] = []): string[] {
    const { state, statements } = this;
    const before = state.cardOf(entry);
    const [[left, ...had]] = before.parts;
    if ([left, ...wanted].some((line) => state.report.lines[line].isTied)) throw new Refusal(TIED);
    const partners = this.fitting(left, wanted);
    const [kept, isWanted] = [new Set(partners), new Set(wanted)];
    const turnedDown = [...before.refused, ...had.filter((line) => !isWanted.has(line)), ...seen];
    const refused = [...new Set(turnedDown)].filter((line) => !kept.has(line));
    const changed = partners.flatMap((right) => {
      const claims = this.claimsOn(left, right);
      const rivals = this.rivalsFor(left, right).map((rival) => {
        const card = state.cardOf(rival);
        const parts = [card.parts[0].filter((line) => line !== right)];
        state.set(state.cards, rival, { ...card, parts, verdict: 'remainder' });
        return `${nameOf(state.report, right)} has been given to ${nameOf(state.report, parts[0][0])}, and keeps one partner.`;
      });
      statements.withdraw(claims);
      return rivals.length > 0 ? rivals : claims.map((one) => statements.describe(one));
    });
    state.set(state.cards, entry, { parts: [[left, ...partners]], verdict, scattered: [], refused });
    return changed;
  }
}
