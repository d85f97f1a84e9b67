import type { Report } from './data.js';
import type { Reply, Review } from './review.js';
import type { Drawing } from './tables.js';

/** Shows one question at a time. */
export function drawQuestions(
  { questions, isAudit }: Report,
  review: Review,
  { element, button, table }: Drawing,
): void {
  const KEYS: Record<string, Reply> = { y: 'same', n: 'different', '?': 'unsure' };
  const section = document.getElementById('questions') as HTMLElement;

  function answer(reply?: Reply): void {
    review.reply(reply);
    draw();
  }

  function draw(): void {
    const at = review.replies.length;
    const back = at === 0 ? [] : [button('back', 'Back (b)', () => answer())];
    if (at === questions.length) {
      const thanks = `That was the last question. Save, and run again${isAudit ? ' with --decisions, to get the precision' : ': your answers correct the other matches too'}.`;
      section.replaceChildren(element('p', '', thanks), ...back);
      return;
    }
    const { table: rows, draw: drawLine } = table(questions[at]);
    // A score would sway the answer.
    rows.append(...questions[at].map((line) => drawLine({ ...line, score: null })));
    rows.querySelector('th.score')?.replaceChildren();
    const replies = Object.entries(KEYS).map(([key, reply]) =>
      button(reply, `${reply[0].toUpperCase()}${reply.slice(1)} (${key})`, () => answer(reply)),
    );
    section.replaceChildren(
      element('h2', '', `Question ${at + 1} of ${questions.length}: are these the same thing?`),
      element('div', 'actions', ...replies, ...back),
      element('div', 'scroll', rows),
    );
  }

  if (questions.length === 0) return;
  section.hidden = false;
  document.addEventListener('keydown', ({ key, target, ctrlKey, metaKey, altKey }) => {
    const { top, bottom } = section.getBoundingClientRect();
    const isOnShow = bottom > 0 && top < innerHeight;
    if (ctrlKey || metaKey || altKey || !isOnShow || (target as Element).matches('input, select')) return;
    if (key === 'b' || Object.hasOwn(KEYS, key)) answer(KEYS[key]);
  });
  draw();
}
