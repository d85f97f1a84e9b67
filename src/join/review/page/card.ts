/** Draws one entry. */
import type { CardView, Control, ViewRow } from '../model/card-view.js';
import type { Verdict } from '../model/state.js';
import { counted } from '../model/words.js';
import { button, element } from './dom.js';
import type { Session } from './session.js';
import { drawTable, type TableRow } from './table.js';

const BADGES: Record<Verdict, string> = {
  accepted: 'Accepted',
  rejected: 'Rejected',
  split: 'Split',
  edited: 'Edited',
  remainder: 'Kept as shown',
  next: 'Kept as shown',
  earlier: 'Decided earlier',
};

interface CardSettings {
  entry: number;
  width: number;
  /** The most rows of each section, apart from those that the filter has found or that were added. */
  most: number;
  hits?: Uint8Array;
  leastScore: number;
  showMore(): void;
}

export function drawCard(
  session: Session,
  view: CardView,
  { entry, width, most, hits, leastScore, showMore }: CardSettings,
): HTMLElement {
  const { report, state } = session.review;
  const buttonOf = ({ name, label, action, isPressed }: Control): HTMLElement => {
    const made = button(name, label, () => session.act(action));
    if (isPressed !== undefined) made.setAttribute('aria-pressed', String(isPressed));
    return made;
  };
  const buttonsOf = ({ line, control, canMove, canTake }: ViewRow): HTMLElement[] => [
    ...(control ? [buttonOf(control)] : []),
    ...(canMove ? [button('move', 'Move…', () => session.pick(line))] : []),
    ...(canTake ? [button('take', 'Put it with this', () => session.putWith(line))] : []),
  ];
  const rows: TableRow[] = [];
  let [own, hidden, number] = [0, 0, 0];
  for (const { kind, title, rows: all } of view.sections) {
    const isAdded = (line: number): boolean => report.kind === 'groups' && state.firstHomeOf(line) !== entry;
    let extra = 0;
    const shown = all.filter(({ line }, at) => at < most || ((hits?.[line] || isAdded(line)) && extra++ < most));
    hidden += all.length - shown.length;
    for (const [at, row] of shown.entries()) {
      const isFaint = kind !== 'near' && (row.score ?? 1) < leastScore;
      rows.push({
        ...row,
        label: kind === 'left' ? '' : String(++number),
        className: `${kind}${hits?.[row.line] ? ' hit' : ''}${isFaint ? ' faint' : ''}`,
        divider: at === 0 && title !== undefined ? { className: kind, text: title } : undefined,
        buttons: buttonsOf(row),
      });
    }
    if (kind !== 'near') own = rows.length;
  }
  const badge = element('span', 'badge', view.verdict ? BADGES[view.verdict] : 'Not decided');
  const article = element(
    'article',
    'group',
    element(
      'div',
      'actions',
      element('b', '', view.title),
      ...(view.controls.length > 0 ? [badge] : []),
      ...view.controls.map(buttonOf),
    ),
    ...(rows.length > 0 ? drawTable(report, rows, own > 1 ? own : 2, width) : []),
    ...(hidden > 0 ? [button('longer', `Show more: ${counted(hidden, 'line is', 'lines are')} hidden`, showMore)] : []),
    ...view.notes.map((note) => element('p', 'note', note)),
  );
  article.dataset.verdict = view.verdict ?? '';
  return article;
}
