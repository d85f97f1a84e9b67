/** What has been said of pairs of lines, by the earlier decisions and by the answers to questions. */
import type { SavedDecision } from '../saved-decisions.js';
import type { State } from './state.js';
import { nameOf } from './words.js';

export interface Statement {
  left: number;
  right: number;
  same: boolean;
  implied: boolean;
  /** Its question; or else its earlier decision, with the two keys of that which name these lines. */
  question?: number;
  source?: { decision: number; keys: [string, string] };
}

function append<Key>(map: Map<Key, number[]>, key: Key, value: number): void {
  const list = map.get(key);
  if (list === undefined) map.set(key, [value]);
  else if (list.at(-1) !== value) list.push(value);
}

/** The decision less some pairs of its keys. An audit's ticket goes too, since it was for the answer as it stood. */
function without(one: SavedDecision, dropped: ReadonlySet<string>): SavedDecision[] {
  const isKept = (left: string) => (right: string) => !dropped.has(`${left} ${right}`);
  const [whole, cut] = [true, false].map((own) => one.lefts.filter((left) => one.rights.every(isKept(left)) === own));
  if (cut.length === 0) return [one];
  return [
    { ...one, lefts: whole.filter((key) => !key.startsWith('audit')) },
    ...cut.map((left) => ({ ...one, lefts: [left], rights: one.rights.filter(isKept(left)) })),
  ].filter(({ lefts, rights }) => lefts.length > 0 && rights.length > 0);
}

export class Statements {
  /** Per side, the lines that each key of an earlier decision names. */
  private readonly linesByKey: Map<string, number[]>[];
  private readonly decisionsByLine = new Map<number, number[]>();
  private readonly questionsByLine = new Map<number, number[]>();

  constructor(private readonly state: State) {
    const { lines, earlier, questions, kind } = state.report;
    const lefts = new Map<string, number[]>();
    this.linesByKey = [lefts, kind === 'join' ? new Map() : lefts];
    lines.forEach(({ aliases = [], isRight = false }, line) => {
      for (const key of aliases) append(this.linesByKey[Number(isRight)], key, line);
    });
    for (const decision of earlier.keys())
      for (const line of this.linesOf(earlier[decision]).flat()) append(this.decisionsByLine, line, decision);
    for (const [question, pair] of questions.entries())
      for (const line of pair) append(this.questionsByLine, line, question);
  }

  /** Per side, the lines that a decision names. */
  linesOf({ lefts, rights }: SavedDecision): number[][] {
    return [lefts, rights].map((keys, side) => keys.flatMap((key) => this.linesByKey[side].get(key) ?? []));
  }

  /** What still stands of an earlier decision. */
  restOf(decision: number): SavedDecision[] {
    return this.state.earlier.get(decision) ?? [this.state.report.earlier[decision]];
  }

  /** Those that have one of these lines on either side. */
  about(own: readonly number[]): Statement[] {
    const { replies, report } = this.state;
    const wanted = new Set(own);
    const listed = (byLine: Map<number, number[]>): Set<number> =>
      new Set(own.flatMap((line) => byLine.get(line) ?? []));
    const found: Statement[] = [];
    for (const question of listed(this.questionsByLine)) {
      const [[left, right], reply = 'unsure'] = [report.questions[question], replies.get(question)];
      if (reply !== 'unsure') found.push({ left, right, same: reply === 'same', implied: false, question });
    }
    for (const decision of listed(this.decisionsByLine)) {
      for (const { verdict, lefts, rights, implied = false } of this.restOf(decision)) {
        const [ours, theirs] = [lefts, rights].map((keys, side) =>
          keys.flatMap((key) => (this.linesByKey[side].get(key) ?? []).map((line) => ({ key, line }))),
        );
        const theirsWanted = theirs.filter(({ line }) => wanted.has(line));
        for (const a of ours) {
          for (const b of wanted.has(a.line) ? theirs : theirsWanted) {
            const source: Statement['source'] = { decision, keys: [a.key, b.key] };
            found.push({ left: a.line, right: b.line, same: verdict === 'accept', implied, source });
          }
        }
      }
    }
    // To speak of a single row and itself says nothing.
    return found.filter(({ left, right }) => left !== right || this.state.countOf(left) > 1);
  }

  withdraw(statements: readonly Statement[]): void {
    const { state } = this;
    const dropped = new Map<number, Set<string>>();
    for (const { question, source } of statements) {
      if (question !== undefined) state.set(state.replies, question, 'unsure');
      if (source) dropped.set(source.decision, (dropped.get(source.decision) ?? new Set()).add(source.keys.join(' ')));
    }
    for (const [decision, pairs] of dropped)
      state.set(
        state.earlier,
        decision,
        this.restOf(decision).flatMap((one) => without(one, pairs)),
      );
  }

  describe({ left, right, same, question }: Statement): string {
    const { report } = this.state;
    const who = question === undefined ? 'An earlier decision says' : `Your answer to question ${question + 1} says`;
    const what =
      left === right ? `the rows of ${nameOf(report, left)}` : `${nameOf(report, left)} and ${nameOf(report, right)}`;
    return `${who} that ${what} are ${same ? 'the same' : 'different'}.`;
  }
}
