/** Takes a reviewer's actions to the review: asks where one is unclear or contradicts another, and has the browser keep them. */
import { GroupEditor } from '../model/group-editor.js';
import type { Action, History, Review } from '../model/review.js';
import { counted, nameOf } from '../model/words.js';
import { button, byId, element } from './dom.js';

const LISTED = 5;
const MESSAGE_MS = 6000;

interface Kept extends History {
  /** The actions that the last saved file has, as JSON, and how many files there have been. */
  saved: string;
  saves: number;
}

export class Session {
  /** Whether the browser keeps the review over a reload. */
  isKept = true;
  saves = 0;
  /** Each hears of every change, and of the action if it has been undone or redone. */
  readonly listeners: ((revisited?: Action) => void)[] = [];
  private saved = '[]';
  private picked: number | undefined;
  private timer: number | undefined;
  private readonly name: string;

  constructor(readonly review: Review) {
    this.name = `gramsieve review ${review.report.id}`;
    this.load();
    // Another tab has the same page.
    addEventListener('storage', ({ key }) => {
      if (key !== this.name) return;
      this.load();
      this.tell();
    });
    addEventListener('beforeunload', (event) => this.isUnsaved && event.preventDefault());
  }

  get isUnsaved(): boolean {
    return JSON.stringify(this.review.history.done) !== this.saved;
  }

  act(action: Action): void {
    const { editor, state, report } = this.review;
    const isOpen = action.type === 'add' && action.whole === undefined && editor instanceof GroupEditor;
    const part = isOpen && state.homeOf(action.line) !== state.homeOf(action.to) ? editor.partOf(action.line) : [];
    if (action.type !== 'add' || part.length < 2) {
      this.try(action);
      return;
    }
    const others = part.filter((line) => line !== action.line);
    this.ask(
      `${nameOf(report, action.line)} is in another group, with ${counted(state.rowsIn(others), 'more row')}:`,
      others.map((line) => nameOf(report, line)),
      button('only', 'Add only this row', () => this.try({ ...action, whole: false })),
      button('both', 'Merge both groups', () => this.try({ ...action, whole: true })),
    );
  }

  undo(): void {
    this.revisit(this.review.undo(), 'Undone.', 'There is nothing to undo.');
  }

  redo(): void {
    this.revisit(this.review.redo(), 'Redone.', 'There is nothing to redo.');
  }

  /** Takes up a line to put with another. Without one, it puts it down again. */
  pick(line?: number): void {
    this.picked = line;
    document.body.classList.toggle('picking', line !== undefined);
    byId('moving').hidden = line === undefined;
    if (line === undefined) return;
    const text = `Moving ${nameOf(this.review.report, line)}. Scroll or search for the row that it belongs with. `;
    byId('moving').replaceChildren(
      text,
      button('cancel', 'Cancel', () => this.pick()),
    );
  }

  putWith(to: number): void {
    const line = this.picked;
    this.pick();
    if (line !== undefined && line !== to) this.act({ type: 'add', line, to });
  }

  markSaved(): void {
    this.saved = JSON.stringify(this.review.history.done);
    this.saves++;
    this.changed();
  }

  say(message: string): void {
    const status = byId('status');
    [status.textContent, status.hidden] = [message, false];
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => status.toggleAttribute('hidden', true), MESSAGE_MS);
  }

  private try(action: Action, overrules = false): void {
    const { refusal, clashes } = this.review.act(action, overrules);
    if (refusal !== undefined) this.ask(refusal, []);
    else if (clashes !== undefined)
      this.ask(
        'That contradicts what has been decided:',
        clashes,
        button('overrule', 'Go on, and drop that', () => this.try(action, true)),
      );
    else this.changed();
  }

  private ask(text: string, items: readonly string[], ...choices: HTMLElement[]): void {
    const dialog = byId<HTMLDialogElement>('dialog');
    const listed = items.length > LISTED ? [...items.slice(0, LISTED), `and ${items.length - LISTED} more`] : items;
    const cancel = button('cancel', choices.length > 0 ? 'Cancel' : 'Close', () => {});
    const buttons = element('div', 'actions', ...choices, cancel);
    // It closes before the choice is acted on, which may ask again.
    buttons.addEventListener('click', ({ target }) => target !== buttons && dialog.close(), true);
    dialog.replaceChildren(
      element('p', '', text),
      element('ul', '', ...listed.map((item) => element('li', '', item))),
      buttons,
    );
    dialog.showModal();
    cancel.focus();
  }

  private revisit(action: Action | undefined, done: string, otherwise: string): void {
    if (action !== undefined) this.changed(action);
    this.say(action === undefined ? otherwise : done);
  }

  private changed(revisited?: Action): void {
    try {
      const kept: Kept = { ...this.review.history, saved: this.saved, saves: this.saves };
      localStorage.setItem(this.name, JSON.stringify(kept));
    } catch {
      this.isKept = false;
    }
    this.tell(revisited);
  }

  private tell(revisited?: Action): void {
    byId('status').hidden = true;
    for (const listener of this.listeners) listener(revisited);
  }

  private load(): void {
    try {
      const kept: Kept | null = JSON.parse(localStorage.getItem(this.name) ?? 'null');
      if (kept === null) return;
      this.review.restore(kept);
      [this.saved, this.saves] = [kept.saved, kept.saves];
    } catch {
      this.isKept = false;
    }
  }
}
