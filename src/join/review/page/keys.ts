/** A key presses a button that is in view, so it can do nothing that a click could not. */
import { byId, isInView, reveal, visibleHeight } from './dom.js';
import type { List } from './list.js';
import type { Session } from './session.js';

const ANSWERS: Record<string, string> = { y: '.same', n: '.different', '?': '.unsure', b: '.back' };
const VERDICTS: Record<string, string> = { a: '.accept', r: '.reject', s: '.split' };
const STEPS: Record<string, number> = { j: 1, ArrowDown: 1, k: -1, ArrowUp: -1 };
/** These may be clicked as fast as one likes. */
const REPEATABLE = '#undo, #redo, #more, .longer';

export function listenToKeys(session: Session, list: List | undefined): void {
  function onCard(key: string, article: HTMLElement, own: List): void {
    const done = session.review.history.done.length;
    const row =
      key === 'm'
        ? article.querySelector('.row.near')
        : [...article.querySelectorAll('.row:not(.left)')][Number(key) - 1];
    const pressed = Object.hasOwn(VERDICTS, key)
      ? article.querySelector<HTMLElement>(`.actions ${VERDICTS[key]}`)
      : row?.querySelector<HTMLElement>('.take-out, .put-back, .add');
    if (row && visibleHeight(row) <= 0) reveal(row);
    else pressed?.click();
    // A rejected pair may have other rows to choose from.
    const stays = key === 'r' && session.review.report.kind !== 'groups' && article.querySelector('.row.near') !== null;
    if (Object.hasOwn(VERDICTS, key) && !stays && session.review.history.done.length > done) own.step(1);
  }

  /** Returns whether the key was ours. */
  function onKey({ key, ctrlKey, metaKey, altKey, shiftKey, repeat }: KeyboardEvent): boolean {
    const hasControl = ctrlKey || metaKey;
    if (altKey || (hasControl && !/^[zy]$/i.test(key))) return false;
    if (hasControl || /^u$/i.test(key)) {
      if (shiftKey || key === 'y' || key === 'U') session.redo();
      else session.undo();
    } else if (key === 'Escape') session.pick();
    else if (list && Object.hasOwn(STEPS, key) && (key.length === 1 || list.article)) list.step(STEPS[key]);
    // A key that is held down would decide what nobody has seen.
    else if (repeat) return false;
    else if (Object.hasOwn(ANSWERS, key)) {
      if (isInView(byId('questions'))) byId('questions').querySelector<HTMLElement>(ANSWERS[key])?.click();
    } else if (list && /^[arsm1-9]$/.test(key)) {
      if (list.article) onCard(key, list.article, list);
      else session.say('Keys act on the card with the blue edge. Scroll to one, or press j.');
    } else return false;
    return true;
  }

  document.addEventListener('keydown', (event) => {
    const target = event.target as HTMLElement;
    if (target.id === 'filter' && event.key === 'Enter') target.blur();
    if (!byId<HTMLDialogElement>('dialog').open && !target.matches('input, select') && onKey(event))
      event.preventDefault();
  });
  // The second click of a double click would land on whatever has taken the button's place.
  document.addEventListener(
    'click',
    (event) => {
      const target = event.target as HTMLElement;
      if (event.detail > 1 && target.closest('button') && !target.matches(REPEATABLE)) event.stopPropagation();
    },
    true,
  );
}
