/**
 * A review, with no browser in it. The page draws its cards, and the saved file is made from those same cards. Every action
 * leaves the cards, the answers and the earlier decisions in agreement, so a run never refuses the file.
 */
import type { SavedDecision } from '../saved-decisions.js';
import type { Report } from './data.js';
import { type Edit, type LineDecision, Refusal } from './editor.js';
import { GroupEditor } from './group-editor.js';
import { PairEditor } from './pair-editor.js';
import { fileOf, withKeys } from './saved-file.js';
import { type Reply, State } from './state.js';
import { type Statement, Statements } from './statements.js';
import { nameOf } from './words.js';

export type Action =
  | Edit
  /** Without a reply, it takes the answer back. */
  | { type: 'answer'; question: number; reply?: Reply }
  /** Leaves an entry to the next run, and withdraws the earlier decisions about it. */
  | { type: 'clear'; entry: number }
  /** Withdraws one earlier decision. */
  | { type: 'forget'; decision: number };

/** With either field, nothing has changed. */
export interface Outcome {
  refusal?: string;
  /** What it contradicts. It can be done by overruling those. */
  clashes?: string[];
}

/** All that the browser has to keep. The action that was undone last is the last. */
export interface History {
  done: Action[];
  undone: Action[];
}

export class Review {
  readonly state: State;
  readonly statements: Statements;
  readonly editor: GroupEditor | PairEditor;
  readonly history: History = { done: [], undone: [] };
  /** Per action done, the state's mark before it. */
  private readonly marks: number[] = [];

  constructor(readonly report: Report) {
    const state = new State(report);
    [this.state, this.statements] = [state, new Statements(state)];
    this.editor = new (report.kind === 'groups' ? GroupEditor : PairEditor)(state, this.statements);
    const named = report.earlier.flatMap((one) => (one.implied ? [] : this.statements.linesOf(one).flat()));
    for (const entry of new Set(named.map((line) => state.homeOf(line))))
      if (entry >= 0 && this.editor.isSettled(entry))
        state.set(state.cards, entry, { ...state.firstCardOf(entry), verdict: 'earlier' });
  }

  /** The first question without a reply, or −1. */
  get question(): number {
    return this.report.questions.findIndex((_, question) => !this.state.replies.has(question));
  }

  act(action: Action, overrules = false): Outcome {
    const { state, history } = this;
    const { mark } = state;
    try {
      const clashes = [...new Set(this.apply(action))];
      if (clashes.length > 0 && !overrules) {
        state.rollBack(mark);
        return { clashes };
      }
    } catch (error) {
      state.rollBack(mark);
      if (error instanceof Refusal) return { refusal: error.message };
      throw error;
    }
    this.marks.push(mark);
    history.done.push(action);
    history.undone = [];
    return {};
  }

  undo(): Action | undefined {
    const action = this.history.done.pop();
    if (action === undefined) return undefined;
    this.state.rollBack(this.marks.pop() as number);
    this.history.undone.push(action);
    return action;
  }

  redo(): Action | undefined {
    const { undone } = this.history;
    const action = undone.pop();
    if (action !== undefined) this.act(action, true);
    this.history.undone = undone;
    return action;
  }

  restore({ done, undone }: History): void {
    while (this.undo());
    for (const action of done) this.act(action, true);
    this.history.undone = [...undone];
  }

  /** The text of the file, and the number of decisions that a run will say it has applied. */
  save(): { text: string; count: number } {
    const { report, state, statements } = this;
    const earlier = report.earlier.flatMap((_, decision) => statements.restOf(decision));
    const answers = report.questions.flatMap(([left, right], question): SavedDecision[] => {
      const reply = state.replies.get(question) ?? 'unsure';
      const own =
        reply === 'unsure' ? [] : withKeys(report, { same: reply === 'same', lefts: [left], rights: [right] });
      return own.map((one) => ({ ...one, lefts: one.lefts.concat(report.tickets?.[question] ?? []) }));
    });
    const cards = [...state.cards.keys()].sort((a, b) => a - b).flatMap((entry) => this.editor.decisionsOf(entry));
    return fileOf([...earlier, ...answers, ...cards.flatMap((one) => withKeys(report, this.lessStated(one)))]);
  }

