/**
 * Edits of groups. A decided group is held from within by accepting its lines with its first, and from without by rejecting
 * that with every line that a run could match with the group. Rows that the table gets later are not named, and so can join.
 */
import { type Edit, type Editor, type LineDecision, Refusal, TIED } from './editor.js';
import type { Card, State, Verdict } from './state.js';
import type { Statement, Statements } from './statements.js';
import { nameOf } from './words.js';

type Parts = Card['parts'];

/** Rejects each part with every other, in n log n keys. */
function allApart(parts: Parts): LineDecision[] {
  if (parts.length < 2) return [];
  const halves = [parts.slice(0, parts.length >> 1), parts.slice(parts.length >> 1)];
  return [{ same: false, lefts: halves[0].flat(), rights: halves[1].flat() }, ...halves.flatMap(allApart)];
}

function less(parts: Parts, lines: readonly number[]): Parts {
  const gone = new Set(lines);
  return parts.map((part) => part.filter((line) => !gone.has(line))).filter(({ length }) => length > 0);
}

export class GroupEditor implements Editor {
  private readonly partsByLine = new WeakMap<Card, Map<number, readonly number[]>>();

  constructor(
    private readonly state: State,
    private readonly statements: Statements,
  ) {}

  /** The lines that the page shows in one group with this one. */
  partOf(line: number): readonly number[] {
    const card = this.state.cardOf(this.state.homeOf(line));
    if (!this.partsByLine.has(card))
      this.partsByLine.set(card, new Map(card.parts.flatMap((part) => part.map((own) => [own, part]))));
    return this.partsByLine.get(card)?.get(line) as readonly number[];
  }

  edit(edit: Edit): string[] {
    if (edit.type === 'add') return this.add(edit.line, edit.to, edit.whole);
    const { state } = this;
    const { entry } = edit;
    const card = state.cardOf(entry);
    const lines = card.parts.flat();
    if (lines.length === 0) throw new Refusal('Its rows are in another group now.');
    if (edit.type === 'takeOut') {
      this.decide(entry, 'edited', [...less(card.parts, [edit.line]), [edit.line]]);
    } else if (edit.type === 'accept') {
      const isParted = card.verdict === 'rejected' || card.verdict === 'split';
      if (isParted) this.decide(entry, 'accepted', [lines], []);
      else this.decide(entry, 'accepted', card.parts);
    } else if (edit.type === 'split') {
      const { rows, link } = state.report.entries[entry];
      const beyond = rows.slice(link ?? rows.length).map(({ line }) => line);
      const [first, ...others] = card.verdict === 'rejected' || card.verdict === 'split' ? [lines] : card.parts;
      const near = first.filter((line) => !beyond.includes(line));
      const halves = [near, ...less([first], near)];
      if (near.length === 0 || halves.length < 2) throw new Refusal('It has no link to split at.');
      this.decide(entry, 'split', [...halves, ...others]);
    } else {
      const known = lines.filter((line) => state.report.lines[line].known !== undefined);
      const parts = [known, ...less([lines], known).flatMap((part) => part.map((line) => [line]))];
      const scatters = lines.length === 1 && state.countOf(lines[0]) > 1;
      this.decide(entry, 'rejected', less(parts, []), scatters ? lines : card.scattered);
    }
    return [];
  }

  holds(left: number, right: number): boolean | undefined {
    const { state } = this;
    const [line] = [left, right].filter((own) => state.cards.has(state.homeOf(own)));
    if (line === undefined) return undefined;
    if (left === right) return !state.cardOf(state.homeOf(line)).scattered.includes(line);
    return state.homeOf(left) === state.homeOf(right) && this.partOf(left) === this.partOf(right);
  }

  against(left: number, right: number, same: boolean): number[] {
    const { state } = this;
    if (this.holds(left, right) !== !same) return [];
    return [...new Set([left, right].map((line) => state.homeOf(line)))].filter((entry) => state.cards.has(entry));
  }

  rivalsOf(answer: Statement): Statement[] {
    const linked = new Set([answer.left]);
    const said: Statement[] = [];
    for (const line of linked) {
      for (const one of this.statements.about([line])) {
        if (one.same) linked.add(one.left).add(one.right);
        if (one.question !== answer.question) said.push(one);
      }
    }
    if (answer.same) return said.filter(({ left, right, same }) => !same && linked.has(left) && linked.has(right));
    const holdsLeft = ({ left, right, same }: Statement): boolean => same && [left, right].includes(answer.left);
    return linked.has(answer.right) ? said.filter(holdsLeft) : [];
  }

  reopen(entry: number): void {
    const { state } = this;
    if (!state.cards.has(entry)) return;
    const [now, first] = [state.cardOf(entry), state.firstCardOf(entry)].map(({ parts }) => parts.flat());
    const others = [...now.map((line) => state.firstHomeOf(line)), ...first.map((line) => state.homeOf(line))];
    state.set(state.cards, entry, undefined);
    for (const other of others) this.reopen(other);
    for (const line of first) if (state.homes.has(line)) state.set(state.homes, line, undefined);
  }

