import type { Reply } from '../model/state.js';
import { button, byId, element, reveal } from './dom.js';
import type { Session } from './session.js';
import { drawTable } from './table.js';

const REPLIES: [Reply, string][] = [
  ['same', 'Same (y)'],
  ['different', 'Different (n)'],
  ['unsure', 'Unsure (?)'],
];
/** The section's padding and border. */
const FRAME = 24;

/** Shows one question at a time. It has no score, which would sway the answer. */
export function drawQuestions(session: Session): void {
  const { review } = session;
  const { questions, tickets } = review.report;
  const section = byId('questions');

  function draw(): void {
    const { question } = review;
    const last = (question < 0 ? questions.length : question) - 1;
    const back = last < 0 ? [] : [button('back', 'Back (b)', () => session.act({ type: 'answer', question: last }))];
    if (question < 0) {
      const thanks = `That was the last question. Save, and run again${tickets ? ' to get the precision' : ': your answers correct the other matches too'}.`;
      section.replaceChildren(element('p', '', thanks), ...back);
      return;
    }
    const replies = REPLIES.map(([reply, label]) =>
      button(reply, label, () => session.act({ type: 'answer', question, reply })),
    );
    const rows = questions[question].map((line, at) => ({ line, label: 'AB'[at] }));
    section.replaceChildren(
      element('h2', '', `Question ${question + 1} of ${questions.length}: are these the same thing?`),
      element('div', 'actions', ...replies, ...back),
      ...drawTable(review.report, rows, 2, byId('controls').clientWidth - FRAME),
    );
  }

  if (questions.length === 0) return;
  section.hidden = false;
  session.listeners.push((revisited) => {
    draw();
    if (revisited?.type === 'answer') reveal(section);
  });
  addEventListener('resize', draw);
  draw();
}