  /** Keeps the file from growing with every round. */
  private lessStated(one: LineDecision): LineDecision {
    const [line] = one.lefts;
    if (one.lefts.length !== 1 || one.rights.length === 0) return one;
    // A statement may be about only some of a line's rows.
    const isWhole = ({ left, right, source }: Statement): boolean =>
      source?.keys.every((key, side) => key === this.report.lines[side === 0 ? left : right].key) ?? true;
    const stated = this.statements
      .about([line])
      .filter((own) => own.same === one.same && (one.implied || !own.implied) && isWhole(own));
    const others = new Set(stated.map(({ left, right }) => (left === line ? right : left)));
    return { ...one, rights: one.rights.filter((other) => !others.has(other)) };
  }

  /** Returns what it has overruled. */
  private apply(action: Action): string[] {
    const { state, statements, editor } = this;
    if (action.type === 'answer') return this.answer(action.question, action.reply);
    if (action.type === 'clear') {
      const lines = this.linesOf(action.entry);
      statements.withdraw(statements.about(lines).filter(({ source }) => source !== undefined));
      editor.reopen(action.entry);
      return [];
    }
    if (action.type === 'forget') {
      const lines = statements.restOf(action.decision).flatMap((one) => statements.linesOf(one).flat());
      const held = [...new Set(lines.map((line) => state.homeOf(line)))].filter(
        (entry) => state.cards.get(entry)?.verdict === 'earlier',
      );
      state.set(state.earlier, action.decision, []);
      const own = statements.about([...lines, ...held.flatMap((entry) => this.linesOf(entry))]);
      statements.withdraw(own.filter(({ implied }) => implied));
      for (const entry of held) editor.reopen(entry);
      return [];
    }
    const { mark } = state;
    const own = new Set(state.cardOf(action.type === 'add' ? state.homeOf(action.to) : action.entry).parts.flat());
    const changed = editor.edit(action);
    const contradicted = statements
      .about(state.entriesSince(mark).flatMap((entry) => this.linesOf(entry)))
      .filter(({ left, right, same }) => editor.holds(left, right) === !same);
    statements.withdraw(contradicted);
    // An earlier decision within the entry is on show there, so to edit the entry is to change it.
    const isNews = ({ left, right, implied, source }: Statement): boolean =>
      !implied && !(source && own.has(left) && own.has(right));
    return [...changed, ...contradicted.filter(isNews).map((one) => statements.describe(one))];
  }

  private answer(question: number, reply: Reply | undefined): string[] {
    const { state, statements, editor, report } = this;
    state.set(state.replies, question, reply);
    if (reply === undefined || reply === 'unsure') return [];
    const [left, right] = report.questions[question];
    if (reply === 'same') statements.withdraw(statements.about([left, right]).filter(({ implied }) => implied));
    const rivals = editor.rivalsOf({ left, right, same: reply === 'same', implied: false, question });
    statements.withdraw(rivals);
    const against = editor.against(left, right, reply === 'same');
    const names = against.map((entry) => nameOf(report, state.cardOf(entry).parts[0][0]));
    for (const entry of against) editor.reopen(entry);
    const what = report.kind === 'groups' ? 'group' : 'partner';
    return [
      ...rivals.map((one) => statements.describe(one)),
      ...names.map((name) => `You have decided otherwise about the ${what} of ${name}.`),
    ];
  }

  /** The lines whose fate an entry decides. */
  linesOf(entry: number): number[] {
    const lines = this.state.cardOf(entry).parts.flat();
    return this.report.kind === 'groups' ? lines : lines.slice(0, 1);
  }
}
