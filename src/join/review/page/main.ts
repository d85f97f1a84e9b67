/** The page's script. The build bundles it into the text of `page-bundle.ts`, where a user's bundler cannot rewrite it. */
import { type Report, reportOf } from '../model/data.js';
import { Review } from '../model/review.js';
import { counted } from '../model/words.js';
import { byId } from './dom.js';
import { drawEarlier } from './earlier.js';
import { drawHistogram } from './histogram.js';
import { listenToKeys } from './keys.js';
import { List } from './list.js';
import { drawQuestions } from './questions.js';
import { offerSaving } from './saving.js';
import { Session } from './session.js';

function introOf({ kind, questions, tickets }: Report): string {
  if (tickets)
    return 'Say of each pair whether it is one thing. Then save, and run the command that appears, to get the precision.';
  const first = questions.length > 0 ? 'Answer the questions, then accept' : 'Accept';
  return `${first} or correct the ${kind === 'groups' ? 'groups' : 'matches'} below, the most doubtful first. Then save, and run the command that appears: whatever you decided comes out as it is shown here.`;
}

function drawProgress({ review, isKept, isUnsaved }: Session): void {
  const { report, state, history } = review;
  const decided = [...state.cards.values()].filter(({ verdict, parts }) => verdict !== 'earlier' && parts.length > 0);
  const parts = [
    ...(report.questions.length > 0
      ? [`${state.replies.size} of ${counted(report.questions.length, 'question')} answered`]
      : []),
    ...(report.tickets ? [] : [`${counted(decided.length, report.kind === 'groups' ? 'group' : 'row')} decided`]),
    ...(isUnsaved ? [isKept ? 'not saved yet' : 'not saved yet, and this browser will not keep it'] : []),
  ];
  byId('reviewed').textContent = parts.join(', ');
  byId<HTMLButtonElement>('undo').disabled = history.done.length === 0;
  byId<HTMLButtonElement>('redo').disabled = history.undone.length === 0;
}

function openList(session: Session): List {
  const { report } = session.review;
  const setTo = (id: string) => (value: string) => {
    byId<HTMLInputElement>(id).value = value;
    list.update();
  };
  byId('summary').textContent = `${report.summary} See their scores`;
  byId('splits').hidden = report.kind !== 'groups';
  drawHistogram(report, setTo('bound'));
  drawEarlier(session, setTo('filter'));
  const list = new List(session);
  return list;
}

function start(report: Report): void {
  const session = new Session(new Review(report));
  document.body.classList.toggle('audit', report.tickets !== undefined);
  byId('intro').textContent = introOf(report);
  byId('controls').onsubmit = (event) => event.preventDefault();
  byId('undo').onclick = () => session.undo();
  byId('redo').onclick = () => session.redo();
  session.listeners.push(() => drawProgress(session));
  drawProgress(session);
  drawQuestions(session);
  offerSaving(session);
  listenToKeys(session, report.tickets ? undefined : openList(session));
}

// Until Chromium has registered a page, its localStorage is one that silently keeps nothing. The answer comes after that.
const registered = Promise.race([navigator.storage?.persisted?.(), new Promise((late) => setTimeout(late, 2000))]);
const given = reportOf(Array.from(byId('data').children, (piece) => JSON.parse(piece.textContent as string)));
byId('data').remove();
registered.catch(() => {}).then(() => start(given));