  isSettled(entry: number): boolean {
    const { state } = this;
    const { parts, scattered } = state.firstCardOf(entry);
    const [lines] = parts;
    const said = this.statements.about(lines);
    const [accepted, rejected] = [true, false].map(
      (own) => new Set(said.flatMap(({ left, right, same }) => (same === own ? [left, right] : []))),
    );
    const isBound = (line: number): boolean =>
      accepted.has(line) || state.report.lines[line].known !== undefined || scattered.includes(line);
    return (
      !lines.some((line) => state.report.lines[line].isTied) &&
      (state.rowsIn(lines) === 1 || lines.every(isBound)) &&
      this.outsidersOf(parts)[0].every((line) => rejected.has(line))
    );
  }

  decisionsOf(entry: number): LineDecision[] {
    const { state } = this;
    const { parts, scattered, verdict } = state.cardOf(entry);
    const { rows, candidates = [] } = state.report.entries[entry];
    const own = parts.flat();
    const [stayed, gone] = [true, false].map((isHere) =>
      rows.map(({ line }) => line).filter((line) => (state.homeOf(line) === entry) === isHere),
    );
    // A row that is confirmed as having no match was judged against its near misses.
    const isAlone = verdict === 'accepted' && rows.length === 1 && state.rowsIn(own) === 1;
    const passedOver = isAlone ? candidates.map(({ line }) => line).filter((line) => line !== own[0]) : [];
    const implied = verdict === 'remainder' || verdict === 'earlier';
    return [
      ...parts.flatMap(([first, ...rest]): LineDecision[] => {
        const rights = rest.length > 0 ? rest : state.countOf(first) > 1 ? [first] : [];
        return [{ same: !scattered.includes(first), lefts: [first], rights, implied }];
      }),
      ...allApart(parts),
      { same: false, lefts: gone, rights: stayed },
      { same: false, lefts: own, rights: passedOver },
      ...this.outsidersOf(parts).map((rights, at) => ({ same: false, lefts: [parts[at][0]], rights, implied: true })),
    ];
  }

  /** Per part of a card, the lines outside the card that a run could match with it. */
  private outsidersOf(parts: Parts): number[][] {
    const { state } = this;
    const own = new Set(parts.flat());
    const homesOf = (lines: Iterable<number>): number[] => [
      ...new Set(Array.from(lines, (line) => state.firstHomeOf(line))),
    ];
    // Lines of one entry do not list each other as near.
    const mates = new Map(
      homesOf(own).map((entry) => [entry, state.firstCardOf(entry).parts[0].filter((line) => !own.has(line))]),
    );
    return parts.map((part) => {
      const all = [...state.nearTo(part), ...homesOf(part).flatMap((entry) => mates.get(entry) ?? [])];
      return [...new Set(all)].filter((line) => !own.has(line));
    });
  }

  private add(line: number, to: number, whole = false): string[] {
    const { state } = this;
    const [from, entry] = [state.homeOf(line), state.homeOf(to)];
    const [source, target] = [state.cardOf(from), state.cardOf(entry)];
    const moved = whole ? this.partOf(line) : [line];
    const joined = [...new Set([...this.partOf(to), ...moved])];
    const place = target.parts.findIndex((part) => part.includes(to));
    const parts = [...less(target.parts.slice(0, place), moved), joined, ...less(target.parts.slice(place + 1), moved)];
    const scattered = (card: Card): number[] => card.scattered.filter((own) => !joined.includes(own));
    this.decide(entry, 'edited', parts, scattered(target));
    if (from === entry) return [];
    const isOwn = source.verdict !== undefined && source.verdict !== 'remainder';
    this.decide(from, isOwn ? 'edited' : 'remainder', less(source.parts, moved), scattered(source));
    for (const own of moved) state.set(state.homes, own, entry);
    const when = source.verdict === 'earlier' ? 'An earlier review' : 'You have';
    return isOwn ? [`${when} decided where ${nameOf(state.report, line)} belongs, and it was not here.`] : [];
  }

  private decide(entry: number, verdict: Verdict, parts: Parts, scattered = this.state.cardOf(entry).scattered): void {
    const { state } = this;
    const { lines } = state.report;
    const before = state.cardOf(entry).parts;
    if ([...before, ...parts].flat().some((line) => lines[line].isTied)) throw new Refusal(TIED);
    const knownIn = (part: readonly number[]): number[] => part.filter((line) => lines[line].known !== undefined);
    const wereTogether = before.map(knownIn);
    const isWhole = (known: number[]): boolean =>
      parts.some((part) => known.every((line) => part.includes(line))) ||
      !parts.some((part) => known.some((line) => part.includes(line)));
    const joinsTwo = parts.some((part) => new Set(knownIn(part).map((line) => lines[line].known)).size > 1);
    if (joinsTwo || !wereTogether.every(isWhole) || knownIn(scattered).length > 0)
      throw new Refusal('That would change a known group, and known groups never change.');
    state.set(state.cards, entry, { parts, verdict, scattered, refused: [] });
  }
}
